"""pyrender's window is left out."""

from typing import Any


class Viewer:
    """Raises an error that says what to use."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        raise NotImplementedError("rastra.pyrender has no Viewer; use OffscreenRenderer, or the command 'rastra view'")
