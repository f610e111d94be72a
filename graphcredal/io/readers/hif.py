"""The Hypergraph Interchange Format, whose nodes are members and whose edges are groups."""

from dataclasses import replace
from typing import Any

from graphcredal.errors import InputError, warn
from graphcredal.io.readers.values import json_objects, show_names
from graphcredal.tables.edge_table import Attributes, EdgeTable
from graphcredal.tables.memberships import GROUP, membership_table
from graphcredal.tables.options import ReadOptions
from graphcredal.tables.weights import as_number

_PARTS = ("node", "edge", "attrs")


def hif_table(document: Attributes, options: ReadOptions) -> EdgeTable:
    """Give an edge for each incidence, whose weight is its own times that of its group."""
    options.refuse(["directed"], "HIF")
    members, groups = _declared(document, "node"), _declared(document, "edge")
    incidences = json_objects(document["incidences"], "incidences")
    pairs = [(_id(record, "node"), _id(record, "edge")) for record in incidences]
    data = list(map(_attributes, incidences))
    for (_, group), own in zip(pairs, data, strict=True):
        if (weight := groups.get(group, {}).get("weight")) is not None:
            own["weight"] = as_number(weight) * as_number(own.get("weight", 1))
    if any("direction" in own for own in data):
        warn("The heads and the tails of a directed edge are read as members of one group.")
    metadata = document.get("metadata")
    return replace(
        membership_table(pairs, GROUP, groups, members),
        edge_data=data,
        graph_data=metadata if isinstance(metadata, dict) else {},
    )


def _declared(document: Attributes, key: str) -> dict[Any, Attributes]:
    found: dict[Any, Attributes] = {}
    for record in json_objects(document.get(f"{key}s", []), f"{key}s"):
        found.setdefault(_id(record, key), {}).update(_attributes(record))
    show_names(found)
    return found


def _id(record: Attributes, key: str) -> str | int:
    # JSON Schema counts 1.0 as an integer.
    if isinstance(value := record.get(key), float) and value.is_integer():
        return int(value)
    if not isinstance(value, str | int):
        raise InputError(f'{record!r:.80} needs text or a whole number as its "{key}".')
    return value


def _attributes(record: Attributes) -> Attributes:
    own = {key: value for key, value in record.items() if key not in _PARTS and value is not None}
    return (record["attrs"] if isinstance(record.get("attrs"), dict) else {}) | own
