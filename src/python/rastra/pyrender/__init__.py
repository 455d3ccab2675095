"""pyrender's offscreen interface, drawn by Rastra.

import rastra.pyrender as pyrender
"""

from .camera import Camera, IntrinsicsCamera, OrthographicCamera, PerspectiveCamera
from .constants import GLTF, RenderFlags, TextAlign
from .light import DirectionalLight, Light, PointLight, SpotLight
from .material import Material, MetallicRoughnessMaterial
from .mesh import Mesh
from .node import Node
from .offscreen import OffscreenRenderer
from .primitive import Primitive
from .renderer import NO_SHADER_CACHE, Renderer
from .sampler import Sampler
from .scene import Scene
from .texture import Texture
from .viewer import Viewer

#: The release of pyrender whose behaviour this follows.
__version__ = "0.1.45"
__all__ = [
    "GLTF",
    "Camera",
    "DirectionalLight",
    "IntrinsicsCamera",
    "Light",
    "Material",
    "Mesh",
    "MetallicRoughnessMaterial",
    "Node",
    "OffscreenRenderer",
    "OrthographicCamera",
    "PerspectiveCamera",
    "PointLight",
    "Primitive",
    "RenderFlags",
    "Renderer",
    "Sampler",
    "Scene",
    "SpotLight",
    "TextAlign",
    "Texture",
    "Viewer",
]


def __getattr__(name: str) -> object:
    raise AttributeError(NO_SHADER_CACHE if name == "shader_program" else f"rastra.pyrender has no {name!r}")
