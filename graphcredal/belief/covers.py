"""Communities from any tool: a result, a dict of labels, or sets of nodes."""

from collections.abc import Collection, Iterable, Sequence
from itertools import chain
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import Caveat, InputTypeError
from graphcredal.support.arrays import Node, incidence, one_hot


class Cover(NamedTuple):
    """Nodes, their communities as a nodes × communities array, and what those are called."""

    nodes: Sequence[Node]
    members: sparse.csr_array
    labels: Sequence[Any]


class LabelledGroups(list[set[Node]]):
    """Sets of nodes that keep the `labels` under which a file listed them."""

    def __init__(self, groups: dict[str, set[Node]]) -> None:
        super().__init__(groups.values())
        self.labels = list(groups)


def as_cover(given: Any, argument: str) -> Cover:
    """Take communities in any form. Whole numbers keep their order as labels, and -1 is none."""
    given = one_level(given)[0]
    if isinstance(given, CredalPartition):
        return Cover(given.nodes, given.membership_matrix(), range(given.n_communities))
    if hasattr(given, "items"):
        labelled = dict(given.items())
        return _of_plain_labels(labelled) or _of_any_labels(labelled)
    if (groups := node_sets(given)) is None:
        raise InputTypeError(
            f"{argument} must be a CredalPartition, a dict from node to label, or a list of sets "
            f"of nodes; got a {type(given).__name__}. For a list of labels, pass "
            "dict(zip(nodes, labels))."
        )
    return _of_sets(groups, list(getattr(given, "labels", range(len(groups)))))


def _of_any_labels(given: dict[Node, Any]) -> Cover:
    labelled = list(map(labels_of, given.values()))
    labels = list(dict.fromkeys(chain.from_iterable(labelled)))
    if all(isinstance(label, Integral) for label in labels):
        labels = sorted(label for label in labels if label != -1)
    numbers = {label: number for number, label in enumerate(labels)}
    rows = [sorted({numbers[k] for k in own if k in numbers}) for own in labelled]
    return Cover(list(given), incidence(rows, len(labels)), labels)


def _of_sets(groups: list[set[Node]], labels: list[Any]) -> Cover:
    nodes = list(dict.fromkeys(chain.from_iterable(groups)))
    places = dict(zip(nodes, range(len(nodes)), strict=True))
    rows = [list(map(places.__getitem__, group)) for group in groups]
    return Cover(nodes, incidence(rows, len(nodes)).T.tocsr(), labels)


def _of_plain_labels(labelled: dict[Node, Any]) -> Cover | None:
    """Take one whole number or one text for each node, at a speed that suits millions."""
    values = list(labelled.values())
    kinds = set(map(type, values))
    is_numbered = all(issubclass(kind, Integral) for kind in kinds)
    if not (is_numbered or kinds == {str}):
        return None
    labels = sorted(set(values) - {-1}) if is_numbered else list(dict.fromkeys(values))
    numbers = {-1: -1} | {label: number for number, label in enumerate(labels)}
    columns = np.fromiter(map(numbers.__getitem__, values), int, len(values))
    return Cover(list(labelled), one_hot(columns, len(labels)), labels)


def one_level(given: Any) -> tuple[Any, list[Caveat]]:
    """Take a hierarchy's default level, with a caveat that says so, and anything else as it is."""
    best = getattr(given, "best", None)
    if not (isinstance(best, CredalPartition) and hasattr(given, "levels")):
        return given, []
    place = next(place for place, level in enumerate(given.levels) if level is best)
    message = (
        f"Of the hierarchy's {len(given.levels)} levels, the default one is used, which is "
        f"levels[{place}]. To use another, pass that level."
    )
    return best, [Caveat("one_level", message)] if len(given.levels) > 1 else []


def labels_of(value: Any) -> list[Any]:
    """List a node's labels; None and NaN both mean that it has none."""
    labels = sorted(value, key=repr) if isinstance(value, set | frozenset) else value
    labels = labels if isinstance(labels, list) else [labels]
    # pandas' NA is neither equal nor unequal to itself.
    return [label for label in labels if label is not None and str(label == label) == "True"]


def node_sets(given: Any) -> list[set[Node]] | None:
    """List groups of nodes, or give None if this is something else."""
    if not isinstance(given, Iterable) or isinstance(given, str):
        return None
    groups = list(given)
    is_groups = all(isinstance(own, Collection) and not isinstance(own, str) for own in groups)
    if is_groups and (names := _vertex_names(given)):
        return [{names[vertex] for vertex in group} for group in groups]
    return [set(group) for group in groups] if is_groups else None


def _vertex_names(given: Any) -> list[Node]:
    """Give the names of an igraph clustering's vertices, which it lists by their places."""
    vertices = getattr(getattr(given, "graph", None), "vs", None)
    names = vertices["name"] if vertices is not None and "name" in vertices.attributes() else []
    return names if None not in names and len(set(names)) == len(names) else []
