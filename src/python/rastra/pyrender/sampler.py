"""How a texture is filtered and wrapped."""

from __future__ import annotations

from dataclasses import dataclass

from .constants import GLTF


@dataclass(eq=False)
class Sampler:
    """The values are those of `GLTF`. Filters that are None are linear, with mipmaps."""

    name: str | None = None
    magFilter: int | None = None
    minFilter: int | None = None
    wrapS: int = GLTF.REPEAT
    wrapT: int = GLTF.REPEAT
