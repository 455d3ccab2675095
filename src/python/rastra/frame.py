"""Rendered frames: saving them, showing them and comparing them."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterable
from ctypes import byref
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _structs as c
from . import _values as values
from ._images import native_image, pixels_of
from ._native import call, encode, lib
from .camera import Camera

# Each plane's type, and its shape after the height and the width.
PLANES: dict[str, tuple[type[np.generic], tuple[int, ...]]] = {
    "color": (np.uint8, (4,)),
    "depth": (np.float32, ()),
    "normals": (np.float32, (3,)),
    "ids": (np.uint32, (2,)),
    "positions": (np.float32, (3,)),
    "barycentrics": (np.float32, (3,)),
    "objects": (np.uint32, ()),
}
_PLANE_BITS = dict(zip(PLANES, (1, 2, 4, 8, 16, 32, 128), strict=True))


def new_planes(outputs: Iterable[str], width: int, height: int) -> dict[str, NDArray[Any]]:
    names = ["color", *([outputs] if isinstance(outputs, str) else outputs)]
    for name in names:
        values.choice(name, "an output", list(PLANES))
    return {name: np.empty((height, width, *PLANES[name][1]), PLANES[name][0]) for name in dict.fromkeys(names)}


def image_of_planes(planes: dict[str, NDArray[Any]]) -> Any:
    """It borrows the arrays."""
    image = native_image(planes["color"])
    for name, plane in planes.items():
        if name != "color":
            setattr(image, name, values.address(plane))
    return image


class Frame:
    """A picture, and the data that was rendered with it. Rows run from the top. Data is 0 where nothing is drawn."""

    def __init__(self, planes: dict[str, NDArray[Any]], camera: Camera) -> None:
        self._planes = planes
        #: The camera as it was used, with nothing left to fit.
        self.camera = camera

    def _plane(self, name: str) -> NDArray[Any]:
        if name not in self._planes:
            raise AttributeError(f"this frame has no {name}; render it with outputs=('color', {name!r})")
        return self._planes[name]

    @property
    def color(self) -> NDArray[np.uint8]:
        """H x W x 4: red, green, blue and straight alpha."""
        return self._plane("color")

    @property
    def depth(self) -> NDArray[np.float32]:
        """H x W: the distance along the view axis."""
        return self._plane("depth")

    @property
    def normals(self) -> NDArray[np.float32]:
        """H x W x 3, in OpenGL's camera space: x right, y up, z backward."""
        return self._plane("normals")

    @property
    def ids(self) -> NDArray[np.uint32]:
        """H x W x 2: the object, then the triangle in its mesh, both counted from 1."""
        return self._plane("ids")

    @property
    def positions(self) -> NDArray[np.float32]:
        """H x W x 3, in the world."""
        return self._plane("positions")

    @property
    def barycentrics(self) -> NDArray[np.float32]:
        """H x W x 3: the weights of the triangle's corners."""
        return self._plane("barycentrics")

    @property
    def objects(self) -> NDArray[np.uint32]:
        """H x W: the `id` of the scene's object, which stays the same whatever else is shown."""
        return self._plane("objects")

    def _checked(self, name: str) -> NDArray[Any]:
        """The caller has had the arrays, and may have given one another shape."""
        plane, (kind, tail) = self._plane(name), PLANES[name]
        if plane.dtype != kind or plane.shape != (*self.color.shape[:2], *tail) or plane.ndim != 2 + len(tail):
            raise ValueError(f"the frame's {name} no longer has its shape")
        return plane.copy()

    def save(self, path: str | os.PathLike[str], output: str = "color", *, depth_scale: float = 0) -> None:
        """Writes one output, in the format of the extension. Data is exact as .npy or .exr, and else a picture.

        With `depth_scale`, the depth times that number is written as a PNG of 16 bits.
        """
        values.choice(output, "output", list(PLANES))
        options = c.SaveOptions(plane=_PLANE_BITS[output], depth_scale=values.number(depth_scale, "depth_scale", 0))
        planes = {name: self._checked(name) for name in ("color", output)}
        call(lib.rastra_image_save_as, byref(image_of_planes(planes)), encode(path), byref(options))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.color, dtype) if copy else np.asarray(self.color, dtype)

    def __repr__(self) -> str:
        return f"<rastra.Frame {self.color.shape[1]} x {self.color.shape[0]} with {', '.join(self._planes)}>"

    def _repr_png_(self) -> bytes:
        with tempfile.TemporaryDirectory() as folder:
            self.save(Path(folder, "frame.png"))
            return Path(folder, "frame.png").read_bytes()


@dataclass(frozen=True, eq=False)
class Difference:
    """How two images differ."""

    same: bool
    differing: int  #: pixels with a channel more than the tolerance apart
    percent: float
    worst: int
    worst_at: tuple[int, int]  #: x and y
    psnr: float
    heat_map: NDArray[np.uint8]


def diff(expected: Any, actual: Any, *, tolerance: int = 0, max_percent: float = 0) -> Difference:
    """Compares two frames, arrays or image files, as `rastra diff` does."""
    a, b = pixels_of(expected), pixels_of(actual)
    heat_map, found = np.empty_like(a), c.Difference()
    images = [byref(native_image(pixels)) for pixels in (a, b, heat_map)]
    call(
        lib.rastra_image_compare,
        images[0],
        images[1],
        values.whole(tolerance, "tolerance", 0, 255),
        byref(found),
        images[2],
    )
    percent = 100 * found.differing / (a.shape[0] * a.shape[1])
    worst_at = found.worst_x, found.worst_y
    return Difference(percent <= max_percent, found.differing, percent, found.worst, worst_at, found.psnr, heat_map)
