"""What a report is made of."""

from collections.abc import Iterable
from typing import Any, NamedTuple, TypeAlias

from graphcredal.tables.table import Table

NAMES = {"fcmdd": "FCMdd", "mecm": "MECM", "ecmdd": "ECMdd", "blockmodel": "Block model"}


class Picture(NamedTuple):
    """A Matplotlib figure, and the stem of its file names."""

    name: str
    figure: Any


Part: TypeAlias = str | Table | Picture


def listed(items: Iterable[Any]) -> str:
    """Join items for a table's cell."""
    return ", ".join(map(str, items)) or "–"
