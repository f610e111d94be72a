"""Communities from any tool: a result, a dict of labels, or sets of nodes."""

from collections.abc import Collection, Iterable, Sequence
from numbers import Integral
from typing import Any, NamedTuple

from scipy import sparse

from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import Caveat, InputTypeError
from graphcredal.support.arrays import Node, incidence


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
        labelled = {node: labels_of(value) for node, value in given.items()}
        labels = list(dict.fromkeys(label for own in labelled.values() for label in own))
        if all(isinstance(label, Integral) for label in labels):
            labels = sorted(label for label in labels if label != -1)
    elif (groups := node_sets(given)) is not None:
        labelled, labels = {}, list(getattr(given, "labels", range(len(groups))))
        for label, group in zip(labels, groups, strict=True):
            for node in group:
                labelled.setdefault(node, []).append(label)
    else:
        raise InputTypeError(
            f"{argument} must be a CredalPartition, a dict from node to label, or a list of sets "
            f"of nodes; got a {type(given).__name__}. For a list of labels, pass "
            "dict(zip(nodes, labels))."
        )
    numbers = {label: number for number, label in enumerate(labels)}
    rows = [sorted({numbers[k] for k in own if k in numbers}) for own in labelled.values()]
    return Cover(list(labelled), incidence(rows, len(labels)), labels)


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
