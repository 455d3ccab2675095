"""Cameras."""

from __future__ import annotations

import os
from collections.abc import Sequence
from ctypes import byref
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _structs as c
from . import _values as values
from ._native import Handle, call, encode, lib

_ORTHOGRAPHIC = 1
_STUDIO = lib.rastra_camera_studio()


def _planes(native: Any, near: float | None, far: float | None) -> Any:
    native.near_plane = 0 if near is None else values.number(near, "near")
    native.far_plane = 0 if far is None else values.number(far, "far")
    return native


def _coefficients(distortion: ArrayLike) -> list[float]:
    found = values.array(distortion).astype(np.float64).ravel()
    if len(found) < 4 or found[5:].any() or not np.isfinite(found).all():
        raise ValueError("distortion must be k1, k2, p1, p2 and perhaps k3; OpenCV's further coefficients must be 0")
    return [*found.tolist(), 0.0][:5]


class Camera:
    """A camera, which does not change once it is made.

    `Camera(position, target)` stands at a place. With no position it looks from two angles, and is fitted so that what
    is drawn fills the image. Angles are in degrees, and `fov` is vertical. `up` is the world's. `near` and `far` are
    fitted unless they are given.
    """

    _size: tuple[int, int] | None = None  # of the image that it is for
    _in_pixels = False  # its intrinsics hold whatever the size

    def __init__(
        self,
        position: ArrayLike | None = None,
        target: ArrayLike = (0, 0, 0),
        *,
        up: ArrayLike | None = None,
        fov: float | None = None,
        azimuth: float = _STUDIO.azimuth,
        elevation: float = _STUDIO.elevation,
        near: float | None = None,
        far: float | None = None,
        zoom: float = 1,
    ) -> None:
        native = c.Camera(
            fitted=position is None,
            target=values.vector(target, "target"),
            fov=(_STUDIO.fov if position is None else 45) if fov is None else values.number(fov, "fov", 1e-6, 179.999),
            azimuth=values.number(azimuth, "azimuth"),
            elevation=values.number(elevation, "elevation", -90, 90),
            zoom=values.number(zoom, "zoom", 1e-6, 1e6),
        )
        if position is not None:
            native.position = values.vector(position, "position")
        if up is not None:
            native.up = values.vector(up, "up")
        self._bytes = bytes(_planes(native, near, far))

    @classmethod
    def _of(cls, native: Any, size: tuple[int, int] | None = None) -> Camera:
        camera = cls.__new__(cls)
        camera._bytes, camera._size = bytes(native), size
        return camera

    @classmethod
    def from_opencv(
        cls,
        K: ArrayLike,
        world_to_camera: ArrayLike | None = None,
        *,
        size: Sequence[int] | None = None,
        pixel_centers: Literal["whole", "half"] = "whole",
        up: ArrayLike = (0, 0, 0),
        near: float | None = None,
        far: float | None = None,
        distortion: ArrayLike | None = None,
    ) -> Camera:
        """From 3 x 3 intrinsics, and a pose with x right, y down and z forward.

        `size` is that of the image which K is for, so that another size can be rendered. Without it, K is for whatever
        size is rendered. OpenCV has the first pixel's centre at (0, 0); "half" has it at (0.5, 0.5).
        `distortion` is k1, k2, p1, p2 and perhaps k3.
        """
        k = values.rows(K, "K", 3, 3, np.float64)
        if not np.isfinite(k).all() or k[2, 2] == 0 or k[1, 0] or k[2, 0] or k[2, 1]:
            raise ValueError("K must be [[fx, skew, cx], [0, fy, cy], [0, 0, 1]]; is it transposed?")
        (fx, skew, cx), (_, fy, cy), _ = (k / k[2, 2]).tolist()
        whole = values.choice(pixel_centers, "pixel_centers", ("half", "whole"))
        pose = values.matrix(np.eye(4) if world_to_camera is None else world_to_camera, "world_to_camera")
        known = None if size is None else values.size_of(size)
        native = c.Camera(up=values.vector(up, "up"))
        intrinsics = c.Intrinsics(*(known or (1, 1)), fx, fy, cx, cy, skew, whole)
        call(lib.rastra_camera_from_intrinsics, byref(native), byref(intrinsics), byref(pose))
        if distortion is not None:
            native.distortion[:] = _coefficients(distortion)
        camera = cls._of(_planes(native, near, far), known)
        camera._in_pixels = known is None
        return camera

    @classmethod
    def from_opengl(cls, projection: ArrayLike, view: ArrayLike | None = None, *, up: ArrayLike = (0, 0, 0)) -> Camera:
        """From any projection matrix, and the matrix from the world to the camera. Both act on column vectors."""
        native = c.Camera(up=values.vector(up, "up"))
        to_camera = values.matrix(np.eye(4) if view is None else view, "view")
        to_clip = values.matrix(projection, "projection", affine=False)
        call(lib.rastra_camera_from_matrices, byref(native), byref(to_camera), byref(to_clip))
        return cls._of(native)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Camera:
        """From a file such as `rastra render --camera-json` writes."""
        scene = Handle(call(lib.rastra_scene_create), lib.rastra_scene_free)
        call(lib.rastra_scene_load_camera, scene.address, encode(path))
        settings = lib.rastra_scene_settings(scene.address).contents
        return cls._of(lib.rastra_scene_camera(scene.address).contents, (settings.width, settings.height))

    def orthographic(self, height: float | None = None) -> Camera:
        """The same without perspective. One that is not fitted needs the height of what it shows."""
        native = c.Camera.from_buffer_copy(self._bytes)
        native.projection = _ORTHOGRAPHIC
        if not native.fitted:
            half = values.number(0 if height is None else height, "height", 1e-30) / 2
            native.left, native.right, native.bottom, native.top = -half, half, -half, half
            native.window_follows_image = True
        return self._of(native, self._size)

    def _native(self, width: int, height: int) -> Any:
        native = c.Camera.from_buffer_copy(self._bytes)
        if self._in_pixels:  # its window is that of the top left pixel
            native.right = native.left + width * (native.right - native.left)
            native.bottom = native.top + height * (native.bottom - native.top)
        return native

    def _placed(self) -> tuple[Any, int, int]:
        if self._size is None or c.Camera.from_buffer_copy(self._bytes).fitted:
            raise ValueError("this depends on what is rendered; ask the camera of a frame")
        return self._native(*self._size), *self._size

    @property
    def view(self) -> NDArray[np.float64]:
        """From the world to the camera, as in OpenGL: x right, y up, z backward."""
        native = c.Camera.from_buffer_copy(self._bytes)
        return values.from_matrix(lib.rastra_camera_view(byref(self._placed()[0] if native.fitted else native)))

    @property
    def world_to_camera(self) -> NDArray[np.float64]:
        """As in OpenCV: x right, y down, z forward."""
        return np.diag([1.0, -1.0, -1.0, 1.0]) @ self.view

    @property
    def distortion(self) -> NDArray[np.float64]:
        """OpenCV's k1, k2, p1, p2 and k3."""
        return np.array(c.Camera.from_buffer_copy(self._bytes).distortion)

    @property
    def projection(self) -> NDArray[np.float64]:
        """OpenGL's projection matrix. A frame's camera has one."""
        native, width, height = self._placed()
        if not native.near_plane or not native.far_plane:
            raise ValueError("the near and far planes are not settled; ask the camera of a frame")
        return values.from_matrix(lib.rastra_camera_projection(byref(native), width, height))

    @property
    def K(self) -> NDArray[np.float64]:
        """OpenCV's intrinsics, with pixel centres at whole numbers. A frame's camera has them."""
        native, width, height = self._placed()
        if native.projection == _ORTHOGRAPHIC:
            raise ValueError("an orthographic camera has no intrinsics")
        p = values.from_matrix(lib.rastra_camera_projection(byref(native), width, height))
        x, y = width / 2, height / 2
        return np.array(
            [[p[0, 0] * x, -p[0, 1] * x, (1 - p[0, 2]) * x - 0.5], [0, p[1, 1] * y, (1 + p[1, 2]) * y - 0.5], [0, 0, 1]]
        )
