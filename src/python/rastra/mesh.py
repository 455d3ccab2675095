"""Meshes."""

from __future__ import annotations

import os
from collections.abc import Mapping
from ctypes import byref
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _geometry as geometry
from . import _structs as c
from . import _values as values
from ._lock import shared
from ._native import Handle, Source, call, lib
from .material import Material
from .texture import Texture

_SHAPES = ("plane", "box", "sphere", "cylinder", "cone", "disk", "torus", "", "", "teapot")


def _faces(faces: ArrayLike | None, vertex_count: int) -> NDArray[np.uint32]:
    if faces is None:
        return np.arange(vertex_count, dtype=np.uint32)[:, None]
    found = geometry.indices(faces, vertex_count)
    if found.size == 0:
        return found.reshape(0, 3)
    if found.ndim != 2:
        raise ValueError(f"faces must have the shape (M, 3), not {found.shape}")
    if found.shape[1] <= 3:
        return found
    fans = [(0, i, i + 1) for i in range(1, found.shape[1] - 1)]
    return np.ascontiguousarray(found[:, fans].reshape(-1, 3))


def _colors(colors: ArrayLike | None, vertex_count: int) -> NDArray[np.float32] | None:
    if colors is None:
        return None
    found = values.fractions(colors)
    if found.ndim == 1 and len(found) not in (3, 4):
        raise ValueError(
            f"colors must have the shape ({vertex_count}, 3) or ({vertex_count}, 4), not {found.shape}; "
            "one number for each goes in scalars="
        )
    if found.ndim == 1:
        found = np.tile(found, (vertex_count, 1))
    if found.ndim == 2 and found.shape[1] == 3:
        found = np.column_stack([found, np.ones(len(found))])
    return values.rows(found, "colors", 4, vertex_count)


def _scalars(scalars: ArrayLike, what: str, count: int) -> NDArray[np.float64]:
    found = values.array(scalars)
    if found.shape not in ((count,), (count, 1)):
        raise ValueError(f"{what} must have the shape ({count},), not {found.shape}")
    return np.array(found.ravel(), dtype=np.float64)


def _with_face_values(
    arrays: geometry.Arrays, count: int, colors: ArrayLike | None, scalars: ArrayLike | None
) -> geometry.Arrays:
    """`count` is that of the faces as they were given, before polygons were cut into triangles."""
    if colors is None and scalars is None:
        return arrays
    arrays, corners = arrays.unshared(), arrays.faces.size // max(count, 1)
    given_colors = _colors(colors, count)
    if given_colors is not None:
        arrays = arrays._replace(colors=np.repeat(given_colors, corners, axis=0))
    if scalars is not None:
        arrays = arrays._replace(scalars=np.repeat(_scalars(scalars, "face_scalars", count), corners))
    return arrays


def _material_of(visual: Any) -> Material:
    """Of a trimesh texture visual, which has a glTF material or one from an MTL file."""

    def texture(name: str) -> Texture | None:
        image = getattr(visual.material, name, None) if visual.uv is not None else None
        return None if image is None else Texture(image)

    source = visual.material
    if not hasattr(source, "baseColorFactor"):
        image = texture("image")
        color = values.fractions(getattr(source, "diffuse", (255, 255, 255, 255)))
        return Material(None if image else color[:3], image, opacity=float(color[3]))
    color = values.fractions((1.0,) * 4 if source.baseColorFactor is None else source.baseColorFactor)
    return Material(
        color[:3],
        texture("baseColorTexture"),
        metallic=1 if source.metallicFactor is None else source.metallicFactor,
        roughness=1 if source.roughnessFactor is None else source.roughnessFactor,
        emission=source.emissiveFactor,
        opacity=float(color[3]) if source.alphaMode in ("BLEND", "MASK") else 1,
        alpha_cutoff={"BLEND": None, "MASK": source.alphaCutoff or 0.5}.get(source.alphaMode, 0),
        normal_map=texture("normalTexture"),
        metallic_roughness_map=texture("metallicRoughnessTexture"),
        occlusion_map=texture("occlusionTexture"),
        emission_map=texture("emissiveTexture"),
    )


