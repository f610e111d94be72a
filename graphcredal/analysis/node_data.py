"""What is known of each node, from its attributes or from a table of nodes."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from graphcredal.errors import InputError, InputTypeError, warn
from graphcredal.graph.conversion import as_networkx
from graphcredal.graph.evidence import node_values
from graphcredal.support.arrays import Node, is_missing
from graphcredal.support.text import counted
from graphcredal.tables.columns import Frame, is_frame

#: Attributes that name a node or tell a member from a group, and so describe no community.
_NOT_DESCRIPTIVE = ("label", "bipartite")
_NODE_HEADINGS = ("node", "id", "name", "index", "vertex")


class NodeData(NamedTuple):
    """Each attribute's values by node, and the attributes that are marked as categories."""

    columns: dict[Hashable, list[Any]]
    categorical: frozenset[Hashable] = frozenset()


def node_data(G: Any, nodes: Sequence[Node], attributes: Any) -> NodeData:
    """Take attributes by name, all of them, a data frame, or a dict of columns by node."""
    if attributes is None:
        return NodeData({name: node_values(G, name) for name in _all_names(G)})
    if is_frame(attributes):
        return _from_frame(attributes, nodes)
    if hasattr(attributes, "to_frame"):
        return _from_frame(attributes.to_frame(), nodes)
    if isinstance(attributes, Mapping) and attributes:
        return NodeData({name: _from_mapping(name, own, nodes) for name, own in attributes.items()})
    names = [attributes] if isinstance(attributes, str) else attributes
    if not isinstance(names, Iterable) or not (names := list(names)):
        raise InputTypeError(
            f"attributes must name node attributes, or be a table of nodes; got {attributes!r:.80}."
        )
    return NodeData({name: node_values(G, name) for name in names})


def _all_names(G: Any) -> list[str]:
    records = as_networkx(G).nodes.values()
    present = {key: None for own in records for key, cell in own.items() if not is_missing(cell)}
    unused = (*_NOT_DESCRIPTIVE, "kind") if "bipartite" in present else _NOT_DESCRIPTIVE
    if not (names := [name for name in present if name not in unused]):
        raise InputError("The nodes have no attributes to profile. Give a table of nodes.")
    return names


def _from_mapping(name: Hashable, by_node: Any, nodes: Sequence[Node]) -> list[Any]:
    if not hasattr(by_node, "items"):
        raise InputTypeError(
            f"attributes[{name!r}] must be a dict from node to value, got {by_node!r:.80}."
        )
    pairs = list(by_node.items())
    rows = _rows([node for node, _ in pairs], nodes)
    return [None if row is None else pairs[row][1] for row in rows]


def _from_frame(table: Any, nodes: Sequence[Node]) -> NodeData:
    """Find the nodes in the index or in a column, whichever names most of them once each."""
    frame, known = Frame.of(table), set(nodes)

    def n_named(cells: list[Any]) -> int:
        found = [cell for cell in cells if isinstance(cell, Hashable) and cell in known]
        return len(found) if len(set(found)) == len(found) else 0

    counts = [n_named(column.values()) for column in frame.columns]
    index, most = frame.row_names(), max(counts, default=0)
    # Rows that are merely counted may name the nodes by accident, and so may a column of ranks.
    is_open = most == n_named(index) and index == list(range(len(index)))
    if most and (is_open or most > n_named(index)):
        column = frame.columns[counts.index(most)]
        if is_open and column.values() != index and str(column.name).lower() not in _NODE_HEADINGS:
            raise InputError(
                f"Both the table's row numbers and its column {column.name!r} could name the "
                "nodes. Put the nodes in a first column called 'node'."
            )
        frame = frame.indexed_by(counts.index(most))
    rows = _rows(frame.row_names(), nodes)
    if not frame.columns:
        raise InputError("The table of nodes has no column besides their names.")
    columns = {}
    for column in frame.columns:
        if column.name in columns:
            raise InputError(f"The table of nodes has two columns called {column.name!r}.")
        cells = column.values()
        columns[column.name] = [None if row is None else cells[row] for row in rows]
    kinds = {own.name: str(getattr(own.cells, "dtype", "")).lower() for own in frame.columns}
    return NodeData(
        columns, frozenset(n for n, kind in kinds.items() if kind.startswith("categor"))
    )


def _rows(named: list[Any], nodes: Sequence[Node]) -> list[int | None]:
    """Give each node its row among those that a table has `named`."""
    places: dict[Any, int] = {}
    for row, node in enumerate(named):
        if places.setdefault(node, row) != row:
            raise InputError(f"The table of nodes has several rows for {node!r}.")
    rows = list(map(places.get, nodes))
    n_used = sum(row is not None for row in rows)
    if nodes and not n_used:
        raise InputError(f"The table names no node of the graph; those are like {nodes[0]!r}.")
    if n_used < len(named):
        known = set(nodes)
        stranger = next(node for node in named if node not in known)
        warn(
            f"The table has {counted(len(named) - n_used, 'row')} for nodes that are not in the "
            f"graph, such as {stranger!r}."
        )
    return rows
