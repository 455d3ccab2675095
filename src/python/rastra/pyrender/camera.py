"""Cameras. One looks down its node's -Z, with +Y up."""

from __future__ import annotations

import math
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ._fields import Conversion, Converting, optional, positive, within
from .constants import DEFAULT_Z_FAR, DEFAULT_Z_NEAR


class Camera(Converting):
    """A subclass may return any matrix from `get_projection_matrix`."""

    _conversions: ClassVar[dict[str, Conversion]] = {
        "znear": within("znear", 0, np.inf),
        "zfar": optional(positive("zfar")),
    }

    def __init__(
        self, znear: float = DEFAULT_Z_NEAR, zfar: float | None = DEFAULT_Z_FAR, name: str | None = None
    ) -> None:
        self.name, self.znear, self.zfar = name, znear, zfar
        if self.zfar is not None and self.zfar <= self.znear:
            raise ValueError("zfar must be greater than znear")

    def get_projection_matrix(self, width: Any = None, height: Any = None) -> NDArray[np.float64]:
        """OpenGL's projection matrix, for an image of that size."""
        raise NotImplementedError("a subclass of Camera must have get_projection_matrix")

    def _perspective(
        self, x_scale: float, y_scale: float, x_shift: float = 0, y_shift: float = 0
    ) -> NDArray[np.float64]:
        ratio = 0 if self.zfar is None else self.znear / self.zfar
        depth = [0, 0, (ratio + 1) / (ratio - 1), 2 * self.znear / (ratio - 1)]
        return np.array([[x_scale, 0, x_shift, 0], [0, y_scale, y_shift, 0], depth, [0, 0, -1, 0]], dtype=np.float64)


class PerspectiveCamera(Camera):
    """`yfov` is in radians. With no `zfar` it sees without end, and with no `aspectRatio` it has the image's."""

    _conversions: ClassVar[dict[str, Conversion]] = {
        **Camera._conversions,
        "yfov": positive("yfov"),
        "aspectRatio": optional(positive("aspectRatio")),
    }

    def __init__(
        self,
        yfov: float,
        znear: float = DEFAULT_Z_NEAR,
        zfar: float | None = None,
        aspectRatio: float | None = None,
        name: str | None = None,
    ) -> None:
        super().__init__(znear, zfar, name)
        self.yfov, self.aspectRatio = yfov, aspectRatio

    def get_projection_matrix(self, width: Any = None, height: Any = None) -> NDArray[np.float64]:
        if self.aspectRatio is None and (width is None or height is None):
            raise ValueError("the camera needs an aspectRatio, or the size of the image")
        scale = 1 / math.tan(self.yfov / 2)
        return self._perspective(scale / (self.aspectRatio or width / height), scale)


class OrthographicCamera(Camera):
    """`ymag` is half of the height that it shows. In an image, the width follows from that and `xmag` is not used."""

    _conversions: ClassVar[dict[str, Conversion]] = {name: positive(name) for name in ("xmag", "ymag", "znear", "zfar")}

    def __init__(
        self,
        xmag: float,
        ymag: float,
        znear: float = DEFAULT_Z_NEAR,
        zfar: float = DEFAULT_Z_FAR,
        name: str | None = None,
    ) -> None:
        super().__init__(znear, zfar, name)
        self.xmag, self.ymag = xmag, ymag

    def get_projection_matrix(self, width: Any = None, height: Any = None) -> NDArray[np.float64]:
        half_width = self.xmag if width is None or height is None else self.ymag * width / height
        span = self.znear - (self.zfar or DEFAULT_Z_FAR)
        matrix = np.diag([1 / half_width, 1 / self.ymag, 2 / span, 1])
        matrix[2, 3] = 2 * self.znear / span - 1
        return matrix


class IntrinsicsCamera(Camera):
    """Focal lengths and the principal point in pixels, with the first pixel's centre at (0.5, 0.5)."""

    _conversions: ClassVar[dict[str, Conversion]] = {
        **Camera._conversions,
        **dict.fromkeys(("fx", "fy", "cx", "cy"), float),
    }

    def __init__(
        self,
        fx: float,
        fy: float,
        cx: float,
        cy: float,
        znear: float = DEFAULT_Z_NEAR,
        zfar: float | None = DEFAULT_Z_FAR,
        name: str | None = None,
    ) -> None:
        super().__init__(znear, zfar, name)
        self.fx, self.fy, self.cx, self.cy = fx, fy, cx, cy

    def get_projection_matrix(self, width: Any = None, height: Any = None) -> NDArray[np.float64]:
        x, y = width / 2, height / 2
        return self._perspective(self.fx / x, self.fy / y, 1 - self.cx / x, self.cy / y - 1)
