"""Scenes and their objects."""

from __future__ import annotations

import bisect
import os
from collections.abc import Iterable, Iterator, Mapping
from ctypes import addressof, byref
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _structs as c
from . import _values as values
from ._lock import ReadersAndWriter, shared
from ._native import Handle, Source, call, encode, lib
from .light import Light
from .material import Material
from .mesh import Mesh
from .program import set_uniforms

_CLIPS, _CAMERAS, _VARIANTS, _SCALARS = 0, 1, 2, 7
_SCALARS_OF_MESH = 1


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
    unit: str | None = None  #: of length, such as "mm"
    scalars: list[str] = field(default_factory=list)  #: what a load can choose to colour by


class Part(NamedTuple):
    """What a number in a frame's `ids` stands for."""

    object: int  #: as in a frame's `objects`
    object_name: str
    name: str  #: in its model


class _Graph:
    """A scene of the C library, with all that it borrows. Its objects keep it alive."""

    def __init__(self, source: Source | None) -> None:
        self.handle = source.load("scene") if source else Handle(call(lib.rastra_scene_create), lib.rastra_scene_free)
        self.source = source and source.kept()
        self.clock = ReadersAndWriter()  # a render at another time moves this scene alone
        self.removed: set[int] = set()
        self.groups: set[int] = set()
        self.parents: dict[int, int | None] = {}  # of the objects that were added here, by id
        self.changes: dict[object, tuple[str, int | None, tuple[Any, ...]]] = {}  # to make again after pickling
        self.borrowed: dict[tuple[int, str], object] = {}  # by the object's address, and its field

    def record(self, method: str, object_id: int | None, *arguments: Any, key: object = None) -> None:
        """A later call with the same key takes the place of an earlier one."""
        key = method, object_id, key
        self.changes.pop(key, None)
        self.changes[key] = method, object_id, arguments

    def count_objects(self) -> int:
        low, high = 0, 1
        while lib.rastra_scene_object(self.handle.address, high - 1):
            low, high = high, 2 * high
        return bisect.bisect(
            range(high), False, low, key=lambda index: not lib.rastra_scene_object(self.handle.address, index)
        )

    def lend(self, native: Any, name: str, owner: object, address: int | None) -> None:
        with shared.writing():
            setattr(native.style if name == "material" else native, name, address)
            self.borrowed[addressof(native), name] = owner


class Object:
    """A mesh at a place in a scene, or a group. Get one from `Scene.add` or `Scene.objects`."""

    def __init__(self, graph: _Graph, number: int) -> None:
        self._graph, self._native = graph, lib.rastra_scene_object(graph.handle.address, number - 1).contents
        #: Its number in a frame's `objects`, from 1, which never changes.
        self.id = number

    def remove(self) -> None:
        """Takes it out of its scene, with all under it. The others keep their ids."""
        graph = self._graph
        with shared.writing():
            lib.rastra_scene_remove_object(graph.handle.address, byref(self._native))
            gone = {self.id}
            for later in range(self.id + 1, graph.count_objects() + 1) if self.id in graph.groups else ():
                if graph.parents.get(later) in gone:
                    gone.add(later)
            for number in gone:
                graph.borrowed.pop((addressof(Object(graph, number)._native), "mesh"), None)
                graph.changes.pop(("set_mesh", number, None), None)
            graph.removed |= gone
        graph.record("remove", self.id)

    @property
    def name(self) -> str | None:
        """As the scene file gave it."""
        name = self._native.name
        return None if name is None else os.fsdecode(name)

    def set_pose(self, pose: ArrayLike) -> None:
        """Places it within its parent, by a 4 x 4 matrix."""
        matrix = values.matrix(pose, "pose")
        self._graph.record("set_pose", self.id, values.from_matrix(matrix))
        self._graph.lend(self._native, "matrix", matrix, addressof(matrix))
        with shared.writing():
            self._native.translate, self._native.scale, self._native.angle = c.Vec3(), c.Vec3(1, 1, 1), 0

    def set_material(self, material: Material | None) -> None:
        """With None it has its parent's, or those of its file."""
        if material is not None and not isinstance(material, Material):
            raise TypeError("material must be a rastra.Material")
        native = None if material is None else material._native
        self._graph.record("set_material", self.id, material)
        self._graph.lend(self._native, "material", (material, native), None if native is None else addressof(native))

    def set_mesh(self, mesh: Mesh | None) -> None:
        """With None it shows nothing of its own."""
        if mesh is not None and not isinstance(mesh, Mesh):
            raise TypeError("mesh must be a rastra.Mesh")
        handle = None if mesh is None else mesh._handle
        self._graph.record("set_mesh", self.id, mesh)
        self._graph.lend(self._native, "mesh", handle, None if handle is None else handle.address)
        if mesh is not None and mesh._has_scalars:
            scalars = lib.rastra_scene_settings(self._graph.handle.address).contents.scalars
            scalars.source = scalars.source or _SCALARS_OF_MESH


