"""A pyrender scene as a frame of the C library."""

from __future__ import annotations

import math
from ctypes import addressof, byref
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _structs as c
from .._native import call, lib
from ..light import DIRECTIONAL, POINT, SPOT
from ._mesh_cache import MeshCache
from .constants import MAX_N_LIGHTS, SHADOW_TEX_SZ, RenderFlags
from .light import DirectionalLight, SpotLight
from .material import MetallicRoughnessMaterial
from .node import Node
from .primitive import Primitive

# Values of the enums of rastra.h.
_COOK_TORRANCE = 3
_OPAQUE, _BLEND = 1, 3
_VERTEX_COLORS_MULTIPLY = 6
_FLAT, _UNLIT = 1, 4
_CULL_NONE, _CULL_BACK, _CULL_FRONT = 1, 2, 3
_WIREFRAME = 2

_MAPS = {
    "baseColorTexture": "texture",
    "emissiveTexture": "emission_map",
    "normalTexture": "normal_map",
    "occlusionTexture": "occlusion_map",
    "metallicRoughnessTexture": "metallic_roughness_map",
}
_SHADOW_FLAGS = {
    POINT: RenderFlags.SHADOWS_POINT,
    DIRECTIONAL: RenderFlags.SHADOWS_DIRECTIONAL,
    SPOT: RenderFlags.SHADOWS_SPOT,
}
UNSHADED = RenderFlags.DEPTH_ONLY | RenderFlags.SEG | RenderFlags.FLAT


def _matrix(values: Any) -> Any:
    return c.Matrix.from_buffer_copy(np.asarray(values, dtype=np.float64).reshape(4, 4).tobytes())


def _determinant(m: list[float]) -> float:
    """Of a 4 x 4 matrix's upper left 3 x 3."""
    return (
        m[0] * (m[5] * m[10] - m[6] * m[9]) + m[1] * (m[6] * m[8] - m[4] * m[10]) + m[2] * (m[4] * m[9] - m[5] * m[8])
    )


def _inverse(pose: NDArray[np.float64]) -> Any:
    """By cofactors. NumPy's own takes a twentieth of a small frame."""
    m = pose.ravel().tolist()
    determinant = _determinant(m)
    if not determinant:
        raise ValueError("the camera's pose has no inverse")
    inverse: list[float] = []
    for a, b in ((1, 2), (2, 0), (0, 1)):
        x, y, z = ((m[i + a] * m[j + b] - m[i + b] * m[j + a]) / determinant for i, j in ((4, 8), (8, 0), (0, 4)))
        inverse += x, y, z, -(x * m[3] + y * m[7] + z * m[11])
    return c.Matrix((*inverse, 0, 0, 0, 1))


def _light(light: Any, pose: NDArray[np.float64], flags: int) -> Any:
    kind = DIRECTIONAL if isinstance(light, DirectionalLight) else SPOT if isinstance(light, SpotLight) else POINT
    native = lib.rastra_light_default(kind)
    backward, position = pose[:3, 2:].T.tolist()
    native.position, native.direction = tuple(position), tuple(-x for x in backward)
    native.diffuse = tuple(x * light.intensity / math.pi for x in light.color.tolist())
    native.attenuation = 0, 0, 1
    native.casts_shadow = bool(flags & _SHADOW_FLAGS[kind])
    if kind == SPOT:
        native.cutoff = math.degrees(light.outerConeAngle)
        native.penumbra = math.degrees(light.outerConeAngle - light.innerConeAngle)
    return native


def _nearest_of_each_kind(lights: list[Any], places: list[NDArray[np.float64]]) -> list[Any]:
    """pyrender takes those nearest to each mesh. Here they are the same for all."""
    if len(lights) <= MAX_N_LIGHTS or not places:
        return lights
    middle = np.mean(places, axis=0)[:3, 3]
    lights.sort(key=lambda light: math.dist((light.position.x, light.position.y, light.position.z), middle))
    return [light for kind in _SHADOW_FLAGS for light in [each for each in lights if each.type == kind][:MAX_N_LIGHTS]]


def _may_be_clear(primitive: Primitive) -> bool:
    faintest, texture = 1 / 255, primitive.material.baseColorTexture
    alpha = primitive.material.baseColorFactor[3] * (
        1 if primitive.color_0 is None else primitive.color_0[:, 3].min(initial=1)
    )
    return bool(alpha < faintest or (texture is not None and texture.is_transparent(faintest / alpha)))


