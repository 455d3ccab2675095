"""Checks what a caller passed, and turns it into what the C library takes."""

from __future__ import annotations

import math
import operator
from collections.abc import Sequence
from ctypes import byref
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _structs as c
from ._native import encode, lib

#: A name, "#rrggbb", a grey level, or red, green and blue: from 0 to 1, or as integers up to 255.
ColorLike: TypeAlias = "str | float | Sequence[float] | NDArray[Any]"
LARGEST_SIDE = 32768


def number(value: float, what: str, low: float = -1e30, high: float = 1e30) -> float:
    if not (math.isfinite(value) and low <= value <= high):
        raise ValueError(f"{what} must be a number from {low:g} to {high:g}, not {value!r}")
    return float(value)


def whole(value: int, what: str, low: int, high: int) -> int:
    return int(number(operator.index(value), what, low, high))


def choice(value: str, what: str, choices: Sequence[str]) -> int:
    if value not in choices or not value:
        raise ValueError(f"{what} must be one of {', '.join(filter(None, choices))}, not {value!r}")
    return choices.index(value)


def size_of(value: int | Sequence[int]) -> tuple[int, int]:
    width, height = (value, value) if isinstance(value, (int, np.integer)) else value
    return whole(width, "the width", 1, LARGEST_SIDE), whole(height, "the height", 1, LARGEST_SIDE)


def array(value: Any) -> NDArray[Any]:
    """Takes a PyTorch tensor too, wherever it lives."""
    found = np.asarray(value.detach().cpu() if hasattr(value, "detach") else value)
    if found.dtype.kind not in "buif":
        raise TypeError(f"an array of numbers is needed, not one of {found.dtype}")
    return found


def rows(
    value: ArrayLike, what: str, width: int, count: int | None = None, dtype: DTypeLike = np.float32
) -> NDArray[Any]:
    """A contiguous copy, which no other thread can resize or change."""
    found = array(value)
    if found.size == 0:
        found = found.reshape(0, width)
    if found.ndim != 2 or found.shape[1] != width or count not in (None, len(found)):
        raise ValueError(f"{what} must have the shape ({'N' if count is None else count}, {width}), not {found.shape}")
    return np.array(found, dtype=dtype, order="C")


def address(values: NDArray[Any] | None) -> int | None:
    return None if values is None else int(values.__array_interface__["data"][0])


def vector(value: ArrayLike, what: str) -> Any:
    found = array(value).ravel()
    if found.shape != (3,) or not np.isfinite(found).all():
        raise ValueError(f"{what} must be three finite numbers")
    return c.Vec3(*found.tolist())


def matrix(value: ArrayLike, what: str, affine: bool = True) -> Any:
    found = array(value).astype(np.float64)
    if affine and found.shape == (3, 4):
        found = np.vstack([found, (0, 0, 0, 1)])
    if found.shape != (4, 4) or not np.isfinite(found).all():
        raise ValueError(f"{what} must be a 4 x 4 matrix of finite numbers")
    if affine and np.abs(found[3] - (0, 0, 0, 1)).max() > 1e-5:
        raise ValueError(f"the last row of {what} must be 0, 0, 0, 1; is it transposed?")
    if affine:
        found[3] = 0, 0, 0, 1
    return c.Matrix.from_buffer_copy(found.tobytes())


def from_matrix(native: Any) -> NDArray[np.float64]:
    return np.array(native.m, dtype=np.float64).reshape(4, 4)


def fractions(value: ArrayLike) -> NDArray[Any]:
    """Colours from 0 to 1. Integers count up to 255, unless they are a list of zeros and ones."""
    found = array(value)
    if found.dtype.kind in "fb" or (found.dtype != np.uint8 and found.max(initial=0) <= 1):
        return found.astype(np.float32)
    return found.astype(np.float32) / (65535 if found.dtype == np.uint16 and found.max() > 255 else 255)


def color(value: ColorLike, what: str, linear: bool = False) -> Any:
    """A name or "#rrggbb" is sRGB, and is decoded if the colour is to be linear."""
    if isinstance(value, str):
        found = c.Color()
        if not lib.rastra_color_parse(encode(value), byref(found)):
            raise ValueError(f"{value!r} is not a colour; use a name, '#rrggbb' or (r, g, b)")
        parts = (found.r, found.g, found.b)
        return (
            c.Color(*(x / 12.92 if x <= 0.04045 else ((x + 0.055) / 1.055) ** 2.4 for x in parts)) if linear else found
        )
    levels = fractions(value).ravel()
    if levels.size not in (1, 3) or not (np.isfinite(levels) & (levels >= 0)).all():
        raise ValueError(f"{what} must be a name, '#rrggbb', or one or three numbers that are not negative")
    return c.Color(*np.broadcast_to(levels, 3).tolist())


def rgba(image: Any) -> NDArray[np.uint8]:
    """A copy as H x W x 4 bytes, of a PIL image or of an array with one to four channels."""
    found = array(image.convert("RGBA") if hasattr(image, "convert") else image)
    if found.ndim == 2:
        found = found[:, :, None]
    if found.ndim != 3 or not 1 <= found.shape[2] <= 4:
        raise ValueError(f"an image must have the shape (H, W) or (H, W, 1 to 4), not {found.shape}")
    size_of(found.shape[1::-1])
    if found.dtype != np.uint8:
        found = (np.nan_to_num(fractions(found)).clip(0, 1) * 255 + 0.5).astype(np.uint8)
    channels = found.shape[2]
    pixels = np.full((*found.shape[:2], 4), 255, dtype=np.uint8)
    pixels[:, :, :3] = found[:, :, : 3 if channels > 2 else 1]
    if channels % 2 == 0:
        pixels[:, :, 3] = found[:, :, -1]
    return pixels
