"""The C library's meshes for the primitives of a renderer's last frame."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _geometry as geometry
from .._native import ArgumentError, Handle
from .primitive import Primitive

_MOST_TRIED = 8


class _Entry(NamedTuple):
    handle: Handle
    arrays: geometry.Arrays


def _equal(a: NDArray[Any] | None, b: NDArray[Any] | None) -> bool:
    return a is b or (a is not None and b is not None and np.array_equal(a, b))


def _differs_only_in_shape(old: geometry.Arrays, new: geometry.Arrays) -> bool:
    return (
        old.vertices.shape == new.vertices.shape
        and (old.normals is None) == (new.normals is None)
        and _equal(old.faces, new.faces)
        and _equal(old.uvs, new.uvs)
        and _equal(old.colors, new.colors)
    )


def _build(arrays: geometry.Arrays, unused: list[_Entry]) -> _Entry:
    """Scripts animate by making a new mesh for each frame. The last one's can then be moved into place."""
    for number, old in enumerate(unused[:_MOST_TRIED]):
        if _differs_only_in_shape(old.arrays, arrays):
            try:
                geometry.update(old.handle, arrays.vertices, arrays.normals)
            except ArgumentError:  # such as a normal of zero, which only a new mesh mends
                break
            return _Entry(unused.pop(number).handle, arrays)
    return _Entry(arrays.create(), arrays)


class MeshCache:
    def __init__(self) -> None:
        self._entries: dict[object, _Entry] = {}

    def keep_only(self, primitives: Iterable[Primitive]) -> None:
        wanted = {primitive._edition: primitive for primitive in primitives}
        unused = [self._entries.pop(edition) for edition in list(self._entries) if edition not in wanted]
        for edition, primitive in wanted.items():
            if edition not in self._entries:
                self._entries[edition] = _build(primitive._arrays(), unused)

    def address_of(self, primitive: Primitive) -> int:
        return self._entries[primitive._edition].handle.address
