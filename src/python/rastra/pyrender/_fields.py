"""Attributes that convert and check what they are given, and the conversions that several classes share."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from .._values import array

Conversion = Callable[[Any], Any]


class Converting:
    """An attribute that is named in `_conversions` goes through that function whenever it is set."""

    _conversions: ClassVar[dict[str, Conversion]] = {}

    def __setattr__(self, name: str, value: Any) -> None:
        convert = self._conversions.get(name)
        super().__setattr__(name, convert(value) if convert else value)


class Bounded:
    """What follows from `bounds`, the least and the greatest corner."""

    @property
    def bounds(self) -> NDArray[Any]:
        raise NotImplementedError

    @property
    def centroid(self) -> Any:
        return self.bounds.mean(axis=0)

    @property
    def extents(self) -> Any:
        return self.bounds[1] - self.bounds[0]

    @property
    def scale(self) -> float:
        return float(np.linalg.norm(self.extents))


def optional(convert: Conversion, default: Any = None) -> Conversion:
    return lambda value: None if value is None and default is None else convert(default if value is None else value)


def within(what: str, low: float, high: float) -> Conversion:
    def convert(value: Any) -> float:
        if not low <= float(value) <= high:
            raise ValueError(f"{what} must be from {low:g} to {high:g}, not {value!r}")
        return float(value)

    return convert


def positive(what: str) -> Conversion:
    return within(what, 1e-300, np.inf)


def levels(value: Any) -> NDArray[np.float32]:
    """Any integers count up to 255, so that (1, 1, 1) is nearly black."""
    found = array(value)
    return (found / 255 if found.dtype.kind in "iu" else found).astype(np.float32)


def color(channels: int, default: float) -> Conversion:
    """One number is a grey, and channels that are missing are 1."""

    def convert(value: Any) -> NDArray[np.float32]:
        given = levels(default if value is None else int(value) if isinstance(value, bool) else value).squeeze()
        if given.ndim > 1 or not np.isfinite(given).all():
            raise ValueError("a colour must be one row of finite numbers")
        result = np.ones(channels, dtype=np.float32)
        result[: given.size if given.ndim else channels] = given[:channels] if given.ndim else given
        return result

    return convert
