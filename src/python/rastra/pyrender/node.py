"""Nodes of the scene graph."""

from __future__ import annotations

from typing import Any, ClassVar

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


def _parts_of(matrix: NDArray[np.float64]) -> dict[str, NDArray[np.float64]]:
    scale = np.linalg.norm(matrix[:3, :3], axis=0) * (-1 if np.linalg.det(matrix[:3, :3]) < 0 else 1)
    rotation = _quaternion(matrix[:3, :3] / scale if scale.all() else np.eye(3))
    return {"translation": matrix[:3, 3].copy(), "rotation": rotation, "scale": scale}


class Node:
    """A mesh, a camera or a light, at a `matrix` or at a `translation`, a `rotation` (x, y, z, w) and a `scale`."""

    renamings: ClassVar[int] = 0  # of any node, so that a scene knows when its table of names is stale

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
        self._given: NDArray[np.float64] | None = np.eye(4)  # a matrix, until one of its parts is asked for
        self._parts: dict[str, NDArray[np.float64]] = {}
        self._borrowed: NDArray[Any] | None = None
        if matrix is not None:
            self.matrix = matrix
            if isinstance(matrix, np.ndarray):
                self._borrowed = matrix[:3, 3]
            return
        for part, value in (("rotation", rotation), ("scale", scale), ("translation", translation)):
            if value is not None:
                setattr(self, part, value)

    @property
    def name(self) -> str | None:
        return self._name

    @name.setter
    def name(self, value: str | None) -> None:
        Node.renamings += hasattr(self, "_name")
        self._name = None if value is None else str(value)

    @property
    def _matrix(self) -> NDArray[np.float64]:
        """The parts are arrays that a script may change in place. Until it does, a matrix keeps its shear."""
        self._settle()
        if self._given is not None and (
            not self._parts or all(map(np.array_equal, self._parts.values(), _parts_of(self._given).values()))
        ):
            return self._given
        composed = np.eye(4)
        composed[:3, :3] = _rotation_matrix(self._parts["rotation"]) * self._parts["scale"]
        composed[:3, 3] = self._parts["translation"]
        return composed

    def _settle(self) -> None:
        """As in pyrender, the translation follows the array that the node was made with until it is first used."""
        if self._borrowed is not None and self._given is not None:
            self._given[:3, 3], self._borrowed = self._borrowed, None

    def _part(self, name: str) -> NDArray[np.float64]:
        self._settle()
        if not self._parts and self._given is not None:
            self._parts = _parts_of(self._given)
        return self._parts[name]

    def _set_part(self, name: str, value: Any) -> None:
        self._parts[name] = _vector(value, name, len(self._part(name)))
        self._given = None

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
        self._given, self._parts, self._borrowed = found, {}, None

    @property
    def translation(self) -> Any:
        return self._part("translation")

    @translation.setter
    def translation(self, value: Any) -> None:
        self._set_part("translation", value)

    @property
    def scale(self) -> Any:
        return self._part("scale")

    @scale.setter
    def scale(self, value: Any) -> None:
        self._set_part("scale", value)

    @property
    def rotation(self) -> Any:
        return self._part("rotation")

    @rotation.setter
    def rotation(self, value: Any) -> None:
        if not abs(np.linalg.norm(_vector(value, "rotation", 4)) - 1) <= 1e-3:
            raise ValueError("rotation must be a quaternion of length 1")
        self._set_part("rotation", value)