def _segments_of(path: Any) -> NDArray[np.float64]:
    """Both ends of each, for the curves of a trimesh path in two or three dimensions."""
    curves = [np.asarray(entity.discrete(path.vertices)) for entity in path.entities]
    ends = [np.repeat(curve, 2, axis=0)[1:-1] for curve in curves if len(curve)]
    points = np.concatenate(ends) if ends else np.zeros((0, 3))
    return np.pad(points, ((0, 0), (0, 3 - points.shape[1])))


class Mesh:
    """Geometry that is ready to draw. The arrays are copied.

    `vertices` is N x 3. `faces` has a row of indices from 0 for each triangle, convex polygon or line. With no faces it
    is a point cloud. `normals`, `uvs` and `colors` have a row for each vertex. Missing normals are computed.

    `scalars` has a number for each vertex, which a colour map shows; NaN gets a colour of its own. `face_colors` and
    `face_scalars` go by the faces instead.

    For a program, `attributes` has more such arrays by their names in the vertex shader, and `patches` takes the place
    of `faces`.
    """

    _arrays: geometry.Arrays | None = None
    _material: Material | None = None
    _origin: Source | geometry.Splats | str | None = None  # its file, its splats, or the name of its shape
    _has_scalars = False

    def __init__(
        self,
        vertices: ArrayLike,
        faces: ArrayLike | None = None,
        *,
        normals: ArrayLike | None = None,
        uvs: ArrayLike | None = None,
        colors: ArrayLike | None = None,
        material: Material | None = None,
        attributes: Mapping[str, ArrayLike] | None = None,
        patches: ArrayLike | None = None,
        scalars: ArrayLike | None = None,
        face_colors: ArrayLike | None = None,
        face_scalars: ArrayLike | None = None,
    ) -> None:
        if hasattr(self, "_handle"):
            raise TypeError("a mesh is made once; use update")
        positions = values.rows(vertices, "vertices", 3, dtype=np.float64)
        count, origin = len(positions), geometry.origin_of(positions)
        if patches is not None and (faces is not None or np.ndim(patches) != 2):
            raise ValueError("patches must have the shape (M, vertices of one), and go without faces")
        face_count = count if faces is None else len(values.array(faces))
        if scalars is not None and len(values.array(scalars)) == face_count != count:
            scalars, face_scalars = None, scalars
        arrays = geometry.Arrays(
            geometry.counted_from(origin, positions, count),
            _faces(faces, count) if patches is None else geometry.indices(patches, count),
            geometry.optional_rows(normals, "normals", 3, count),
            geometry.optional_rows(uvs, "uvs", 2, count),
            _colors(colors, count),
            origin,
            tuple(geometry.named_rows(numbers, name, count) for name, numbers in (attributes or {}).items()),
            patches is not None,
            None if scalars is None else _scalars(scalars, "scalars", count),
        )
        self._arrays = _with_face_values(arrays, face_count, face_colors, face_scalars)
        self._has_scalars = self._arrays.scalars is not None
        self._handle = self._arrays.create()
        self._material = material or Material(None if self._arrays.colors is None else 1.0)

    @classmethod
    def _of(cls, origin: Source | geometry.Splats | str, material: Material | None) -> Mesh:
        mesh = cls.__new__(cls)
        mesh.__setstate__((origin, material))
        return mesh

    @classmethod
    def load(
        cls,
        source: str | os.PathLike[str] | bytes,
        *,
        name: str = "memory",
        root: str | os.PathLike[str] | None = None,
        limits: dict[str, int] | None = None,
        scalars: str | None = None,
        scene: int | str | None = None,
    ) -> Mesh:
        """From a model file, with its own materials. See `Scene.load` for the rest."""
        return cls._of(Source(source, name, root, limits, scalars, scene), None)

    @classmethod
    def shape(
        cls,
        name: Literal["plane", "box", "sphere", "cylinder", "cone", "disk", "torus", "teapot"],
        material: Material | None = None,
    ) -> Mesh:
        """A shape within the cube from -1 to 1, with Y as its axis."""
        return cls._of(name, material or Material())

    @classmethod
    def from_splats(
        cls,
        centers: ArrayLike,
        scales: ArrayLike,
        rotations: ArrayLike | None = None,
        opacities: ArrayLike | None = None,
        *,
        colors: ArrayLike | None = None,
        harmonics: ArrayLike | None = None,
    ) -> Mesh:
        """Gaussian splats. `scales` are standard deviations, `rotations` are w, x, y, z, and `opacities` are up to 1.

        Give `colors`, N x 3, or `harmonics`, N x terms x 3 with 1, 4, 9 or 16 terms.
        """
        places = values.rows(centers, "centers", 3, dtype=np.float64)
        count, origin = len(places), geometry.origin_of(places)
        terms = None if harmonics is None else values.array(harmonics)
        if terms is not None and terms.shape[1:] not in ((1, 3), (4, 3), (9, 3), (16, 3)):
            raise ValueError(f"harmonics must have the shape (N, 1, 4, 9 or 16, 3), not {terms.shape}")
        splats = geometry.Splats(
            geometry.counted_from(origin, places, count),
            values.rows(scales, "scales", 3, count),
            geometry.optional_rows(rotations, "rotations", 4, count),
            None if opacities is None else _scalars(opacities, "opacities", count).astype(np.float32),
            None if colors is None else values.rows(values.fractions(colors), "colors", 3, count),
            None
            if terms is None
            else values.rows(terms.reshape(len(terms), -1), "harmonics", 3 * terms.shape[1], count),
            0 if terms is None else (1, 4, 9, 16).index(terms.shape[1]),
            origin,
        )
        return cls._of(splats, None)

    @classmethod
    def from_trimesh(cls, mesh: Any, material: Material | None = None) -> Mesh:
        """From a Trimesh, a PointCloud or a Path, with its colours or its material."""
        if hasattr(mesh, "entities"):
            ends = _segments_of(mesh)
            return cls(ends, np.arange(len(ends)).reshape(-1, 2), material=material)
        visual = mesh.visual
        if not hasattr(mesh, "faces"):
            colors = getattr(mesh, "colors", ())
            return cls(mesh.vertices, colors=colors if len(colors) else None, material=material)
        if visual.kind == "texture":
            return cls(mesh.vertices, mesh.faces, uvs=visual.uv, material=material or _material_of(visual))
        if visual.kind == "face":
            return cls(mesh.vertices, mesh.faces, face_colors=visual.face_colors, material=material)
        return cls(mesh.vertices, mesh.faces, colors=visual.vertex_colors if visual.kind else None, material=material)

    def update(self, vertices: ArrayLike, normals: ArrayLike | None = None) -> None:
        """Moves the vertices, which is far quicker than making a new mesh. Missing normals are computed."""
        if self._arrays is None:
            raise ValueError("only a mesh that was made from arrays can be updated")
        corners, count = self._arrays.shared or (None, len(self._arrays.vertices))
        positions = geometry.counted_from(self._arrays.origin, vertices, count)
        directions = geometry.optional_rows(normals, "normals", 3, count)
        if corners is not None:
            positions, directions = positions[corners], None if directions is None else directions[corners]
        with shared.writing():
            geometry.update(self._handle, positions, directions)
            self._arrays = self._arrays._replace(vertices=positions, normals=directions)

    def __getstate__(self) -> tuple[Any, Material | None]:
        return self._arrays or self._origin, self._material

    def __setstate__(self, state: tuple[geometry.Arrays | Source | geometry.Splats | str, Material | None]) -> None:
        origin, self._material = state
        if isinstance(origin, geometry.Arrays):
            self._arrays, self._handle, self._has_scalars = origin, origin.create(), origin.scalars is not None
        elif isinstance(origin, geometry.Splats):
            self._handle, self._origin = origin.create(), origin
        elif isinstance(origin, Source):
            self._handle, self._origin, self._has_scalars = (
                origin.load("mesh"),
                origin.kept(),
                origin.scalars is not None,
            )
        else:
            description = c.ShapeDesc(values.choice(origin, "the shape", _SHAPES))
            self._handle, self._origin = (
                Handle(call(lib.rastra_mesh_shape, byref(description)), lib.rastra_mesh_free),
                origin,
            )
