"""Checked arrays of vertices, as a mesh of the C library."""

from __future__ import annotations

from ctypes import addressof, byref
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _structs as c
from ._native import Handle, call, encode, lib
from ._values import address, array, rows


class Arrays(NamedTuple):
    """All are contiguous. The faces have 3, 2 or 1 corners, for triangles, lines or points."""

    vertices: NDArray[np.float32]
    faces: NDArray[np.uint32]
    normals: NDArray[np.float32] | None
    uvs: NDArray[np.float32] | None
    colors: NDArray[np.float32] | None
    origin: tuple[float, ...] = (0, 0, 0)  # which the vertices count from
    attributes: tuple[tuple[bytes, NDArray[np.float32]], ...] = ()
    has_patches: bool = False  # the faces are patches, of any size
    scalars: NDArray[np.float64] | None = None
    shared: tuple[NDArray[np.uint32], int] | None = None  # the given vertex of each here, and how many were given

    def create(self) -> Handle:
        named = (c.Attribute * len(self.attributes))(
            *(c.Attribute(name, numbers.shape[1], address(numbers)) for name, numbers in self.attributes)
        )
        description = c.MeshDesc(
            2 if self.has_patches else 3 - self.faces.shape[1],
            len(self.vertices),
            *map(address, (self.vertices, self.normals, self.uvs, self.colors)),
            self.faces.size,
            address(self.faces),
            c.Vec3(*self.origin),
            addressof(named),
            len(named),
            self.faces.shape[1] if self.has_patches else 0,
            address(self.scalars),
        )
        return Handle(call(lib.rastra_mesh_create, byref(description)), lib.rastra_mesh_free)

    def unshared(self) -> Arrays:
        """The same with a vertex for each corner, so that each face can have values of its own."""
        corners = self.faces.ravel()

        def spread(values: Any) -> Any:
            return None if values is None else np.ascontiguousarray(values[corners])

        return self._replace(
            vertices=spread(self.vertices),
            faces=np.arange(corners.size, dtype=np.uint32).reshape(self.faces.shape),
            normals=spread(self.normals),
            uvs=spread(self.uvs),
            colors=spread(self.colors),
            scalars=spread(self.scalars),
            attributes=tuple((name, spread(numbers)) for name, numbers in self.attributes),
            shared=(corners, len(self.vertices)),
        )


class Splats(NamedTuple):
    """All are contiguous, and have a row for each splat."""

    centers: NDArray[np.float32]
    scales: NDArray[np.float32]
    rotations: NDArray[np.float32] | None
    opacities: NDArray[np.float32] | None
    colors: NDArray[np.float32] | None
    harmonics: NDArray[np.float32] | None
    degree: int
    origin: tuple[float, ...]

    def create(self) -> Handle:
        description = c.SplatsDesc(len(self.centers), *map(address, self[:6]), self.degree, c.Vec3(*self.origin))
        return Handle(call(lib.rastra_mesh_create_splats, byref(description)), lib.rastra_mesh_free)


def origin_of(vertices: NDArray[Any]) -> tuple[float, ...]:
    """Far from 0, as in a survey's coordinates, 32 bits would lose the shape."""
    sample = vertices[:: len(vertices) // 256 + 1]
    sample = sample[np.isfinite(sample).all(axis=1)]
    is_far = len(sample) and np.abs(sample[0]).max() > 100 * np.ptp(sample, axis=0).max() > 0
    return tuple(sample[0].tolist()) if is_far else (0, 0, 0)


def counted_from(origin: tuple[float, ...], vertices: ArrayLike, count: int) -> NDArray[np.float32]:
    if any(origin):
        vertices = rows(vertices, "vertices", 3, count, np.float64) - origin
    return rows(vertices, "vertices", 3, count)


def optional_rows(value: ArrayLike | None, what: str, width: int, count: int) -> NDArray[np.float32] | None:
    return None if value is None else rows(value, what, width, count)


def named_rows(value: ArrayLike, name: str, count: int) -> tuple[bytes, NDArray[np.float32]]:
    found = array(value)
    found = found.reshape(len(found), -1) if found.ndim and found.size else found
    return encode(name), rows(found, name, found.shape[-1] if found.ndim else 1, count)


def indices(faces: ArrayLike, vertex_count: int) -> NDArray[np.uint32]:
    found: NDArray[Any] = array(faces)
    if found.size and not (found.min() >= 0 and found.max() < vertex_count):
        raise IndexError(
            f"the faces have indices from {found.min()} to {found.max()}, but there are {vertex_count} vertices"
        )
    if found.dtype.kind == "f" and (found != np.floor(found)).any():
        raise ValueError("the faces must hold whole numbers")
    return np.array(found, dtype=np.uint32, order="C")


def update(mesh: Handle, vertices: NDArray[np.float32], normals: NDArray[np.float32] | None) -> None:
    call(lib.rastra_mesh_update, mesh.address, len(vertices), address(vertices), address(normals))
