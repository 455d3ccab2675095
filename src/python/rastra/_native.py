"""The C library: loading it, calling it, and owning what it makes. A call lets go of the GIL."""

from __future__ import annotations

import ctypes
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import POINTER, byref, c_bool, c_char_p, c_double, c_int, c_size_t, c_void_p
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

from . import _structs as c


class Error(Exception):
    """The base of the errors that the renderer reports."""


class FileError(Error):
    """A file could not be read or written, is damaged, or is past a limit."""


class ShaderError(FileError):
    """GLSL that does not compile or link. The message shows the line."""


class ArgumentError(Error, ValueError):
    """A value that the renderer cannot work with."""


class ModelWarning(UserWarning):
    """Something in a file was left out of the picture."""


def _load() -> ctypes.CDLL:
    name = "rastra.dll" if os.name == "nt" else "librastra.so.0"
    try:
        return ctypes.CDLL(os.environ.get("RASTRA_LIBRARY") or str(Path(__file__).with_name(name)))
    except OSError as problem:
        raise ImportError(f"Rastra's library cannot be loaded: {problem}") from None


lib = _load()
_P = c_void_p
_PROTOTYPES: dict[str, list[Any]] = {  # the result, then the parameters
    "version": [c_char_p],
    "color_parse": [c_bool, c_char_p, _P],
    "image_load": [POINTER(c.Image), c_char_p, _P, _P],
    "image_free": [None, _P],
    "image_save_as": [c_bool, _P, c_char_p, _P, _P],
    "image_compare": [c_bool, _P, _P, c_int, _P, _P, _P],
    "texture_create": [_P, _P, _P],
    "texture_free": [None, _P],
    "environment_create": [_P, c_int, c_int, _P, _P],
    "environment_load": [_P, c_char_p, _P, _P],
    "environment_free": [None, _P],
    "material_default": [c.Material],
    "material_studio": [c.Material],
    "material_preset": [c_bool, c_char_p, _P],
    "program_create": [_P, _P, _P],
    "program_free": [None, _P],
    "program_set_uniform": [c_bool, _P, c_char_p, _P, c_size_t, _P],
    "program_bind_uniform": [c_bool, _P, c_char_p, c_char_p, _P],
    "program_set_texture": [c_bool, _P, c_char_p, _P, c_size_t, _P],
    "program_bind_attribute": [c_bool, _P, c_char_p, c_char_p, _P],
    "mesh_create": [_P, _P, _P],
    "mesh_create_splats": [_P, _P, _P],
    "mesh_update": [c_bool, _P, c_size_t, _P, _P, _P],
    "mesh_shape": [_P, _P, _P],
    "mesh_load": [_P, c_char_p, _P, _P],
    "mesh_load_memory": [_P, c_char_p, c_size_t, c_char_p, _P, _P],
    "mesh_free": [None, _P],
    "camera_from_intrinsics": [c_bool, _P, _P, _P, _P],
    "camera_from_matrices": [c_bool, _P, _P, _P, _P],
    "camera_studio": [c.Camera],
    "camera_view": [c.Matrix, _P],
    "camera_projection": [c.Matrix, _P, c_int, c_int],
    "light_default": [c.Light, c_int],
    "settings_default": [c.Settings],
    "settings_studio": [c.Settings],
    "renderer_create": [_P, _P, _P],
    "renderer_free": [None, _P],
    "render_frame": [c_bool, _P, _P, _P, _P],
    "render_views": [c_bool, _P, _P, _P, _P, c_size_t, _P],
    "debug_pixel": [c_bool, _P, _P, _P, c_int, c_int, _P, _P, _P],
    "scene_program": [_P, _P, c_size_t],
    "scene_create": [_P, _P],
    "scene_load": [_P, c_char_p, _P, _P],
    "scene_load_memory": [_P, c_char_p, c_size_t, c_char_p, _P, _P],
    "scene_load_camera": [c_bool, _P, c_char_p, _P],
    "scene_free": [None, _P],
    "scene_settings": [POINTER(c.Settings), _P],
    "scene_camera": [POINTER(c.Camera), _P],
    "scene_add_object": [POINTER(c.Object), _P, _P],
    "scene_add_model": [POINTER(c.Object), _P, c_char_p, _P, _P],
    "scene_present": [None, _P],
    "scene_remove_object": [None, _P, _P],
    "scene_parts": [c_size_t, _P, _P, c_size_t],
    "scene_object": [POINTER(c.Object), _P, c_size_t],
    "scene_add_light": [POINTER(c.Light), _P, c_int],
    "scene_clear_lights": [None, _P],
    "scene_file": [c_char_p, _P, c_size_t],
    "scene_set_time": [None, _P, c_double],
    "scene_list": [c_bool, _P, c_int, c_size_t, _P],
    "scene_choose": [c_bool, _P, c_int, c_char_p, _P],
    "scene_use_model_lights": [c_bool, _P, _P],
    "scene_info": [c_bool, _P, _P, _P],
    "scene_resolve_camera": [c_bool, _P, _P, _P, _P],
}
for _name, (_result, *_parameters) in _PROTOTYPES.items():
    _function = getattr(lib, "rastra_" + _name)
    _function.restype, _function.argtypes = _result, _parameters