class NativeFrame:
    """`native` is a rastra_frame, which borrows from this and from the cache."""

    def __init__(
        self,
        scene: Any,
        size: tuple[int, int],
        point_size: float,
        flags: int,
        colors: dict[Node, Any],
        cache: MeshCache,
    ) -> None:
        camera_node = scene.main_camera_node
        if camera_node is None:
            raise ValueError("the scene needs a camera")
        poses = scene._poses()
        self._flags = flags
        self._borrowed: list[object] = []
        self._blended: list[Any] = []
        self.may_hide_clear_surface = False
        self.camera = camera_node.camera
        self.projection = np.asarray(self.camera.get_projection_matrix(width=size[0], height=size[1]), dtype=np.float64)
        self.native = c.Frame()
        call(
            lib.rastra_camera_from_matrices,
            byref(self.native.camera),
            byref(_inverse(poses[camera_node])),
            byref(_matrix(self.projection)),
        )

        shown = [node for node in poses if node.mesh is not None and node.mesh.is_visible]
        cache.keep_only(primitive for node in shown for primitive in node.mesh.primitives)
        draws = []
        for node in shown:
            for primitive in node.mesh.primitives if not flags & RenderFlags.SEG or node in colors else ():
                style = self._style(primitive, colors.get(node))
                for pose in (poses[node],) if primitive.poses is None else poses[node] @ primitive.poses:
                    draws.append(self._draw(cache.address_of(primitive), pose, style))
        lit = [] if flags & UNSHADED else [node for node in poses if node.light is not None]
        lights = _nearest_of_each_kind(
            [_light(node.light, poses[node], flags) for node in lit], [poses[node] for node in shown]
        )

        self.settings = self._settings(scene, size, point_size)
        self._arrays = (c.Draw * len(draws))(*draws), (c.Light * len(lights))(*lights)
        self.native.settings = addressof(self.settings)
        self.native.draws, self.native.lights = map(addressof, self._arrays)
        self.native.draw_count, self.native.light_count = len(draws), len(lights)

    def _settings(self, scene: Any, size: tuple[int, int], point_size: float) -> Any:
        settings = lib.rastra_settings_default()
        settings.width, settings.height = size
        settings.samples = 1 if self._flags & (RenderFlags.SEG | RenderFlags.DEPTH_ONLY) else 4
        settings.ambient = tuple(scene.ambient_light.tolist())
        settings.style.point_size = point_size
        settings.shadows = bool(self._flags & RenderFlags.SHADOWS_ALL and not self._flags & UNSHADED)
        settings.shadow_size, settings.shadow_softness = SHADOW_TEX_SZ, 0.2
        if not self._flags & RenderFlags.SEG:
            *background, alpha = scene.bg_color.tolist()
            settings.background = tuple(background)
            settings.transparent_background = bool(self._flags & RenderFlags.RGBA) and alpha < 1
        return settings

    def _material(self, primitive: Primitive, color: Any) -> Any:
        native, source = lib.rastra_material_default(), primitive.material
        native.alpha_mode = _OPAQUE
        self._borrowed.append(native)
        if self._flags & RenderFlags.SEG:  # unlit shading would show the mesh's own colours, so it glows in the dark
            native.ambient = native.diffuse = 0, 0, 0
            native.emission = tuple((np.resize(color, 3) / 255).tolist())
        if self._flags & (RenderFlags.SEG | RenderFlags.DEPTH_ONLY):
            return native
        if not isinstance(source, MetallicRoughnessMaterial):
            raise NotImplementedError("rastra.pyrender draws only MetallicRoughnessMaterial")
        *diffuse, native.opacity = source.baseColorFactor.tolist()
        native.model, native.diffuse, native.vertex_color = _COOK_TORRANCE, tuple(diffuse), _VERTEX_COLORS_MULTIPLY
        native.metallic, native.roughness = source.metallicFactor, source.roughnessFactor
        native.emission = tuple(x * x for x in source.emissiveFactor.tolist())  # pyrender applies it twice
        native.alpha_mode = _BLEND if source.alphaMode == "BLEND" else _OPAQUE
        if source.alphaMode == "BLEND":
            self._blended.append(native)
            self.may_hide_clear_surface |= _may_be_clear(primitive)
        native.faces_viewer = primitive.normals is None
        for attribute, field in _MAPS.items():
            texture = getattr(source, attribute)
            if texture is not None and primitive.texcoord_0 is not None:
                found, owner = texture._map(attribute == "metallicRoughnessTexture")
                setattr(native, field, found)
                self._borrowed.append(owner)
        return native

    def make_opaque(self) -> None:
        """For the depth, which in OpenGL even a surface that cannot be seen has."""
        for material in self._blended:
            material.alpha_mode = _OPAQUE

    def _style(self, primitive: Primitive, color: Any) -> Any:
        flags, source = self._flags, primitive.material
        style = c.Style(
            addressof(self._material(primitive, color)),
            _FLAT if flags & RenderFlags.SEG else _UNLIT if flags & UNSHADED else 0,
            _CULL_BACK,
        )
        if flags & (RenderFlags.SEG | RenderFlags.DEPTH_ONLY):
            return style  # pyrender heeds no material then
        if source.doubleSided or flags & RenderFlags.SKIP_CULL_FACES:
            style.cull = _CULL_NONE
        if flags & RenderFlags.ALL_WIREFRAME or bool(source.wireframe) != bool(flags & RenderFlags.FLIP_WIREFRAME):
            style.polygon_mode = _WIREFRAME
        return style

    def _draw(self, mesh: int, pose: NDArray[Any], style: Any) -> Any:
        draw = c.Draw(mesh, _matrix(pose), style)
        numbers = draw.matrix.m[:]
        if not math.isfinite(sum(numbers)):
            raise ValueError("a pose is not finite")
        # In OpenGL a mirror image has its other side in front.
        if style.cull == _CULL_BACK and (_determinant(numbers) < 0) != self.native.camera.mirrored:
            draw.style.cull = _CULL_FRONT
        return draw
