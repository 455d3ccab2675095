"""Lights."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from . import _values as values
from ._native import lib
from ._values import ColorLike

POINT, DIRECTIONAL, SPOT = range(3)


@dataclass(frozen=True, eq=False)
class Light:
    """A point light has a `position`, a directional one a `direction` in which it travels, and a spot has both.

    At an intensity of 1, a white matt surface that faces it is white. `attenuation` has the constant, linear and
    quadratic terms. `cutoff` is a spot's half-angle in degrees, of which the outer `penumbra` fades.
    """

    position: ArrayLike | None = None
    direction: ArrayLike | None = None
    color: ColorLike = 1.0
    intensity: float = 1
    attenuation: ArrayLike = (1, 0, 0)
    cutoff: float = 45
    penumbra: float = 0
    follows_camera: bool = False  #: its position and direction are in the camera's space
    casts_shadow: bool = True

    def __post_init__(self) -> None:
        self._native()

    def _native(self) -> Any:
        if self.position is None and self.direction is None:
            raise ValueError("a light needs a position, a direction or both")
        native = lib.rastra_light_default(
            POINT if self.direction is None else DIRECTIONAL if self.position is None else SPOT
        )
        if self.position is not None:
            native.position = values.vector(self.position, "position")
        if self.direction is not None:
            native.direction = values.vector(self.direction, "direction")
        terms = values.vector(self.attenuation, "attenuation")
        native.attenuation = terms.x, terms.y, terms.z
        if min(native.attenuation) < 0 or not any(native.attenuation) or not any(bytes(native.direction)):
            raise ValueError("a light needs a direction that is not zero, and an attenuation above 0")
        native.diffuse = native.specular = values.color(self.color, "color")
        native.has_intensity, native.intensity = True, values.number(self.intensity, "intensity", 0)
        native.cutoff = values.number(self.cutoff, "cutoff", 0, 180)
        native.penumbra = values.number(self.penumbra, "penumbra", 0, 180)
        native.space = bool(self.follows_camera)
        native.casts_shadow = bool(self.casts_shadow)
        return native
