"""The scene graph."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from . import _fields as fields
from .camera import Camera
from .light import DirectionalLight, Light, PointLight, SpotLight
from .mesh import Mesh
from .node import Node


def _nodes_with(attribute: str, kind: type) -> Any:
    return property(lambda scene: {node for node in scene._parents if isinstance(getattr(node, attribute), kind)})


def _contents(attribute: str, kind: type) -> Any:
    return property(
        lambda scene: {held for node in scene._parents if isinstance(held := getattr(node, attribute), kind)}
    )


class Scene(fields.Converting, fields.Bounded):
    """Nodes, a background colour and an ambient light. The first camera that is added is the one that renders."""

    _conversions: ClassVar[dict[str, fields.Conversion]] = {
        "bg_color": fields.color(4, 1.0),
        "ambient_light": fields.color(3, 0.0),
    }

    mesh_nodes, meshes = _nodes_with("mesh", Mesh), _contents("mesh", Mesh)
    camera_nodes, cameras = _nodes_with("camera", Camera), _contents("camera", Camera)
    light_nodes, lights = _nodes_with("light", Light), _contents("light", Light)
    point_light_nodes, point_lights = _nodes_with("light", PointLight), _contents("light", PointLight)
    spot_light_nodes, spot_lights = _nodes_with("light", SpotLight), _contents("light", SpotLight)
    directional_light_nodes = _nodes_with("light", DirectionalLight)
    directional_lights = _contents("light", DirectionalLight)

    def __init__(
        self,
        nodes: Iterable[Node] | None = None,
        bg_color: Any = None,
        ambient_light: Any = None,
        name: str | None = None,
    ) -> None:
        self.name, self.bg_color, self.ambient_light = name, bg_color, ambient_light
        self._parents: dict[Node, Node | None] = {}  # each after its parent
        self._below: dict[Node, dict[Node, None]] = {}
        self._named: dict[str | None, set[Node]] = {}
        self._renamings = Node.renamings
        self._main_camera_node: Node | None = None
        given = list(nodes or ())
        children = {child for node in given for child in node.children}
        for node in given:
            if node not in children:
                self.add_node(node)

    @staticmethod
    def from_trimesh_scene(trimesh_scene: Any, bg_color: Any = None, ambient_light: Any = None) -> Scene:
        """The meshes of a trimesh Scene, each at its places."""
        scene = Scene(bg_color=bg_color, ambient_light=ambient_light)
        meshes = {name: Mesh.from_trimesh(geometry) for name, geometry in trimesh_scene.geometry.items()}
        for pose, name in map(trimesh_scene.graph.get, trimesh_scene.graph.nodes_geometry):
            scene.add(meshes[name], pose=pose)
        return scene

    @property
    def nodes(self) -> set[Node]:
        return set(self._parents)

    @property
    def main_camera_node(self) -> Node | None:
        if self._main_camera_node not in self._parents:
            self._main_camera_node = next((node for node in self._parents if node.camera is not None), None)
        return self._main_camera_node

    @main_camera_node.setter
    def main_camera_node(self, node: Node) -> None:
        self._main_camera_node = self._own(node)

    @property
    def bounds(self) -> NDArray[Any]:
        corners = [
            (pose @ (*corner, 1))[:3]
            for node, pose in self._poses().items()
            if node.mesh is not None
            for corner in itertools.product(*node.mesh.bounds.T)
        ]
        return np.array([np.min(corners, axis=0), np.max(corners, axis=0)]) if corners else np.zeros((2, 3))

    def _own(self, node: Node) -> Node:
        if node not in self._parents:
            raise ValueError("the node is not in the scene")
        return node

    def _poses(self) -> dict[Node, NDArray[np.float64]]:
        poses: dict[Node, NDArray[np.float64]] = {}
        for node, parent in self._parents.items():
            poses[node] = node._matrix if parent is None else poses[parent] @ node._matrix
        return poses

    def add(
        self,
        obj: Any,
        name: str | None = None,
        pose: Any = None,
        parent_node: Node | None = None,
        parent_name: str | None = None,
    ) -> Node:
        """Adds a mesh, a light or a camera in a new node."""
        kinds = {"mesh": Mesh, "light": Light, "camera": Camera}
        held: dict[str, Any] = {attribute: obj for attribute, kind in kinds.items() if isinstance(obj, kind)}
        if not held:
            raise TypeError(f"a Mesh, a Light or a Camera is needed, not a {type(obj).__name__}")
        if parent_node is None and parent_name is not None:
            named = set(self._nodes_named(parent_name))
            if len(named) != 1:
                raise ValueError(f"{len(named)} nodes have the name {parent_name!r}")
            parent_node = named.pop()
        node = Node(name=name, matrix=pose, **held)
        self.add_node(node, parent_node)
        return node

    def add_node(self, node: Node, parent_node: Node | None = None) -> None:
        """With its children."""
        if node in self._parents:
            raise ValueError("the node is in the scene already")
        if parent_node is not None:
            children = self._own(parent_node).children
            is_all_known = len(children) == len(self._below[parent_node])
            if is_all_known or node not in children:
                children.append(node)
        self._enter(node, parent_node)

    def _enter(self, node: Node, parent: Node | None) -> None:
        if node in self._parents:
            raise ValueError("a node cannot have two parents")
        self._parents[node], self._below[node] = parent, {}
        self._named.setdefault(node.name, set()).add(node)
        if parent is not None:
            self._below[parent][node] = None
        for child in node.children:
            self._enter(child, node)

    def _nodes_named(self, name: str | None) -> set[Node]:
        if self._renamings != Node.renamings:
            self._renamings, self._named = Node.renamings, {}
            for node in self._parents:
                self._named.setdefault(node.name, set()).add(node)
        return self._named.get(name, set())

    def has_node(self, node: Node) -> bool:
        return node in self._parents

    def get_nodes(
        self, node: Node | None = None, name: str | None = None, obj: Any = None, obj_name: str | None = None
    ) -> set[Node]:
        """Those that match all that is given."""

        def matches(each: Node) -> bool:
            held = [thing for thing in (each.mesh, each.camera, each.light) if thing is not None]
            names = [thing.name for thing in held]
            return name in (None, each.name) and obj in (None, *held) and obj_name in (None, *names)

        if node is not None:
            return {node} if node in self._parents else set()
        return set(filter(matches, self._parents if name is None else self._nodes_named(name)))

    def remove_node(self, node: Node) -> None:
        """With its children."""
        parent = self._parents[self._own(node)]
        if parent is not None:
            del self._below[parent][node]
            if parent.children and parent.children[-1] is node:
                parent.children.pop()
            elif node in parent.children:
                parent.children.remove(node)
        removed = [node]
        for each in removed:
            removed += self._below.pop(each)
            self._nodes_named(each.name).discard(each)
            del self._parents[each]

    def clear(self) -> None:
        self._parents, self._below, self._named = {}, {}, {}

    def get_pose(self, node: Node) -> NDArray[np.float64]:
        """From the node to the world."""
        parent = self._parents[self._own(node)]
        return np.asarray(node.matrix if parent is None else self.get_pose(parent) @ node._matrix)

    def set_pose(self, node: Node, pose: Any) -> None:
        """From the node to its parent."""
        self._own(node).matrix = pose
