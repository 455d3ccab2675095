"""Primitives: the arrays and the material of one part of a mesh."""

from __future__ import annotations

from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from .. import _geometry as geometry
from .._values import array, rows
from . import _fields as fields
from .constants import GLTF
from .material import Material, MetallicRoughnessMaterial

_GEOMETRY = frozenset(("positions", "normals", "texcoord_0", "color_0", "indices", "mode"))


def _floats(value: Any) -> NDArray[np.float32]:
    return np.ascontiguousarray(array(value), dtype=np.float32)


def _poses(value: Any) -> NDArray[np.float32]:
    poses = _floats(value)
    if poses.ndim not in (2, 3) or poses.shape[-2:] != (4, 4):
        raise ValueError(f"poses must have the shape (N, 4, 4), not {poses.shape}")
    return poses.reshape(-1, 4, 4)


def _material(value: Any) -> Material:
    if value is not None and not isinstance(value, Material):
        raise TypeError("material must be a Material")
    return value or MetallicRoughnessMaterial()


def _faces(order: NDArray[np.uint32], mode: int) -> NDArray[np.uint32]:
    """Strips, loops and fans become separate lines and triangles."""
    if mode in (GLTF.POINTS, GLTF.LINES, GLTF.TRIANGLES):
        corners = {GLTF.POINTS: 1, GLTF.LINES: 2}.get(mode, 3)
        return order[: len(order) - len(order) % corners].reshape(-1, corners)
    if mode in (GLTF.LINE_LOOP, GLTF.LINE_STRIP):
        lines = np.column_stack([order, np.roll(order, -1)])
        return lines if mode == GLTF.LINE_LOOP else lines[:-1]
    i = np.arange(max(len(order) - 2, 0))
    corners_of = (0 * i, i + 1, i + 2) if mode == GLTF.TRIANGLE_FAN else (i + i % 2, i + 1 - i % 2, i + 2)
    triangles: NDArray[np.uint32] = np.ascontiguousarray(order[np.column_stack(corners_of)])
    return triangles


class Primitive(fields.Converting, fields.Bounded):
    """`poses` draws it once for each matrix. As in pyrender, joints, weights and targets are kept but not drawn."""

    _conversions: ClassVar[dict[str, fields.Conversion]] = {
        "positions": _floats,
        **dict.fromkeys(("normals", "tangents", "texcoord_0", "texcoord_1"), fields.optional(_floats)),
        "indices": fields.optional(array),
        "poses": fields.optional(_poses),
        "material": _material,
        "mode": lambda value: GLTF.TRIANGLES if value is None else int(fields.within("mode", 0, 6)(value)),
    }

    def __init__(
        self,
        positions: Any,
        normals: Any = None,
        tangents: Any = None,
        texcoord_0: Any = None,
        texcoord_1: Any = None,
        color_0: Any = None,
        joints_0: Any = None,
        weights_0: Any = None,
        indices: Any = None,
        material: Any = None,
        mode: Any = None,
        targets: Any = None,
        poses: Any = None,
    ) -> None:
        self.positions, self.normals, self.tangents, self.color_0 = positions, normals, tangents, color_0
        self.texcoord_0, self.texcoord_1, self.joints_0, self.weights_0 = texcoord_0, texcoord_1, joints_0, weights_0
        self.indices, self.material, self.mode, self.targets, self.poses = indices, material, mode, targets, poses

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "color_0" and value is not None:
            given = fields.levels(value)[..., :4]
            value = np.ones((len(self.positions), 4), dtype=np.float32)
            value[:, : given.shape[-1]] = given
        super().__setattr__(name, value)
        if name in _GEOMETRY:
            self._edition = object()  # a renderer knows its geometry by this

    @property
    def bounds(self) -> NDArray[Any]:
        corners = np.array([self.positions.min(axis=0), self.positions.max(axis=0)])
        if self.poses is not None:
            corners += [self.poses[:, :3, 3].min(axis=0), self.poses[:, :3, 3].max(axis=0)]
        return corners

    @property
    def is_transparent(self) -> bool:
        return bool(self.material.is_transparent or (self.color_0 is not None and (self.color_0[:, 3] != 1).any()))

    def delete(self) -> None:
        """Has its arrays read again when it is next drawn."""
        self._edition = object()

    def _arrays(self) -> geometry.Arrays:
        positions = rows(self.positions, "positions", 3)
        count = len(positions)
        order = (
            np.arange(count, dtype=np.uint32) if self.indices is None else geometry.indices(self.indices, count).ravel()
        )
        return geometry.Arrays(
            positions,
            _faces(order, self.mode),
            geometry.optional_rows(self.normals, "normals", 3, count),
            geometry.optional_rows(
                None if self.texcoord_0 is None else self.texcoord_0[..., :2], "texcoord_0", 2, count
            ),
            geometry.optional_rows(self.color_0, "color_0", 4, count),
        )
