"""Communities in any form that a caller may have them, by the rows of a graph."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from scipy import sparse

from graphcredal.analysis.node_data import node_data
from graphcredal.belief.covers import Cover, LabelledGroups, as_cover
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError, InputTypeError, UnknownNodeError, warn
from graphcredal.graph.evidence import node_values
from graphcredal.support.arrays import Ints, Node, one_hot, row_argmax
from graphcredal.support.text import counted, nearest_hint
from graphcredal.tables.columns import is_frame


class Given(NamedTuple):
    """Nodes × communities, each node's label or -1 where that is open, and the names."""

    members: sparse.csr_array
    labels: Ints
    names: list[Any]


def given_labels(G: Any, labels: Any, nodes: Sequence[Node]) -> Given:
    """Take the `labels` of `soften`, for a graph with these `nodes`."""
    is_result = isinstance(labels, CredalPartition)
    cover = as_cover(labels if is_result else _plain(G, labels, nodes), "labels")
    rows = _rows(cover, nodes, may_have_left=is_result)
    members = one_hot(rows, len(cover.nodes)) @ cover.members
    used = [k for k in np.flatnonzero(members.sum(axis=0)).tolist() if _is_label(cover.labels[k])]
    if not used:
        raise InputError("labels gives no node a community.")
    if is_result:
        numbers = np.full(len(cover.labels) + 1, -1)
        numbers[used] = np.arange(len(used))
        fixed = numbers[np.append(labels.label_array(), -1)[rows]]
        # The paper's methods may label a node with a community outside its heaviest set.
        members = (members[:, used] + one_hot(fixed, len(used))).sign()
        return Given(members.sorted_indices(), fixed, [labels.names[k] for k in used])
    used.sort(key=lambda k: _by_number_or_text(cover.labels[k]))
    members = members[:, used].sorted_indices()
    fixed = np.where(np.diff(members.indptr) == 1, row_argmax(members), -1)
    return Given(members, fixed, _names([cover.labels[k] for k in used]))


def _plain(G: Any, labels: Any, nodes: Sequence[Node]) -> Any:
    """Turn the forms that only the graph can explain into those that `as_cover` takes."""
    if isinstance(labels, str):
        return _by_node(node_values(G, labels), nodes)
    if is_frame(labels):
        columns = node_data(G, nodes, labels).columns
        if len(columns) > 1:
            raise InputError(f"labels has the columns {[*columns]!r:.120}. Pass just one of them.")
        return _by_node(next(iter(columns.values())), nodes)
    if hasattr(labels, "method_name") and hasattr(labels, "communities"):
        # A clustering of cdlib.
        return labels.communities
    if hasattr(getattr(labels, "graph", None), "vs"):
        return _of_igraph(G, labels, nodes)
    if isinstance(labels, Mapping) and _lists_members(labels, nodes):
        return LabelledGroups({name: set(members) for name, members in labels.items()})
    if hasattr(labels, "items") or isinstance(labels, LabelledGroups):
        return labels
    if getattr(labels, "ndim", 1) != 1:
        raise InputTypeError(f"labels must be one column, got an array of shape {labels.shape}.")
    if not isinstance(labels, Iterable):
        return labels
    cells = labels.to_pylist() if hasattr(labels, "to_pylist") else list(labels)
    return cells if any(map(_holds_several, set(map(type, cells)))) else _by_node(cells, nodes)


def _holds_several(kind: type) -> bool:
    return issubclass(kind, Collection) and not issubclass(kind, str | bytes)


def _lists_members(labels: Mapping[Any, Any], nodes: Sequence[Node]) -> bool:
    """Tell a dict from each community to its nodes."""
    kinds = set(map(type, labels.values()))
    return bool(labels) and all(map(_holds_several, kinds)) and set(nodes).isdisjoint(labels)


def _by_node(cells: list[Any], nodes: Sequence[Node]) -> dict[Node, Any]:
    if len(cells) != len(nodes):
        raise InputError(
            f"There are {len(cells):,} labels for {len(nodes):,} nodes. To label only some, pass a "
            "dict from node to label."
        )
    return dict(zip(nodes, cells, strict=True))


def _of_igraph(G: Any, clustering: Any, nodes: Sequence[Node]) -> Any:
    """Name the vertices of a clustering that was found on a copy of a NetworkX graph."""
    vertices = clustering.graph.vs
    if isinstance(G, nx.Graph) and "_nx_name" in vertices.attributes():
        names = vertices["_nx_name"]
    elif "name" not in vertices.attributes() and len(vertices) == len(nodes):
        # Vertices that are numbered as the nodes are named are those; others go by their order.
        names = range(len(nodes)) if set(nodes) == set(range(len(nodes))) else nodes
    else:
        return clustering
    return [{names[vertex] for vertex in group} for group in clustering]


def _rows(cover: Cover, nodes: Sequence[Node], may_have_left: bool) -> Ints:
    """Give each node its row in the cover, or -1. Only an earlier result may name a few others."""
    if cover.nodes == list(nodes):
        return np.arange(len(nodes))
    places = {node: row for row, node in enumerate(cover.nodes)}
    rows = np.fromiter((places.pop(node, -1) for node in nodes), int, len(nodes))
    if not places:
        return rows
    stranger = next(iter(places))
    if not may_have_left or 2 * len(places) >= len(cover.nodes):
        raise UnknownNodeError(
            f"labels names {stranger!r}, which is not in the graph. Are they of another graph?"
            + nearest_hint(stranger, nodes)
        )
    warn(f"The graph lacks {counted(len(places), 'node')} of the result, such as {stranger!r}.")
    return rows


def _is_label(label: Any) -> bool:
    return _text(label).strip() not in ("", "-1")


def _by_number_or_text(label: Any) -> tuple[bool, int, str]:
    text = _text(label)
    return not text.isdecimal(), len(text) * text.isdecimal(), text


def _names(labels: list[Any]) -> list[str | None]:
    texts: list[Any] = list(map(_text, labels))
    if len(set(texts)) < len(texts):
        clash = next(text for text in texts if texts.count(text) > 1)
        raise InputError(f"Two different labels are both written {clash!r}. Give them one type.")
    is_numbered = texts == list(map(str, range(len(texts))))
    if is_numbered and not any(isinstance(label, str) for label in labels):
        return [None] * len(texts)
    return texts


def _text(label: Any) -> str:
    # A column of whole numbers with an empty cell holds floats.
    is_whole = isinstance(label, float) and label.is_integer()
    return str(int(label) if is_whole else label)
