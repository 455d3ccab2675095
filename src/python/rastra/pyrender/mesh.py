"""Meshes, and how trimesh's become them."""

from __future__ import annotations

import copy
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._fields import Bounded
from .constants import GLTF
from .material import Material, MetallicRoughnessMaterial
from .primitive import Primitive

_GLTF_FIELDS = (
    "baseColorFactor",
    "baseColorTexture",
    "metallicFactor",
    "roughnessFactor",
    "metallicRoughnessTexture",
    "normalTexture",
    "occlusionTexture",
    "emissiveTexture",
    "emissiveFactor",
    "alphaCutoff",
    "doubleSided",
)


def _material_of(visual: Any) -> Material:
    source = visual.material if visual.kind == "texture" else None
    if isinstance(source, Material):
        return source
    if hasattr(source, "baseColorFactor"):
        return MetallicRoughnessMaterial(alphaMode="BLEND", **{name: getattr(source, name) for name in _GLTF_FIELDS})
    if source is not None and hasattr(source, "diffuse"):
        # A Phong exponent n is like a Beckmann slope of sqrt(2 / (n + 2)), which is the roughness squared.
        exponent = float(np.ravel(source.kwargs.get("Ns", 1))[0])
        return MetallicRoughnessMaterial(
            alphaMode="BLEND",
            baseColorFactor=source.diffuse,
            baseColorTexture=source.image,
            roughnessFactor=(2 / (exponent + 2)) ** 0.25,
        )
    grey = 1.0 if visual.kind in ("vertex", "face") else 0.3
    return MetallicRoughnessMaterial(
        alphaMode="BLEND", baseColorFactor=[grey] * 3, metallicFactor=0.2, roughnessFactor=0.8
    )


def _copy_of(material: Material) -> Material:
    """With colours of its own. The textures are shared."""
    made = copy.copy(material)
    vars(made).update({name: value.copy() for name, value in vars(made).items() if isinstance(value, np.ndarray)})
    return made


def _primitive_of(mesh: Any, material: Material | None, smooth: bool, poses: Any) -> Primitive:
    """Without `smooth`, each face gets three vertices of its own. A material that is given hides the mesh's colours."""
    visual, faces = mesh.visual, np.array(mesh.faces)

    def for_vertices(values: Any) -> Any:
        return None if values is None else np.array(values) if smooth else np.asarray(values)[faces.ravel()]

    colors = None
    if material is None and visual.kind == "vertex":
        colors = for_vertices(visual.vertex_colors)
    elif material is None and visual.kind == "face":
        if smooth:
            raise ValueError("the colours of faces need smooth=False")
        colors = np.repeat(visual.face_colors, 3, axis=0)
    return Primitive(
        for_vertices(mesh.vertices),
        mesh.vertex_normals if smooth else np.repeat(mesh.face_normals, 3, axis=0),
        texcoord_0=for_vertices(visual.uv) if visual.kind == "texture" else None,
        color_0=colors,
        indices=faces if smooth else None,
        material=_material_of(visual) if material is None else _copy_of(material),
        poses=poses,
    )


class Mesh(Bounded):
    """Primitives that are placed together."""

    def __init__(
        self, primitives: list[Primitive], name: str | None = None, weights: Any = None, is_visible: bool = True
    ) -> None:
        self.primitives, self.name, self.weights, self.is_visible = primitives, name, weights, is_visible

    @property
    def bounds(self) -> NDArray[Any]:
        corners = np.array([primitive.bounds for primitive in self.primitives], dtype=np.float64).reshape(-1, 3)
        return np.array([corners.min(axis=0, initial=np.inf), corners.max(axis=0, initial=-np.inf)])

    @property
    def is_transparent(self) -> bool:
        return any(primitive.is_transparent for primitive in self.primitives)

    @staticmethod
    def from_points(
        points: Any, colors: Any = None, normals: Any = None, is_visible: bool = True, poses: Any = None
    ) -> Mesh:
        """A point cloud."""
        return Mesh([Primitive(points, normals, color_0=colors, mode=GLTF.POINTS, poses=poses)], is_visible=is_visible)

    @staticmethod
    def from_trimesh(
        mesh: Any,
        material: Material | None = None,
        is_visible: bool = True,
        poses: Any = None,
        wireframe: bool = False,
        smooth: bool = True,
    ) -> Mesh:
        """From a Trimesh, or a list of them."""
        parts = list(mesh) if isinstance(mesh, (list, tuple, set, np.ndarray)) else [mesh]
        if not all(hasattr(part, "faces") and hasattr(part, "visual") for part in parts):
            raise TypeError(f"a Trimesh or a list of them is needed, not a {type(mesh).__name__}")
        primitives = [_primitive_of(part, material, smooth, poses) for part in parts]
        for primitive in primitives:
            primitive.material.wireframe = wireframe
        return Mesh(primitives, is_visible=is_visible)
