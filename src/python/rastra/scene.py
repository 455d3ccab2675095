"""Scenes and their objects."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from ctypes import addressof, byref
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _structs as c
from . import _values as values
from ._lock import shared
from ._native import Handle, call, encode, lib, load
from .light import Light
from .material import Material
from .mesh import Mesh
from .program import set_uniforms

_CLIPS, _CAMERAS, _VARIANTS = range(3)


@dataclass(frozen=True, eq=False)
class Info:
    """What is in a scene."""

    format: str
    triangles: int
    lines: int
    points: int
    bounds: NDArray[np.float64] | None  #: the least and the greatest corner
    animations: list[tuple[str, float]]  #: each clip's name and seconds
    cameras: list[str]
    variants: list[str]
    files: list[str]


class _Graph:
    """A scene of the C library, with all that it borrows. Its objects keep it alive."""

    def __init__(self, handle: Handle) -> None:
        self.handle = handle
        self.borrowed: dict[tuple[int, str], object] = {}  # by the object's address, and its field

    def lend(self, native: Any, field: str, owner: object, address: int | None) -> None:
        with shared.writing():
            setattr(native.style if field == "material" else native, field, address)
            self.borrowed[addressof(native), field] = owner


class Object:
    """A mesh at a place in a scene, or a group. Get one from `Scene.add` or `Scene.objects`."""

    def __init__(self, graph: _Graph, native: Any) -> None:
        self._graph, self._native = graph, native

    @property
    def name(self) -> str | None:
        """As the scene file gave it."""
        name = self._native.name
        return None if name is None else os.fsdecode(name)

    def set_pose(self, pose: ArrayLike) -> None:
        """Places it within its parent, by a 4 x 4 matrix."""
        matrix = values.matrix(pose, "pose")
        self._graph.lend(self._native, "matrix", matrix, addressof(matrix))
        with shared.writing():
            self._native.translate, self._native.scale, self._native.angle = c.Vec3(), c.Vec3(1, 1, 1), 0

    def set_material(self, material: Material | None) -> None:
        """With None it has its parent's, or those of its file."""
        if material is not None and not isinstance(material, Material):
            raise TypeError("material must be a rastra.Material")
        native = None if material is None else material._native
        self._graph.lend(self._native, "material", (material, native), None if native is None else addressof(native))

    def set_mesh(self, mesh: Mesh | None) -> None:
        """With None it shows nothing of its own."""
        if mesh is not None and not isinstance(mesh, Mesh):
            raise TypeError("mesh must be a rastra.Mesh")
        handle = None if mesh is None else mesh._handle
        self._graph.lend(self._native, "mesh", handle, None if handle is None else handle.address)


