"""Work that many calls on one graph share, kept until the graph changes or is gone."""

import weakref
from collections.abc import Callable, Hashable
from typing import Any, Generic, NamedTuple, TypeVar

import networkx as nx
import numpy as np
from scipy import sparse

from graphcredal.errors import holding_warnings, warn
from graphcredal.graph.conversion import converted, node_labels
from graphcredal.graph.sparse_graph import SparseGraph

_Work = TypeVar("_Work")
# Reading this many nodes and edge ends again takes a few milliseconds.
_MOST_READ_AGAIN = 20_000
_MARK = "graphcredal"


class _NetworkState:
    """What a NetworkX graph holds.

    NetworkX empties a graph's cache whenever one of its own functions changes the graph. That
    spares reading a large graph again; only an assignment straight into the attributes of a node
    or an edge goes unseen, unless it is at the node that is asked for.
    """

    def __init__(self, G: nx.Graph, weight: str | None) -> None:
        self._weight, self._mark = weight, None
        self._rows = {node: self._row(G, node) for node in G}
        size = sum(len(row[0]) + 1 for row in self._rows.values())
        # A view does not hear of changes to the graph behind it.
        if (
            size > _MOST_READ_AGAIN
            and hasattr(G, "__networkx_cache__")
            and not hasattr(G, "_graph")
        ):
            self._mark = G.__networkx_cache__.setdefault(_MARK, object())

    def is_of(self, G: nx.Graph, node: Any) -> bool:
        if self._mark is None:
            return list(G) == list(self._rows) and all(self._is_same(G, own) for own in G)
        is_marked = G.__networkx_cache__.get(_MARK) is self._mark
        return is_marked and (node not in G or self._is_same(G, node))

    def _is_same(self, G: nx.Graph, node: Any) -> bool:
        return self._row(G, node) == self._rows.get(node)

    def _row(self, G: nx.Graph, node: Any) -> tuple[Any, ...]:
        # The public view of a node's edges takes several times as long to read.
        edges, attributes = G._adj[node], G._node[node]
        records = edges.values()
        if G.is_multigraph():
            records = [record for parallel in records for record in parallel.values()]
        weights = [record.get(self._weight) for record in records]
        return list(edges), weights, repr(attributes.get("label")), repr(attributes.get("kind"))


class _ArrayState:
    """What any other kind of graph holds."""

    def __init__(self, G: Any, weight: str | None) -> None:
        self._weight = weight
        self._names, arrays = self._parts(G)
        self._arrays = [array.copy() for array in arrays]

    def is_of(self, G: Any, node: Any) -> bool:
        names, arrays = self._parts(G)
        return names == self._names and all(map(np.array_equal, arrays, self._arrays))

    def _parts(self, G: Any) -> tuple[Any, list[np.ndarray]]:
        matrix, names = G, list[Any]()
        if isinstance(G, SparseGraph):
            matrix, names = G.adjacency, list(G.nodes)
        if not (sparse.issparse(matrix) and matrix.format in ("csr", "csc")):
            graph, arcs, _ = converted(G, self._weight, directed=True, signed=True, scaled=False)
            matrix, names = (
                sparse.vstack([graph.adjacency, arcs], "csr"),
                [*graph.nodes, node_labels(G)],
            )
        return names, [matrix.data, matrix.indices, matrix.indptr]


class _Entry(NamedTuple):
    state: _NetworkState | _ArrayState
    key: Hashable
    value: Any
    warnings: list[str]


class GraphMemory(Generic[_Work]):
    """Remembers one piece of work for each living graph."""

    def __init__(self) -> None:
        self._entries: dict[int, _Entry] = {}

    def recall(
        self, G: Any, weight: str | None, key: Hashable, node: Any, work: Callable[[], _Work]
    ) -> _Work:
        """Do some `work`, or give what it gave for this graph and `key`; either way it warns."""
        entry = self._entries.get(id(G))
        if entry is None or entry.key != (key, weight) or not entry.state.is_of(G, node):
            with holding_warnings() as warnings:
                value = work()
            state = (_NetworkState if isinstance(G, nx.Graph) else _ArrayState)(G, weight)
            if entry is None:
                weakref.finalize(G, self._entries.pop, id(G), None)
            entry = self._entries[id(G)] = _Entry(state, (key, weight), value, warnings)
        for message in entry.warnings:
            warn(message)
        return entry.value
