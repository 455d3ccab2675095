"""Materials."""

from __future__ import annotations

from typing import Any, ClassVar

from . import _fields as fields
from .texture import Texture

_MAPS = {
    "normalTexture": "RGB",
    "occlusionTexture": "R",
    "emissiveTexture": "RGB",
    "baseColorTexture": "RGBA",
    "metallicRoughnessTexture": "GB",
}


def _texture(channels: str) -> fields.Conversion:
    return fields.optional(
        lambda value: value if isinstance(value, Texture) else Texture(source=value, source_channels=channels)
    )


def _alpha_mode(value: str | None) -> str:
    if value not in (None, "OPAQUE", "MASK", "BLEND"):
        raise ValueError(f"alphaMode must be OPAQUE, MASK or BLEND, not {value!r}")
    return value or "OPAQUE"


class Material(fields.Converting):
    """The base of materials. Only MetallicRoughnessMaterial can be drawn."""

    _conversions: ClassVar[dict[str, fields.Conversion]] = {
        **{name: _texture(channels) for name, channels in _MAPS.items()},
        "emissiveFactor": fields.color(3, 0.0),
        "baseColorFactor": fields.color(4, 1.0),
        "alphaMode": _alpha_mode,
        "alphaCutoff": fields.optional(fields.within("alphaCutoff", 0, 1), 0.5),
        "metallicFactor": fields.optional(fields.within("metallicFactor", 0, 1), 1.0),
        "roughnessFactor": fields.optional(fields.within("roughnessFactor", 0, 1), 1.0),
    }

    def __init__(
        self,
        name: str | None = None,
        normalTexture: Any = None,
        occlusionTexture: Any = None,
        emissiveTexture: Any = None,
        emissiveFactor: Any = None,
        alphaMode: Any = None,
        alphaCutoff: Any = None,
        doubleSided: bool = False,
        smooth: bool = True,
        wireframe: bool = False,
    ) -> None:
        self.name, self.doubleSided, self.smooth, self.wireframe = name, doubleSided, smooth, wireframe
        self.normalTexture, self.occlusionTexture = normalTexture, occlusionTexture
        self.emissiveTexture, self.emissiveFactor = emissiveTexture, emissiveFactor
        self.alphaMode, self.alphaCutoff = alphaMode, alphaCutoff

    @property
    def textures(self) -> set[Texture]:
        return {texture for name in _MAPS if (texture := getattr(self, name, None)) is not None}

    @property
    def is_transparent(self) -> bool:
        return False


class MetallicRoughnessMaterial(Material):
    """glTF's material, with linear colours. As in pyrender, only the alphaMode BLEND lets anything through."""

    def __init__(
        self,
        name: str | None = None,
        normalTexture: Any = None,
        occlusionTexture: Any = None,
        emissiveTexture: Any = None,
        emissiveFactor: Any = None,
        alphaMode: Any = None,
        alphaCutoff: Any = None,
        doubleSided: bool = False,
        smooth: bool = True,
        wireframe: bool = False,
        baseColorFactor: Any = None,
        baseColorTexture: Any = None,
        metallicFactor: Any = 1.0,
        roughnessFactor: Any = 1.0,
        metallicRoughnessTexture: Any = None,
    ) -> None:
        super().__init__(
            name,
            normalTexture,
            occlusionTexture,
            emissiveTexture,
            emissiveFactor,
            alphaMode,
            alphaCutoff,
            doubleSided,
            smooth,
            wireframe,
        )
        self.baseColorFactor, self.baseColorTexture = baseColorFactor, baseColorTexture
        self.metallicFactor, self.roughnessFactor = metallicFactor, roughnessFactor
        self.metallicRoughnessTexture = metallicRoughnessTexture

    @property
    def is_transparent(self) -> bool:
        cutoff = {"OPAQUE": 0, "BLEND": 1}.get(self.alphaMode, self.alphaCutoff)
        texture = self.baseColorTexture
        return bool(self.baseColorFactor[3] < cutoff or (texture is not None and texture.is_transparent(cutoff)))


class SpecularGlossinessMaterial(Material):
    """Left out, as pyrender cannot draw it either."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        raise NotImplementedError("rastra.pyrender has no SpecularGlossinessMaterial; use MetallicRoughnessMaterial")
