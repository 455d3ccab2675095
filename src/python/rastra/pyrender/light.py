"""Lights. One shines down its node's -Z."""

from __future__ import annotations

import math
from typing import Any, ClassVar

from . import _fields as fields


class Light(fields.Converting):
    """A white matt surface that faces it gives back `intensity` / pi."""

    _conversions: ClassVar[dict[str, fields.Conversion]] = {
        "color": fields.color(3, 1.0),
        "intensity": fields.optional(fields.within("intensity", -1e30, 1e30), 1.0),
        "range": fields.optional(fields.positive("range")),
        "innerConeAngle": fields.within("innerConeAngle", 0, math.pi / 2),
        "outerConeAngle": fields.within("outerConeAngle", 0, math.pi / 2 + 1e-9),
    }

    def __init__(self, color: Any = None, intensity: Any = None, name: str | None = None) -> None:
        self.name, self.color, self.intensity = name, color, intensity


class DirectionalLight(Light):
    """From infinitely far away."""


class PointLight(Light):
    """It falls off with the square of the distance. As in pyrender, `range` changes nothing."""

    def __init__(
        self, color: Any = None, intensity: Any = None, range: float | None = None, name: str | None = None
    ) -> None:
        super().__init__(color, intensity, name)
        self.range = range


class SpotLight(Light):
    """As a point light, but it fades between two half-angles in radians."""

    def __init__(
        self,
        color: Any = None,
        intensity: Any = None,
        range: float | None = None,
        innerConeAngle: float = 0.0,
        outerConeAngle: float = math.pi / 4,
        name: str | None = None,
    ) -> None:
        super().__init__(color, intensity, name)
        self.range, self.innerConeAngle, self.outerConeAngle = range, innerConeAngle, outerConeAngle
        if innerConeAngle > outerConeAngle:
            raise ValueError("innerConeAngle cannot be greater than outerConeAngle")
