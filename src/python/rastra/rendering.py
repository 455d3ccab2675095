"""Rendering."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterable, Sequence
from ctypes import addressof, byref
from typing import Any

from numpy.typing import NDArray

from . import _settings
from . import _structs as c
from . import _values as values
from ._images import pixels_of
from ._lock import shared
from ._native import Handle, Messages, call, lib
from .camera import Camera
from .frame import Frame, image_of_planes, new_planes
from .program import Program
from .scene import Scene

_COLOR, _DEPTH = 1, 2


class Renderer:
    """Threads and memory for rendering. `render` keeps one for each thread, so make one only to choose `threads`."""

    def __init__(self, threads: int | None = None) -> None:
        messages = Messages()
        options = c.RendererOptions(
            0 if threads is None else values.whole(threads, "threads", 1, 1024), warn=messages.address
        )
        self._threads = threads
        self._state = (
            Handle(call(lib.rastra_renderer_create, byref(options)), lib.rastra_renderer_free),
            messages,
            threading.Lock(),
        )

    def _run(self, function: Any, *arguments: Any) -> Messages:
        """The caller holds the shared lock."""
        handle, messages, lock = self._state
        with lock:
            call(function, handle.address, *arguments)
        return messages

    def __reduce__(self) -> tuple[type[Renderer], tuple[int | None]]:
        return Renderer, (self._threads,)


_of_thread = threading.local()


def usual_renderer() -> Renderer:
    if not hasattr(_of_thread, "renderer"):
        _of_thread.renderer = Renderer()
    renderer: Renderer = _of_thread.renderer
    return renderer


def _screen_of(program: Program) -> Scene:
    *others, (text, name) = program._sources
    if any(other for other, _ in others):
        raise ValueError("only a fragment shader can be rendered by itself; give this program to a mesh's material")
    scene = Scene.load(text, name=os.fsdecode(name or b"fragment").removesuffix(".frag") + ".frag")
    scene.set_uniforms(program._uniforms)
    return scene


def _scene_of(what: Any, settings: dict[str, Any]) -> Scene:
    scalars = settings["scalars"] if isinstance(settings.get("scalars"), str) else None
    if isinstance(what, Program):
        return _screen_of(what)
    if isinstance(what, Scene):
        return what
    if isinstance(what, (str, os.PathLike, bytes)):
        return Scene.load(what, scalars=scalars)
    if what is None:
        raise TypeError("there is nothing to render")
    return Scene._presenting(what if isinstance(what, (list, tuple)) else [what], scalars)


def _planes_of(over: Any) -> dict[str, NDArray[Any]]:
    if isinstance(over, Frame):
        return {name: over._checked(name) for name in over._planes}
    return {"color": pixels_of(over)}


class _View:
    """One image to render, with all that its options point to."""

    def __init__(
        self, scene: int, camera: Camera | None, size: tuple[int, int] | None, settings: Any, zoom: float = 1
    ) -> None:
        if camera is not None and not isinstance(camera, Camera):
            raise TypeError("camera must be a rastra.Camera")
        self.size = size or (camera and camera._size) or (settings.width, settings.height)
        own = lib.rastra_scene_camera(scene).contents
        self.camera = c.Camera.from_buffer_copy(own) if camera is None else camera._native(*self.size)
        if self.camera.fitted and not any(bytes(self.camera.up)):
            self.camera.up = own.up
        self.camera.zoom = (self.camera.zoom or 1) * values.number(zoom, "zoom", 1e-6, 1e6)
        self.options = c.RenderOptions(*self.size, camera=addressof(self.camera), settings=addressof(settings))
        resolved = c.Camera()
        call(lib.rastra_scene_resolve_camera, scene, byref(self.options), byref(resolved))
        self.resolved = Camera._of(resolved, self.size)
        self.options.camera = addressof(resolved)
        self.camera = resolved
        self.planes: dict[str, NDArray[Any]] = {}

    def allocate(self, outputs: Sequence[str], kept: dict[str, NDArray[Any]]) -> None:
        self.planes = new_planes(outputs, *self.size)
        if not kept:
            return
        self.options.kept_planes = _COLOR | (_DEPTH if "depth" in kept else 0)
        for plane in self.planes.values():
            plane.fill(0)
        self.planes.update({name: plane.copy() for name, plane in kept.items()})


def render_views(
    what: Any,
    cameras: Iterable[Camera | None],
    *,
    size: int | Sequence[int] | None = None,
    outputs: Sequence[str] = ("color",),
    over: Any = None,
    time: float | None = None,
    renderer: Renderer | None = None,
    **settings: Any,
) -> list[Frame]:
    """As `render`, for many cameras at once. Each core takes whole views, which is faster for small images."""
    scene, cameras, renderer = _scene_of(what, settings), list(cameras), renderer or usual_renderer()
    kept = {} if over is None else _planes_of(over)
    fixed_size = None if size is None else values.size_of(size)
    if kept:
        size_of_kept = values.size_of(kept["color"].shape[1::-1])
        if fixed_size not in (None, size_of_kept):
            raise ValueError(f"the image to draw over has the size {size_of_kept}, not {fixed_size}")
        fixed_size = size_of_kept
    handle = scene._graph.handle
    with shared.reading(), scene._graph.clock.reading() if time is None else scene._graph.clock.writing():
        if time is not None:
            lib.rastra_scene_set_time(handle.address, values.number(time, "time"))
            scene._graph.record("set_time", None, time)
        native_settings = c.Settings.from_buffer_copy(lib.rastra_scene_settings(handle.address).contents)
        borrowed = _settings.apply(native_settings, settings)
        views = [
            _View(handle.address, camera, fixed_size, native_settings, settings.get("zoom", 1)) for camera in cameras
        ]
        for view in views:
            view.allocate(outputs, kept)
        options = (c.RenderOptions * len(views))(*(view.options for view in views))
        targets = (c.Image * len(views))(*(image_of_planes(view.planes) for view in views))
        messages = renderer._run(lib.rastra_render_views, handle.address, options, targets, len(views))
        del borrowed
    messages.issue()
    return [Frame(view.planes, view.resolved) for view in views]


def render(
    what: Any,
    *,
    camera: Camera | None = None,
    size: int | Sequence[int] | None = None,
    outputs: Sequence[str] = ("color",),
    over: Any = None,
    time: float | None = None,
    renderer: Renderer | None = None,
    **settings: Any,
) -> Frame:
    """Renders a Scene, a Mesh, a trimesh object, a list of those, a Program, or the path or the bytes of a file.

    `size` is the width and the height. `outputs` names the planes of the frame: "color", "depth", "normals", "ids",
    "positions", "barycentrics" and "objects". `over` is an image to draw over, or a frame, whose depth then hides what
    is behind it. `time` moves the scene to that instant.

    The settings hold for this call. They are quality, samples, wireframe, polygon_mode, zoom, background (a colour or
    "transparent"), shading, color, ambient, environment, environment_rotation, exposure, cull, point_size, line_width,
    eye_dome, fog (a mapping, as in a scene file), program (for every object), mouse (as shares of the image, from its
    top left), and the switches shadows, occlusion, ground, outlines, edges, grid, axes, two_sided, linear and
    dimensions. A figure also takes sections, labels, scalars, colormap, range, legend, nan_color and title.
    """
    return render_views(
        what, [camera], size=size, outputs=outputs, over=over, time=time, renderer=renderer, **settings
    )[0]


def debug_pixel(
    what: Any, x: int, y: int, *, camera: Camera | None = None, size: int | Sequence[int] | None = None, **settings: Any
) -> str:
    """What the fragment shaders read, assign and give at one pixel of that render, as text."""
    scene, lines = _scene_of(what, settings), Messages()
    pixel = [values.whole(each, "a pixel's place", 0, values.LARGEST_SIDE) for each in (x, y)]
    address = scene._graph.handle.address
    with shared.reading(), scene._graph.clock.reading():
        native_settings = c.Settings.from_buffer_copy(lib.rastra_scene_settings(address).contents)
        borrowed = _settings.apply(native_settings, settings)
        view = _View(address, camera, None if size is None else values.size_of(size), native_settings)
        usual_renderer()._run(lib.rastra_debug_pixel, address, byref(view.options), *pixel, lines.address, None)
        del borrowed
    return "\n".join(lines.take())