class Scene:
    """Objects and lights. A new one is the studio: lights that follow the camera, and a camera that is fitted."""

    def __init__(self, *things: Any, lights: Iterable[Light] | None = None) -> None:
        self._graph = _Graph(None)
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
        scalars: str | None = None,
        scene: int | str | None = None,
    ) -> Scene:
        """From a scene file, or from a model, which gets the studio.

        For bytes, `name` hints at the format and says where side files are. `root` confines side files to a folder, and
        `limits` are those of the command line's --limit. `scalars` names a property to colour by, and `scene` picks
        one of a file's scenes or plates.
        """
        loaded = cls.__new__(cls)
        loaded._graph = _Graph(Source(source, name, root, limits, scalars, scene))
        return loaded

    @classmethod
    def _presenting(cls, things: Iterable[Any], scalars: str | None) -> Scene:
        """Each looks as it would by itself."""
        scene = cls()
        address = scene._graph.handle.address
        for thing in things:
            if isinstance(thing, (str, os.PathLike)):
                with Source(thing, scalars=scalars).options() as options:
                    call(lib.rastra_scene_add_model, address, encode(thing), options)
            else:
                scene.add(thing)
        lib.rastra_scene_present(address)
        return scene

    def __getstate__(self) -> tuple[Source | None, list[Any]]:
        return self._graph.source, list(self._graph.changes.values())

    def __setstate__(self, state: tuple[Source | None, list[Any]]) -> None:
        """Its file is read again, and its changes are made again."""
        source, changes = state
        self._graph = _Graph(source) if source else Scene()._graph
        for method, number, arguments in changes:
            getattr(self if number is None else Object(self._graph, number), method)(*arguments)

    def _add_object(self, parent: int | None) -> Object:
        graph = self._graph
        with shared.writing():
            if not lib.rastra_scene_add_object(
                graph.handle.address, None if parent is None else byref(Object(graph, parent)._native)
            ):
                raise MemoryError
            number = next(reversed(graph.parents), None)
            number = (
                graph.count_objects()
                if number is None or lib.rastra_scene_object(graph.handle.address, number + 1)
                else number + 1
            )
            graph.parents[number] = parent
            graph.groups.add(parent or 0)
            graph.record("_add_object", None, parent, key=number)
        return Object(graph, number)

    def remove(self, thing: Object) -> None:
        """As `Object.remove`."""
        if thing._graph is not self._graph:
            raise ValueError("the object is of another scene")
        thing.remove()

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
        added = self._add_object(None if parent is None else parent.id)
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
        with shared.reading():
            return [
                Object(graph, number) for number in range(1, graph.count_objects() + 1) if number not in graph.removed
            ]

    @property
    def parts(self) -> dict[int, Part]:
        """By the numbers in a frame's `ids`, as the scene now is."""
        address = self._graph.handle.address
        with shared.reading():
            natives = (c.Part * lib.rastra_scene_parts(address, None, 0))()
            lib.rastra_scene_parts(address, natives, len(natives))
            return {
                number: Part(each.object, os.fsdecode(each.object_name), os.fsdecode(each.name))
                for number, each in enumerate(natives, 1)
            }

    def set_lights(self, lights: Iterable[Light]) -> None:
        """Puts these in place of the scene's lights."""
        lights = list(lights)
        natives = [light._native() for light in lights]
        self._graph.record("set_lights", None, lights)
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
        self._graph.record("set_time", None, seconds)

    def set_uniforms(self, uniforms: Mapping[str, Any] | None = None, /, **named: Any) -> None:
        """As `Program.set_uniforms`, for every program that was loaded with the scene."""
        graph, index = self._graph, 0
        with shared.writing():
            while program := lib.rastra_scene_program(graph.handle.address, index):
                for name, value in set_uniforms(program, {**(uniforms or {}), **named}):
                    graph.borrowed[program, name] = value
                index += 1
        for name, value in {**(uniforms or {}), **named}.items():
            graph.record("set_uniforms", None, {name: value}, key=name)

    def choose(
        self,
        *,
        animation: int | str | None = None,
        camera: int | str | None = None,
        variant: int | str | None = None,
        own_lights: bool = False,
    ) -> None:
        """Picks among what a loaded model brings, by number or by name. "none" undoes a choice."""
        for kind, which in ((_CLIPS, animation), (_CAMERAS, camera), (_VARIANTS, variant)):
            if which is not None:
                self._choose(kind, str(which))
        if own_lights:
            self._choose(None, "")

    def _choose(self, kind: int | None, which: str) -> None:
        """With no kind, it takes the model's lights."""
        address = self._graph.handle.address
        with shared.writing():
            if kind is None:
                call(lib.rastra_scene_use_model_lights, address)
            else:
                call(lib.rastra_scene_choose, address, kind, encode(which))
        self._graph.record("_choose", None, kind, which, key=kind)

    def info(self) -> Info:
        """Counts and measures it."""
        handle, native = self._graph.handle, c.Info()

        def entries(kind: int) -> Iterator[tuple[str, float]]:
            entry, index = c.Entry(), 0
            while lib.rastra_scene_list(handle.address, kind, index, byref(entry)):
                yield entry.name.decode(errors="replace"), entry.seconds
                index += 1

        with shared.reading(), self._graph.clock.reading():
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
                native.unit and native.unit.decode(),
                [name for name, _ in entries(_SCALARS)],
            )
