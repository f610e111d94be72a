"""Gephi's positions, colours and sizes, which NetworkX keeps in the attribute ``viz``."""

import math
from collections.abc import Callable
from numbers import Real
from typing import Any

from graphcredal.io.writers.columns import Record

_PARTS = {"position": set("xyz"), "color": set("rgba")}


def take_drawing(
    data: Record, is_allowed: Callable[[str, Any], bool] | None = None
) -> dict[str, Any]:
    """Take ``viz`` out of a record, if all of it is in the usual form and the format allows it."""
    viz = data.get("viz")
    if not isinstance(viz, dict) or not all(map(_is_usual, viz.items())):
        return {}
    if is_allowed and not all(is_allowed(*item) for item in viz.items()):
        return {}
    return data.pop("viz")


def _is_usual(item: tuple[Any, Any]) -> bool:
    name, value = item
    if name in _PARTS:
        is_part = isinstance(value, dict) and value.keys() <= _PARTS[name]
        return is_part and all(isinstance(v, Real) and math.isfinite(v) for v in value.values())
    return (
        isinstance(value, str)
        if name == "shape"
        else name in ("size", "thickness") and isinstance(value, Real)
    )
