"""The settings of `render` that make a figure: sections, labels and colour maps."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from ctypes import addressof
from typing import Any

from . import _structs as c
from . import _values as values
from ._native import encode

NAMES = ("sections", "labels", "scalars", "colormap", "range", "legend", "nan_color", "title")
_OF_MESH = 1


def _section(given: Any) -> Any:
    """From a mapping as in a scene file, or from a normal and an offset."""
    if not isinstance(given, Mapping):
        normal, offset = (given[:3], given[3]) if len(given) == 4 else given
        given = {"normal": normal, "offset": offset}
    if not {"normal"} <= set(given) <= {"normal", "offset", "color"}:
        raise ValueError("a section takes a normal, an offset and a color")
    native = c.Section(
        values.vector(given["normal"], "a section's normal"), values.number(given.get("offset", 0), "offset")
    )
    if "color" in given:
        native.has_color, native.color = True, values.color(given["color"], "a section's color")
    return native


def _labels(given: Iterable[Any]) -> Any:
    pairs = [(each["position"], each["text"]) if isinstance(each, Mapping) else each for each in given]
    return (c.Label * len(pairs))(
        *(c.Label(encode(text), values.vector(place, "a label's position")) for place, text in pairs)
    )


def _apply_scalars(scalars: Any, asked: Mapping[str, Any]) -> bytes | None:
    if isinstance(asked.get("scalars"), str):
        scalars.source = (
            _OF_MESH + 1 + "xyz".index(asked["scalars"]) if asked["scalars"] in ("x", "y", "z") else _OF_MESH
        )
    elif "scalars" in asked:
        scalars.source = _OF_MESH if asked["scalars"] else 0
    if "colormap" in asked:
        name = {"gray": "grey", "diverging": "coolwarm"}.get(asked["colormap"], asked["colormap"])
        scalars.colormap = values.choice(name, "colormap", ("viridis", "coolwarm", "grey", "classes"))
    if "range" in asked:
        scalars.low, scalars.high = (values.number(end, "range") for end in asked["range"])
    if "legend" in asked:
        scalars.no_legend = not asked["legend"]
    if "nan_color" in asked:
        scalars.has_nan_color, scalars.nan_color = True, values.color(asked["nan_color"], "nan_color")
    title = encode(asked["title"]) if "title" in asked else None
    if title is not None:
        scalars.title = title
    return title


def apply(settings: Any, asked: Mapping[str, Any]) -> list[object]:
    """Returns what the settings then borrow."""
    borrowed: list[object] = [_apply_scalars(settings.scalars, asked)]
    if "sections" in asked:
        listed = [_section(each) for each in asked["sections"]]
        sections = (c.Section * len(listed))(*listed)
        settings.sections, settings.section_count = addressof(sections), len(sections)
        borrowed.append(sections)
    if "labels" in asked:
        labels = _labels(asked["labels"])
        settings.labels, settings.label_count = addressof(labels), len(labels)
        borrowed.append(labels)
    return borrowed
