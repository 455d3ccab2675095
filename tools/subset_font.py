"""Writes the part of DejaVu Sans that the library holds: Latin, Greek, Cyrillic, and the signs of a drawing.

Usage: subset_font.py DejaVuSans.ttf src/image/font/sans.ttf   (needs fontTools)
"""

import sys

from fontTools import subset

RANGES = (
    (0x20, 0x7E),
    (0xA0, 0x17F),
    (0x218, 0x21B),
    (0x300, 0x30C),
    (0x323, 0x328),
    (0x384, 0x3CE),
    (0x400, 0x45F),
    (0x490, 0x491),
    (0x1EA0, 0x1EF9),
    (0x2013, 0x2026),
    (0x2070, 0x2089),
    (0x2190, 0x2193),
    (0x2212, 0x2212),
    (0x2248, 0x2248),
    (0x2264, 0x2265),
    (0x2300, 0x2300),
)


def main(source: str, target: str) -> None:
    options = subset.Options(hinting=False, layout_features=[], legacy_kern=True, notdef_outline=True, name_IDs=[0])
    options.drop_tables += ["MATH", "FFTM", "GPOS", "GSUB", "GDEF"]
    font = subset.load_font(source, options)
    cutter = subset.Subsetter(options)
    cutter.populate(unicodes=[code for first, last in RANGES for code in range(first, last + 1)])
    cutter.subset(font)
    subset.save_font(font, target, options)


if __name__ == "__main__":
    main(*sys.argv[1:])
