"""Rendering to arrays."""

from __future__ import annotations

import threading
from ctypes import byref
from typing import Any, ClassVar, NoReturn

import numpy as np
from numpy.typing import NDArray

from .._lock import shared
from .._native import lib
from .._values import size_of
from ..frame import image_of_planes, new_planes
from ..rendering import usual_renderer
from ._fields import Conversion, Converting, within
from ._mesh_cache import MeshCache
from ._translation import NativeFrame
from .constants import RenderFlags
from .node import Node
from .renderer import NO_SHADER_CACHE
from .scene import Scene


def _depth_as_pyrender(depth: NDArray[np.float32], frame: NativeFrame) -> NDArray[np.float32]:
    """pyrender undoes every projection as if it were a perspective one, and scripts have come to correct for that."""
    (z_slope, z), (w_slope, w) = frame.projection[2:, 2:].tolist()
    near, far = frame.camera.znear, frame.camera.zfar
    ratio = 0 if far is None else near / far
    if abs(z_slope * (ratio - 1) - ratio - 1) + abs(z * (ratio - 1) - 2 * near) + abs(w_slope + 1) + abs(w) < 1e-9:
        return depth
    drawn = depth != 0
    distance = depth[drawn].astype(np.float64)
    normalized = (z - z_slope * distance) / (w - w_slope * distance)
    depth[drawn] = 2 * near / np.maximum(1 + ratio - normalized * (1 - ratio), 1e-30)
    return depth


def _lay_over_background(color: NDArray[np.uint8], background: NDArray[np.float32]) -> None:
    """A background that is not opaque keeps its colour all the same, and edges are mixed with that."""
    levels = background.clip(0, 1) * 255
    alpha = color[:, :, 3]
    partial = np.nonzero(alpha + np.uint8(1) > 1)  # 255 wraps round to 0
    edges = color[partial].astype(np.float32)
    share = edges[:, 3:] / 255
    edges[:, 3] = 255
    words = color.view(np.uint32)[:, :, 0]
    np.copyto(words, (levels + 0.5).astype(np.uint8).view(np.uint32)[0], where=alpha == 0)
    color[partial] = edges * share + levels * (1 - share) + 0.5


class OffscreenRenderer(Converting):
    """It needs no display and no context, and any number may be in use at once."""

    _conversions: ClassVar[dict[str, Conversion]] = {
        "viewport_width": int,
        "viewport_height": int,
        "point_size": within("point_size", 0, 1024),
    }

    def __init__(self, viewport_width: int, viewport_height: int, point_size: float = 1.0) -> None:
        self.viewport_width, self.viewport_height, self.point_size = viewport_width, viewport_height, point_size
        self.delete()

    def render(self, scene: Scene, flags: int = RenderFlags.NONE, seg_node_map: dict[Node, Any] | None = None) -> Any:
        """Returns the colour, H x W x 3 or with RGBA x 4, and the depth; with DEPTH_ONLY, only the depth."""
        if flags & (RenderFlags.VERTEX_NORMALS | RenderFlags.FACE_NORMALS):
            raise NotImplementedError(
                "rastra.pyrender does not draw normals as lines; rastra.render gives them as an array"
            )
        size = size_of((self.viewport_width, self.viewport_height))
        planes = new_planes(("depth",), *size)
        cache, lock = self._state
        with shared.reading(), lock:
            frame = NativeFrame(scene, size, self.point_size, flags, seg_node_map or {}, cache)
            usual_renderer()._run(lib.rastra_render_frame, byref(frame.native), byref(image_of_planes(planes)))
            if frame.may_hide_clear_surface:
                frame.make_opaque()
                only_depth = {**planes, "color": np.empty_like(planes["color"])}
                usual_renderer()._run(lib.rastra_render_frame, byref(frame.native), byref(image_of_planes(only_depth)))
        color, depth = planes["color"], _depth_as_pyrender(planes["depth"], frame)
        if flags & RenderFlags.DEPTH_ONLY:
            return depth
        if frame.settings.transparent_background:
            _lay_over_background(color, scene.bg_color)
        return color if flags & RenderFlags.RGBA else color[:, :, :3], depth

    def delete(self) -> None:
        """Frees the meshes that it holds."""
        self._state = MeshCache(), threading.Lock()

    @property
    def _renderer(self) -> NoReturn:
        raise AttributeError(NO_SHADER_CACHE)
