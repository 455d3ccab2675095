"""Image files, and arrays as the C library's images."""

from __future__ import annotations

import ctypes
import os
import tempfile
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _structs as c
from ._native import call, encode, lib
from ._values import address, rgba


def native_image(pixels: NDArray[np.uint8]) -> Any:
    """It borrows the array, which must be contiguous."""
    return c.Image(pixels.shape[1], pixels.shape[0], address(pixels))


def _load(path: str | os.PathLike[str]) -> NDArray[np.uint8]:
    image = call(lib.rastra_image_load, encode(path), None)
    try:
        pixels = np.empty((image.contents.height, image.contents.width, 4), dtype=np.uint8)
        ctypes.memmove(pixels.ctypes.data, image.contents.pixels, pixels.nbytes)
    finally:
        lib.rastra_image_free(image)
    return pixels


def pixels_of(source: Any) -> NDArray[np.uint8]:
    """A copy as H x W x 4 bytes, of a path, the bytes of a file, a PIL image or an array."""
    if isinstance(source, (bytes, bytearray)):
        with tempfile.NamedTemporaryFile() as file:
            file.write(source)
            file.flush()
            return _load(file.name)
    return _load(source) if isinstance(source, (str, os.PathLike)) else rgba(source)
