"""Textures."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import texture as native
from .._values import array, rgba
from .constants import GLTF
from .sampler import Sampler

_FILTERS = {GLTF.LINEAR: 1, GLTF.NEAREST: 2}  # any other has mipmaps
_WRAPS = {GLTF.CLAMP_TO_EDGE: 1, GLTF.MIRRORED_REPEAT: 2}


def _channels(image: Any, wanted: str | None) -> NDArray[np.uint8]:
    """Floats run from 0 to 1, and integers up to 255."""
    if wanted not in ("R", "RG", "GB", "RGB", "RGBA"):
        raise ValueError(f"source_channels must be R, RG, GB, RGB or RGBA, not {wanted!r}")
    if not hasattr(image, "convert"):
        found = array(image)
        image = (found * 255 if found.dtype.kind == "f" else found).astype(np.uint8)
        if image.ndim == 3 and image.shape[2] == 2 == len(wanted):
            return np.array(image)
    picked = rgba(image)[:, :, ["RGBA".index(letter) for letter in wanted]]
    return picked[:, :, 0] if wanted == "R" else picked


class Texture:
    """An array or a PIL image, of which `source_channels` are kept."""

    def __init__(
        self,
        name: str | None = None,
        sampler: Sampler | None = None,
        source: Any = None,
        source_channels: str | None = None,
        width: int | None = None,
        height: int | None = None,
        tex_type: int | None = None,
        data_format: int | None = None,
    ) -> None:
        self.name, self.sampler, self.source_channels = name, sampler or Sampler(), source_channels
        self.width, self.height, self.tex_type, self.data_format = width, height, tex_type, data_format
        self.source = source

    @property
    def source(self) -> Any:
        return self._source

    @source.setter
    def source(self, image: Any) -> None:
        self._source = None if image is None else _channels(image, self.source_channels)
        self._drawn: dict[bool, native.Texture] = {}

    def is_transparent(self, cutoff: float = 1.0) -> bool:
        return (
            self.source_channels == "RGBA"
            and self._source is not None
            and bool(self._source[:, :, 3].min() < 255 * cutoff)
        )

    def delete(self) -> None:
        """Frees what was made of it for drawing."""
        self._drawn = {}

    def _map(self, metallic_roughness: bool) -> tuple[Any, native.Texture]:
        """The C library's map, and what it borrows. Roughness and metalness are its first two channels."""
        if self._source is None:
            raise ValueError("a texture that is drawn needs a source")
        drawn = self._drawn.get(metallic_roughness)
        if drawn is None:
            kept = np.atleast_3d(self._source)
            pixels = np.zeros((*kept.shape[:2], 4 if kept.shape[2] == 4 else 3), dtype=np.uint8)
            pixels[:, :, : kept.shape[2]] = kept
            drawn = self._drawn[metallic_roughness] = native.Texture(
                pixels[:, :, [0, 0, 1]] if metallic_roughness else pixels
            )
        found, sampler = drawn._map(False), self.sampler or Sampler()
        found.minify, found.magnify = _FILTERS.get(sampler.minFilter or 0, 0), _FILTERS.get(sampler.magFilter or 0, 0)
        found.wrap = _WRAPS.get(sampler.wrapS, 0), _WRAPS.get(sampler.wrapT, 0), 0
        return found, drawn
