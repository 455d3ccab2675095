"""Writes the project's test scene of Gaussian splats: a trefoil knot of tilted flakes, in the .splat format.

Usage: make_splats.py scenes/assets/knot.splat
"""

import colorsys
import math
import struct
import sys
from pathlib import Path

COUNT = 1500
GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


def flake(number: int) -> bytes:
    along, around = 2 * math.pi * number / COUNT, GOLDEN_ANGLE * number
    radius = 2 + math.cos(3 * along) + 0.3 * math.cos(around)
    center = (radius * math.cos(2 * along), radius * math.sin(2 * along), math.sin(3 * along) + 0.3 * math.sin(around))
    color = colorsys.hsv_to_rgb(number / COUNT, 0.75, 0.75 + 0.25 * math.sin(around))

    # It turns with the knot, about Z, and then about its own length.
    turn, roll = along + math.pi / 4, around / 2
    quaternion = (
        math.cos(turn) * math.cos(roll),
        math.cos(turn) * math.sin(roll),
        math.sin(turn) * math.sin(roll),
        math.sin(turn) * math.cos(roll),
    )
    rgba = [round(255 * channel) for channel in (*color, 0.7)]
    return struct.pack("<6f8B", *center, 0.16, 0.05, 0.02, *rgba, *(round(128 + 127 * part) for part in quaternion))


Path(sys.argv[1]).write_bytes(b"".join(map(flake, range(COUNT))))