def version() -> str:
    return str(lib.rastra_version().decode())


def call(function: Any, *arguments: Any) -> Any:
    """Calls a function whose last parameter is a rastra_error, and raises that if it fails."""
    error = c.Error()
    result = function(*arguments, byref(error))
    if result:
        return result
    kinds: dict[int, type[Exception]] = {1: MemoryError, 5: ArgumentError}
    raise kinds.get(error.status, FileError)(error.message.decode(errors="replace"))


class Handle:
    """Frees what the library made, once nothing refers to it."""

    def __init__(self, address: int, free: Any) -> None:
        self.address = address
        self._free = free

    def __del__(self) -> None:
        self._free(self.address)

    def __reduce__(self) -> NoReturn:
        raise TypeError("this cannot be copied or sent to another process; make or load it there")


class Messages:
    """Collects the library's warnings, which cannot be raised through C, and issues them afterwards."""

    def __init__(self) -> None:
        texts: list[bytes] = []
        self._texts = texts
        self._callback = ctypes.CFUNCTYPE(None, c_void_p, c_char_p)(lambda _, text: texts.append(text))
        self.address = c_void_p.from_buffer(self._callback).value

    def take(self) -> Iterator[str]:
        while self._texts:
            yield self._texts.pop(0).decode(errors="replace")

    def issue(self) -> None:
        for text in self.take():
            warnings.warn(text, ModelWarning, stacklevel=4)


def encode(text: str | os.PathLike[str]) -> bytes:
    encoded = os.fsencode(text)
    if b"\0" in encoded:
        raise ValueError("a name cannot hold a null character")
    return encoded


class Source(NamedTuple):
    """A file to load: its path or its bytes, and how to read it."""

    content: str | os.PathLike[str] | bytes | bytearray | memoryview
    name: str = "memory"
    root: str | os.PathLike[str] | None = None
    limits: dict[str, int] | None = None
    scalars: str | None = None
    scene: int | str | None = None

    @contextmanager
    def options(self) -> Iterator[Any]:
        messages = Messages()
        options = c.LoadOptions(warn=messages.address)
        options.root = None if self.root is None else encode(self.root)
        options.scalars = None if self.scalars is None else encode(self.scalars)
        options.scene = None if self.scene is None else encode(str(self.scene))
        names = [field[0] for field in c.Limits._fields_[:-1]]
        for name, value in (self.limits or {}).items():
            if name not in names or not 0 < value < 2**64:
                raise ValueError(f"a limit is a number above 0 for one of {', '.join(names)}")
            setattr(options.limits, name, int(value))
        yield byref(options)
        messages.issue()

    def load(self, kind: str) -> Handle:
        """Loads a "scene" or a "mesh"."""
        free = getattr(lib, f"rastra_{kind}_free")
        with self.options() as options:
            if isinstance(self.content, (bytes, bytearray, memoryview)):
                data = bytes(self.content)
                return Handle(
                    call(getattr(lib, f"rastra_{kind}_load_memory"), data, len(data), encode(self.name), options), free
                )
            return Handle(call(getattr(lib, f"rastra_{kind}_load"), encode(self.content), options), free)

    def kept(self) -> Source:
        """The same, for a process that may be in another folder."""
        content: bytes | str = (
            bytes(self.content)
            if isinstance(self.content, (bytes, bytearray, memoryview))
            else os.path.abspath(self.content)
        )
        return self._replace(content=content, root=None if self.root is None else os.path.abspath(self.root))
