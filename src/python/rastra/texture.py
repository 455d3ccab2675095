"""Textures."""

from __future__ import annotations

from ctypes import byref
from typing import Any, Literal

import numpy as np

from . import _structs as c
from . import _values as values
from ._images import pixels_of
from ._native import Handle, call, lib


class Texture:
    """An image to lay on a surface: a path, the bytes of a file, a PIL image or an array. v = 0 is its bottom row.

    An array of the shape (D, H, W, channels) is a 3D texture.
    """

    def __init__(
        self,
        image: Any,
        *,
        wrap: Literal["repeat", "clamp", "mirror"] = "repeat",
        filter: Literal["trilinear", "linear", "nearest"] = "trilinear",
    ) -> None:
        is_solid = getattr(image, "ndim", 0) == 4
        self._pixels = np.stack([pixels_of(each) for each in image]) if is_solid else pixels_of(image)
        self._wrap = values.choice(wrap, "wrap", ("repeat", "clamp", "mirror"))
        self._filter = values.choice(filter, "filter", ("trilinear", "linear", "nearest"))
        self._handles: dict[bool, Handle] = {}

    def _map(self, srgb: bool) -> Any:
        if srgb not in self._handles:
            depth, height, width, _ = (1, *self._pixels.shape)[-4:]
            description = c.TextureDesc(width, height, depth, values.address(self._pixels), srgb)
            made = Handle(call(lib.rastra_texture_create, byref(description)), lib.rastra_texture_free)
            self._handles.setdefault(srgb, made)  # another thread may have been first
        return c.Map(self._handles[srgb].address, (self._wrap,) * 3, self._filter, self._filter)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_handles": {}}
