"""A graph's attributes as typed columns of text, which any reader of XML takes."""

import math
from collections.abc import Collection, Iterable, Sequence
from itertools import chain, count
from numbers import Integral, Real
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

import networkx as nx
import numpy as np

from graphcredal.support.text import xml_safe

Record = dict[Any, Any]

# Parsers turn tabs and line ends in an attribute into spaces.
_ESCAPES = {'"': "&quot;", "\n": "&#10;", "\t": "&#9;"}
_LARGEST_LONG, _LARGEST_EXACT = 2**63, 2**53


class Column(NamedTuple):
    """An attribute's key in the records, and its id, name and type in the file."""

    key: Any
    id: str
    name: str
    kind: str

    def text(self, value: Any) -> str:
        """Write a value as one of this type."""
        if self.kind == "boolean":
            return "true" if value else "false"
        if self.kind == "string":
            return xml_text(value)
        return str(int(value)) if self.kind == "long" else double(value)


def xml_text(value: Any) -> str:
    """Write any value as text that is safe inside an element or between quotes."""
    return escape(xml_safe(str(value)), _ESCAPES)


def double(value: Any) -> str:
    """Write a number as both Java and Python read it."""
    number = float(value)
    if math.isfinite(number):
        return repr(number)
    return "NaN" if math.isnan(number) else "Infinity" if number > 0 else "-Infinity"


def records_of(G: nx.Graph) -> tuple[list[Record], list[tuple[Any, Any]], list[Record]]:
    """Copy the nodes' attributes, the edges' ends and the edges' attributes, without Nones."""

    def filled(data: Record, defaults: str) -> Record:
        # NetworkX keeps a file's defaults with the graph.
        given = G.graph.get(defaults)
        both = given | data if isinstance(given, dict) else data
        return {key: value for key, value in both.items() if value is not None}

    edges = [filled(data, "edge_default") for *_, data in G.edges(data=True)]
    if G.is_multigraph() and any(
        list(keys) != list(range(len(keys))) for _, row in G.adjacency() for keys in row.values()
    ):
        name = free_name("key", {key for data in edges for key in data})
        for data, (*_, key) in zip(edges, G.edges(keys=True), strict=True):
            data[name] = key
    _make_weights_numbers(edges)
    return [filled(data, "node_default") for data in G.nodes.values()], list(G.edges()), edges


def columns_of(records: Sequence[Record], prefix: str) -> list[Column]:
    """Give each attribute a name of its own, and the one type that holds all its values."""
    values: dict[Any, list[Any]] = {}
    for data in records:
        for key, value in data.items():
            values.setdefault(key, []).append(value)
    columns, taken = [], {key for key in values if isinstance(key, str)}
    for number, key in enumerate(values):
        taken.add(name := key if isinstance(key, str) else free_name(str(key), taken))
        columns.append(Column(key, f"{prefix}{number}", xml_text(name), _kind(values[key])))
    return columns


def set_aside(records: Sequence[Record], names: Iterable[str]) -> None:
    """Move attributes to ``original_`` and their name, numbered if that is taken too."""
    taken = {key for data in records for key in data}
    for name in filter(taken.__contains__, names):
        taken.add(other := free_name(f"original_{name}", taken))
        for data in records:
            if name in data:
                data[other] = data.pop(name)


def free_name(name: str, taken: Collection[Any]) -> str:
    """Give the name, or else the name with the first number that makes it new."""
    return next(n for n in chain([name], (f"{name}_{k}" for k in count(2))) if n not in taken)


def _make_weights_numbers(edges: list[Record]) -> None:
    """Other tools take ``weight`` for a number, so anything else goes under another name."""
    weighted = [data for data in edges if "weight" in data]
    if _kind([data["weight"] for data in weighted]) in ("long", "double"):
        return
    try:
        numbers = [float(data["weight"]) for data in weighted]
    except (TypeError, ValueError, OverflowError):
        set_aside(edges, ["weight"])
        return
    for data, number in zip(weighted, numbers, strict=True):
        data["weight"] = number


def _kind(values: list[Any]) -> str:
    kinds = set(map(type, values))
    if all(issubclass(kind, bool | np.bool_) for kind in kinds):
        return "boolean"
    if not all(issubclass(kind, Real) and kind is not np.timedelta64 for kind in kinds):
        return "string"
    is_whole = all(issubclass(kind, Integral) for kind in kinds)
    limit = _LARGEST_LONG if is_whole else _LARGEST_EXACT
    if any(isinstance(value, Integral) and not -limit <= int(value) < limit for value in values):
        return "string"
    return "long" if is_whole else "double"
