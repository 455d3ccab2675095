"""pyrender's renderer for an OpenGL context is left out."""

from typing import Any

NO_SHADER_CACHE = (
    "rastra.pyrender has no OpenGL renderer whose shaders could be replaced. For normals, use "
    'rastra.render(..., outputs=("normals",)); for GLSL of your own, use rastra.Program'
)


class Renderer:
    """Raises an error that says what to use."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        raise NotImplementedError("rastra.pyrender has no Renderer, which draws with OpenGL; use OffscreenRenderer")
