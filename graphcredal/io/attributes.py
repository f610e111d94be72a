"""The attributes of a file that the caller picks as weights and as names."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from graphcredal.errors import InputError, warn
from graphcredal.tables.edge_table import Attributes, EdgeTable, named_by
from graphcredal.tables.headings import is_measure, is_weight, plain
from graphcredal.tables.weights import are_weights, as_number, sign_hint, warn_of_empty_weights

_USUAL_WEIGHTS = ("weight", "Weight", "WEIGHT", "value")
_TIMES = ("start", "end", "timestamp")
_SAMPLE_EDGES, _MOST_KEYS = 200, 100


def with_weights(table: EdgeTable, weight: str | None, signed: bool) -> EdgeTable:
    """Take the weights from an attribute, unless the format has its own place for them."""
    if weight is None:
        return replace(table, weights=None, weight_origin=None)
    if table.weights is not None:
        return table
    keys = _keys(table.edge_data)
    if weight == "auto":
        weight = next((key for key in _USUAL_WEIGHTS if key in keys), None)
        if weight is None:
            for key in [*filter(is_weight, keys), *_amounts(table.edge_data)][:1]:
                warn(f"The attribute {key!r} is no weight; if it should be, set weight={key!r}.")
            return replace(table, weights=np.ones(len(table.ends)))
    elif weight not in keys:
        raise InputError(f"no edge has the attribute {weight!r}; there are: {_listed(keys)}.")
    given = [data.get(weight, 1) for data in table.edge_data]
    if empty := [place for place, value in enumerate(given) if value in (None, "")]:
        warn_of_empty_weights(len(empty), f"edge {empty[0] + 1}")
        given = [1 if value in (None, "") else value for value in given]
    weights = np.fromiter(map(as_number, given), float, len(given))
    if not (valid := are_weights(weights, signed)).all():
        edge = tuple(table.nodes[end] for end in table.ends[valid.argmin()])
        raise InputError(
            f"the weight of the edge {edge!r} is {given[valid.argmin()]!r:.40}, not a finite "
            "number of at least zero. Correct it, or set weight=None to ignore weights."
            + sign_hint(weights[valid.argmin()])
        )
    origin = f"the attribute {weight!r}"
    return replace(table, weights=weights, weight_origin=origin, weight_key=weight)


def with_names(table: EdgeTable, attribute: str | None) -> EdgeTable:
    """Name the nodes by one of their attributes."""
    if attribute is None:
        return table
    if attribute in (keys := _keys(table.node_data)):
        return named_by(table, [data.get(attribute) for data in table.node_data])
    if not (attribute == "label" and table.is_labelled):
        raise InputError(f"no node has the attribute {attribute!r}; there are: {_listed(keys)}.")
    return table


def _amounts(records: Sequence[Attributes]) -> list[str]:
    """List the attributes with real numbers on the first edges; whole ones are rather codes."""
    first = records[:_SAMPLE_EDGES]
    keys = _keys(first)
    # In our own exports, the numbers beside it describe that community.
    if "community" in keys:
        return []
    return [
        key
        for key in keys[:_MOST_KEYS]
        if not (is_measure(key) or plain(key) in _TIMES)
        and {type(data.get(key)) for data in first} - {int, type(None)} == {float}
    ]


def _keys(records: Sequence[Attributes]) -> list[str]:
    return sorted(set().union(*records))


def _listed(keys: list[str]) -> str:
    return f"{', '.join(keys) or 'none':.300}"