class Scene:
    """Objects and lights. A new one is the studio: lights that follow the camera, and a camera that is fitted."""

    def __init__(self, *things: Any, lights: Iterable[Light] | None = None) -> None:
        self._graph = _Graph(Handle(call(lib.rastra_scene_create), lib.rastra_scene_free))
        lib.rastra_scene_settings(self._graph.handle.address)[0] = lib.rastra_settings_studio()
        for thing in things:
            self.add(thing)
        if lights is not None:
            self.set_lights(lights)

    @classmethod
    def load(
        cls,
        source: str | os.PathLike[str] | bytes,
        *,
        name: str = "memory",
        root: str | os.PathLike[str] | None = None,
        limits: dict[str, int] | None = None,
    ) -> Scene:
        """From a scene file, or from a model, which gets the studio.

        For bytes, `name` hints at the format and says where side files are. `root` confines side files to a folder, and
        `limits` are those of the command line's --limit.
        """
        scene = cls.__new__(cls)
        scene._graph = _Graph(load("scene", source, name, root, limits))
        return scene

    def add(
        self,
        thing: Any = None,
        *,
        pose: ArrayLike | None = None,
        material: Material | None = None,
        parent: Object | None = None,
    ) -> Object:
        """Adds a Mesh, a model's path or bytes, or a trimesh object. With None it adds an empty group."""
        graph = self._graph
        if parent is not None and parent._graph is not graph:
            raise ValueError("the parent is of another scene")
        if isinstance(thing, (str, os.PathLike, bytes)):
            thing = Mesh.load(thing)
        elif hasattr(thing, "vertices") and (hasattr(thing, "visual") or hasattr(thing, "entities")):
            thing = Mesh.from_trimesh(thing)
        elif not (thing is None or isinstance(thing, Mesh) or hasattr(thing, "graph")):
            raise TypeError(f"the type {type(thing).__name__} cannot be drawn; use rastra.Mesh(vertices, faces)")
        with shared.writing():
            native = lib.rastra_scene_add_object(
                graph.handle.address, None if parent is None else byref(parent._native)
            )
        if not native:
            raise MemoryError
        added = Object(graph, native.contents)
        if pose is not None:
            added.set_pose(pose)
        added.set_material(material or getattr(thing, "_material", None))
        if hasattr(thing, "graph"):
            self._add_trimesh_scene(thing, material, added)
        else:
            added.set_mesh(thing)
        return added

    def _add_trimesh_scene(self, scene: Any, material: Material | None, group: Object) -> None:
        meshes = {name: Mesh.from_trimesh(geometry) for name, geometry in scene.geometry.items()}
        for node in scene.graph.nodes_geometry:
            pose, name = scene.graph[node]
            self.add(meshes[name], pose=pose, material=material, parent=group)

    @property
    def objects(self) -> list[Object]:
        """In the order in which they were added."""
        graph = self._graph
        found: list[Object] = []
        with shared.reading():
            while native := lib.rastra_scene_object(graph.handle.address, len(found)):
                found.append(Object(graph, native.contents))
        return found

    def set_lights(self, lights: Iterable[Light]) -> None:
        """Puts these in place of the scene's lights."""
        natives = [light._native() for light in lights]
        handle = self._graph.handle
        with shared.writing():
            lib.rastra_scene_clear_lights(handle.address)
            for native in natives:
                added = lib.rastra_scene_add_light(handle.address, 0)
                if not added:
                    raise MemoryError
                added[0] = native

    def set_time(self, seconds: float) -> None:
        """Moves everything to an instant. A model plays its first clip, unless another was chosen."""
        handle = self._graph.handle
        with shared.writing():
            lib.rastra_scene_set_time(handle.address, values.number(seconds, "the time"))

    def set_uniforms(self, uniforms: Mapping[str, Any] | None = None, /, **named: Any) -> None:
        """As `Program.set_uniforms`, for every program that was loaded with the scene."""
        graph, index = self._graph, 0
        with shared.writing():
            while program := lib.rastra_scene_program(graph.handle.address, index):
                for name, value in set_uniforms(program, {**(uniforms or {}), **named}):
                    graph.borrowed[program, name] = value
                index += 1

    def choose(
        self,
        *,
        animation: int | str | None = None,
        camera: int | str | None = None,
        variant: int | str | None = None,
        own_lights: bool = False,
    ) -> None:
        """Picks among what a loaded model brings, by number or by name. "none" undoes a choice."""
        handle = self._graph.handle
        with shared.writing():
            for kind, which in ((_CLIPS, animation), (_CAMERAS, camera), (_VARIANTS, variant)):
                if which is not None:
                    call(lib.rastra_scene_choose, handle.address, kind, encode(str(which)))
            if own_lights:
                call(lib.rastra_scene_use_model_lights, handle.address)

    def info(self) -> Info:
        """Counts and measures it."""
        handle, native = self._graph.handle, c.Info()

        def entries(kind: int) -> Iterator[tuple[str, float]]:
            entry, index = c.Entry(), 0
            while lib.rastra_scene_list(handle.address, kind, index, byref(entry)):
                yield entry.name.decode(errors="replace"), entry.seconds
                index += 1

        with shared.reading():
            call(lib.rastra_scene_info, handle.address, byref(native))
            files: list[str] = []
            while name := lib.rastra_scene_file(handle.address, len(files)):
                files.append(os.fsdecode(name))
            bounds = np.array([(corner.x, corner.y, corner.z) for corner in (native.min, native.max)])
            return Info(
                native.format.decode(errors="replace"),
                native.triangles,
                native.lines,
                native.points,
                bounds if native.has_bounds else None,
                list(entries(_CLIPS)),
                [name for name, _ in entries(_CAMERAS)],
                [name for name, _ in entries(_VARIANTS)],
                files,
            )
