"""Materials."""

from __future__ import annotations

from ctypes import byref
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

from . import _values as values
from ._native import encode, lib
from ._values import ColorLike
from .program import Program
from .texture import Texture

_METALLIC_ROUGHNESS, _UNLIT = 1, 2
_MASK, _BLEND = 2, 3
_VERTEX_COLORS_MULTIPLY = 6


@dataclass(frozen=True, eq=False)
class Material:
    """What a surface is made of. `dataclasses.replace` makes a changed copy.

    Given `metallic` or `roughness`, it follows glTF's model, and colours in numbers are linear. Otherwise it follows
    OpenGL's, with `specular` and `shininess`, or a `preset` such as "gold". The texture and any vertex colours multiply
    `color`. A `program` takes the place of all that lighting.
    """

    color: ColorLike | None = None
    texture: Texture | None = None
    metallic: float | None = None
    roughness: float | None = None
    specular: ColorLike | None = None
    shininess: float | None = None
    preset: str | None = None
    emission: ColorLike | None = None
    opacity: float = 1
    alpha_cutoff: float | None = None  #: makes it a cut-out: solid from this alpha up, and absent below
    normal_map: Texture | None = None
    metallic_roughness_map: Texture | None = None
    occlusion_map: Texture | None = None
    emission_map: Texture | None = None
    unlit: bool = False
    single_sided: bool = False
    program: Program | None = None
    blend: bool = False  #: the alpha that the program gives is its opacity

    def __post_init__(self) -> None:
        _ = self._native  # so that a wrong value is reported where it was given

    @cached_property
    def _native(self) -> Any:
        native = lib.rastra_material_studio()
        physical = self.metallic is not None or self.roughness is not None
        linear = physical or self.unlit
        native.model = _UNLIT if self.unlit else _METALLIC_ROUGHNESS if physical else 0
        if self.preset is not None and not lib.rastra_material_preset(encode(self.preset), byref(native)):
            raise ValueError(f"there is no preset {self.preset!r}")
        if self.color is not None or (self.texture is not None and self.preset is None):
            native.ambient = native.diffuse = values.color(1.0 if self.color is None else self.color, "color", linear)
        for name in ("specular", "emission"):
            if getattr(self, name) is not None:
                setattr(native, name, values.color(getattr(self, name), name, linear))
        native.metallic, native.roughness = 0, 0.5
        for name, most in (("metallic", 1), ("roughness", 1), ("shininess", 1e4), ("opacity", 1), ("alpha_cutoff", 1)):
            if getattr(self, name) is not None:
                setattr(native, name, values.number(getattr(self, name), name, 0, most))
        native.alpha_mode = _MASK if self.alpha_cutoff is not None else _BLEND if self.blend else 0
        if self.program is not None and not isinstance(self.program, Program):
            raise TypeError("program must be a rastra.Program")
        native.program = None if self.program is None else self.program._handle.address
        native.single_sided = bool(self.single_sided)
        native.vertex_color = _VERTEX_COLORS_MULTIPLY
        for name in ("texture", "emission_map", "normal_map", "metallic_roughness_map", "occlusion_map"):
            texture = getattr(self, name)
            if texture is not None and not isinstance(texture, Texture):
                raise TypeError(f"{name} must be a rastra.Texture")
            if texture is not None:
                setattr(native, name, texture._map(linear and name in ("texture", "emission_map")))
        return native

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}
