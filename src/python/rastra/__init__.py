"""A 3D renderer that needs no GPU, no OpenGL and no display.

import rastra
rastra.render("cow.obj", size=(512, 512)).save("cow.png")
"""

from ._native import Error, FileError, ModelWarning, version
from .camera import Camera
from .frame import Difference, Frame, diff
from .light import Light
from .material import Material, Texture
from .mesh import Mesh
from .rendering import Renderer, render, render_views
from .scene import Info, Object, Scene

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
    "Renderer",
    "Scene",
    "Texture",
    "diff",
    "render",
    "render_views",
]
