"""pyrender's renderer for an OpenGL context is left out."""

from typing import Any


class Renderer:
    """Raises an error that says what to use."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        raise NotImplementedError("rastra.pyrender has no Renderer, which draws with OpenGL; use OffscreenRenderer")
