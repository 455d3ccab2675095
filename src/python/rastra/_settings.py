"""The keyword arguments of `render` that change a scene's settings for one call."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

from . import _figures
from . import _structs as c
from . import _values as values
from ._native import Handle, call, encode, lib
from .program import Program

_SWITCHES = ("shadows", "occlusion", "ground", "outlines", "edges", "grid", "axes", "two_sided", "linear", "dimensions")
_NUMBERS = {"exposure": (0, 1e9), "eye_dome": (0, 100), "environment_rotation": (-1e9, 1e9)}
_OTHERS = (
    "samples",
    "background",
    "shading",
    "color",
    "ambient",
    "environment",
    "point_size",
    "line_width",
    "cull",
    "program",
    "mouse",
    "fog",
    "quality",
    "wireframe",
    "polygon_mode",
    "zoom",
    *_figures.NAMES,
)


def _environment(source: Any) -> Handle:
    if isinstance(source, (str, os.PathLike)):
        return Handle(call(lib.rastra_environment_load, encode(source), None), lib.rastra_environment_free)
    panorama = values.array(source)
    if panorama.ndim != 3:
        raise ValueError("environment must be an .hdr file, or linear light of the shape (H, W, 3)")
    width, height = values.size_of(panorama.shape[1::-1])
    light = values.rows(panorama.reshape(width * height, -1), "environment", 3)
    return Handle(
        call(lib.rastra_environment_create, width, height, values.address(light)), lib.rastra_environment_free
    )


def _fog(asked: Mapping[str, Any], background: Any) -> Any:
    """It has the keys and the defaults of a scene file's."""
    given: dict[str, Any] = {"mode": "linear" if "end" in asked else "exp", "density": 1, "start": 0, "end": 1, **asked}
    mode = values.choice(given.pop("mode"), "the fog's mode", ("none", "linear", "exp", "exp2"))
    color = values.color(given.pop("color"), "the fog's color") if "color" in given else background
    if len(given) > 3:
        raise ValueError("fog takes mode, color, density, start and end")
    return c.Fog(mode, color, *(values.number(given[name], name) for name in ("density", "start", "end")))


def _apply_quality(settings: Any, quality: str) -> None:
    level = values.choice(quality, "quality", ("draft", "normal", "best"))
    settings.samples = (1, 4, 8)[level]
    if quality != "normal":
        settings.shadows = settings.occlusion = quality == "best"
    if quality == "best":
        settings.shadow_size = max(settings.shadow_size, 2048)


def apply(settings: Any, asked: dict[str, Any]) -> list[object]:
    """Returns what the settings then borrow."""
    panorama = None
    if "quality" in asked:
        _apply_quality(settings, asked["quality"])
    for name, value in asked.items():
        if name in _SWITCHES:
            setattr(settings, name, bool(value))
        elif name in _NUMBERS:
            setattr(settings, name, values.number(value, name, *_NUMBERS[name]))
        elif name in ("point_size", "line_width"):
            setattr(settings.style, name, values.number(value, name, 0.01, 1024))
        elif name == "samples":
            settings.samples = values.whole(value, name, 1, 8)
        elif name == "background":
            settings.transparent_background = isinstance(value, str) and value == "transparent"
            settings.environment_background = False
            if not settings.transparent_background:
                settings.background = values.color(value, name)
        elif name == "shading":
            settings.overrides.shading = values.choice(
                value, name, ("", "flat", "gouraud", "phong", "unlit", "normals", "toon")
            )
        elif name == "cull":
            settings.style.cull = values.choice(value, name, ("", "none", "back", "front"))
        elif name == "wireframe":
            settings.style.polygon_mode = 2 if value else 1
        elif name == "polygon_mode":
            settings.style.polygon_mode = values.choice(value, name, ("", "fill", "wireframe", "points"))
        elif name == "color":
            settings.overrides.has_color, settings.overrides.color = True, values.color(value, name)
        elif name == "ambient":
            settings.ambient = values.color(value, name)
        elif name == "environment":
            panorama = _environment(value)
            settings.environment = panorama.address
        elif name == "program":
            if not isinstance(value, Program):
                raise TypeError("program must be a rastra.Program")
            settings.overrides.program = value._handle.address
        elif name == "mouse":
            x, y = (values.number(each, name) for each in value)
            settings.mouse[:] = x, 1 - y, x, 1 - y
        elif name not in _OTHERS:
            raise TypeError(f"unknown setting {name!r}; they are {', '.join((*_OTHERS, *_SWITCHES, *_NUMBERS))}")
    if "fog" in asked:
        settings.fog = _fog(asked["fog"], settings.background)
    return [panorama, *_figures.apply(settings, asked)]
