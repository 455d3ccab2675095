"""Programs in GLSL."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from ctypes import byref
from pathlib import Path
from typing import Any

import numpy as np

from . import _structs as c
from . import _values as values
from ._lock import shared
from ._native import FileError, Handle, ShaderError, call, encode, lib
from .texture import Texture

Source = str | os.PathLike[str] | None


def _read(source: Source) -> tuple[bytes | None, bytes | None]:
    """Its text and its name. A string with a brace or a line break is the text itself."""
    if source is None:
        return None, None
    if isinstance(source, str) and ("{" in source or "\n" in source):
        return encode(source), None
    return encode(Path(source).read_text(encoding="utf-8-sig", errors="replace")), encode(source)


def _members(uniforms: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """A struct is a mapping, and an array of structs is a list of those."""
    for name, value in uniforms.items():
        if isinstance(value, Mapping):
            yield from _members(value, f"{prefix}{name}.")
        elif isinstance(value, (list, tuple)) and value and isinstance(value[0], Mapping):
            yield from _members({f"{name}[{i}]": each for i, each in enumerate(value)}, prefix)
        else:
            yield prefix + name, value


def _textures(value: Any) -> list[Texture]:
    layers = list(value) if isinstance(value, (list, tuple)) else [value]
    return layers if all(isinstance(each, Texture) for each in layers) else []


def set_uniforms(program: int, uniforms: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Yields each one that it has set, with a copy of its numbers or the textures that the program borrows."""
    for name, value in _members(uniforms):
        if isinstance(value, str):
            call(lib.rastra_program_bind_uniform, program, encode(name), encode(value))
        elif layers := _textures(value):
            maps = (c.Map * len(layers))(*(each._map(False) for each in layers))
            call(lib.rastra_program_set_texture, program, encode(name), maps, len(layers))
            value = layers
        else:
            value = np.array(values.array(value), dtype=np.float64, order="C")
            call(lib.rastra_program_set_uniform, program, encode(name), values.address(value), value.size)
        yield name, value


class Program:
    """GLSL, for a material or to render by itself over the whole image. Each stage is its text, or a path.

    A uniform takes numbers of any shape, with matrices row by row, a `Texture` or a list of them, a mapping for a
    struct, or the name of a quantity such as "model_view_projection". `attributes` gives an input of the vertex shader
    "position", "normal", "uv", "uv2", "color" or "tangent". Usual names need neither.
    """

    def __init__(
        self,
        vertex: Source = None,
        fragment: Source = None,
        *,
        tess_control: Source = None,
        tess_evaluation: Source = None,
        geometry: Source = None,
        uniforms: Mapping[str, Any] | None = None,
        attributes: Mapping[str, str] | None = None,
    ) -> None:
        if hasattr(self, "_handle"):
            raise TypeError("a program is made once; use set_uniforms")
        sources = [_read(each) for each in (vertex, tess_control, tess_evaluation, geometry, fragment)]
        if not any(text for text, _ in sources):
            raise ValueError("a program needs at least one stage")
        self.__setstate__((sources, dict(attributes or {}), dict(uniforms or {})))

    def set_uniforms(self, uniforms: Mapping[str, Any] | None = None, /, **named: Any) -> None:
        """Changes some, for the renders that follow. A name that the program does not use is ignored."""
        with shared.writing():
            for name, value in set_uniforms(self._handle.address, {**(uniforms or {}), **named}):
                self._uniforms.pop(name, None)  # a later one must win over one that it overlaps
                self._uniforms[name] = value

    def __getstate__(self) -> tuple[Any, ...]:
        return self._sources, self._attributes, self._uniforms

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._sources, self._attributes, uniforms = state
        description = c.ProgramDesc(tuple(c.Source(text, name) for text, name in self._sources))
        try:
            self._handle = Handle(call(lib.rastra_program_create, byref(description)), lib.rastra_program_free)
        except FileError as problem:
            raise ShaderError(*problem.args) from None

        for name, stream in self._attributes.items():
            call(lib.rastra_program_bind_attribute, self._handle.address, encode(name), encode(stream))
        self._uniforms: dict[str, Any] = dict(set_uniforms(self._handle.address, uniforms))
