"""Nodes of the scene graph."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._values import array


def _rotation_matrix(quaternion: NDArray[np.float64]) -> NDArray[np.float64]:
    """Rodrigues's formula: I + 2 w K + 2 K^2, where K takes the cross product with (x, y, z)."""
    x, y, z, w = quaternion / np.linalg.norm(quaternion)
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    return np.asarray(np.eye(3) + 2 * w * cross + 2 * cross @ cross)


def _quaternion(rotation: NDArray[np.float64]) -> NDArray[np.float64]:
    """These sums of a rotation's entries are 4 q q^T, so any row that is not zero is a multiple of q."""
    trace = np.trace(rotation)
    products = np.empty((4, 4))
    products[:3, :3] = rotation + rotation.T + (1 - trace) * np.eye(3)
    products[3, :3] = products[:3, 3] = (rotation - rotation.T)[[2, 0, 1], [1, 2, 0]]
    products[3, 3] = 1 + trace
    row = products[np.argmax(np.diag(products))]
    return np.asarray(row / np.linalg.norm(row) * (-1 if row[3] < 0 else 1))


def _vector(value: Any, what: str, length: int) -> NDArray[np.float64]:
    found = array(value).astype(np.float64)
    if found.shape != (length,):
        raise ValueError(f"{what} must have the shape ({length},), not {found.shape}")
    return found


class Node:
    """A mesh, a camera or a light, at a `matrix` or at a `translation`, a `rotation` (x, y, z, w) and a `scale`."""

    def __init__(
        self,
        name: str | None = None,
        camera: Any = None,
        children: list[Node] | None = None,
        skin: Any = None,
        matrix: Any = None,
        mesh: Any = None,
        rotation: Any = None,
        scale: Any = None,
        translation: Any = None,
        weights: Any = None,
        light: Any = None,
    ) -> None:
        self.name, self.camera, self.mesh, self.light, self.skin, self.weights = (
            name,
            camera,
            mesh,
            light,
            skin,
            weights,
        )
        self.children = [] if children is None else children
        self._matrix: NDArray[np.float64] = np.eye(4)
        if matrix is not None:
            self.matrix = matrix
            return
        for part, value in (("rotation", rotation), ("scale", scale), ("translation", translation)):
            if value is not None:
                setattr(self, part, value)

    @property
    def matrix(self) -> Any:
        return self._matrix.copy()

    @matrix.setter
    def matrix(self, value: Any) -> None:
        found = array(value).astype(np.float64)
        if found.shape != (4, 4):
            raise ValueError(f"a pose must have the shape (4, 4), not {found.shape}")
        x, y, z, w = found[3].tolist()
        if not abs(x) + abs(y) + abs(z) + abs(w - 1) < 1e-4:
            raise ValueError("the last row of a pose must be 0, 0, 0, 1")
        self._matrix = found

    @property
    def translation(self) -> Any:
        return self._matrix[:3, 3].copy()

    @translation.setter
    def translation(self, value: Any) -> None:
        self._matrix[:3, 3] = _vector(value, "translation", 3)

    @property
    def scale(self) -> Any:
        lengths = np.linalg.norm(self._matrix[:3, :3], axis=0)
        return -lengths if np.linalg.det(self._matrix[:3, :3]) < 0 else lengths

    @scale.setter
    def scale(self, value: Any) -> None:
        self._matrix[:3, :3] = _rotation_matrix(self.rotation) * _vector(value, "scale", 3)

    @property
    def rotation(self) -> Any:
        scale = self.scale
        return _quaternion(self._matrix[:3, :3] / scale if scale.all() else np.eye(3))

    @rotation.setter
    def rotation(self, value: Any) -> None:
        quaternion = _vector(value, "rotation", 4)
        if not abs(np.linalg.norm(quaternion) - 1) <= 1e-3:
            raise ValueError("rotation must be a quaternion of length 1")
        self._matrix[:3, :3] = _rotation_matrix(quaternion) * self.scale
