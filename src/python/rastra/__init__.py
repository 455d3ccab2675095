"""A 3D renderer that needs no GPU, no OpenGL and no display.

import rastra
rastra.render("cow.obj", size=(512, 512)).save("cow.png")
"""

from ._native import Error, FileError, ModelWarning, ShaderError, version
from .camera import Camera
from .frame import Difference, Frame, diff
from .light import Light
from .material import Material
from .mesh import Mesh
from .program import Program
from .rendering import Renderer, debug_pixel, render, render_views
from .scene import Info, Object, Part, Scene
from .texture import Texture

__version__ = version()
__all__ = [
    "Camera",
    "Difference",
    "Error",
    "FileError",
    "Frame",
    "Info",
    "Light",
    "Material",
    "Mesh",
    "ModelWarning",
    "Object",
    "Part",
    "Program",
    "Renderer",
    "Scene",
    "ShaderError",
    "Texture",
    "debug_pixel",
    "diff",
    "render",
    "render_views",
]
