"""Work that many calls on one graph share. Each call checks that the graph is as it was."""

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


class _NetworkState:
    """What a NetworkX graph holds: its nodes and edges, and a copy of each one's attributes."""

    def __init__(self, G: nx.Graph) -> None:
        # NetworkX empties this cache when a node or an edge comes or goes, though not in a view.
        cache = None if hasattr(G, "_graph") else getattr(G, "__networkx_cache__", None)
        self._is_watched = cache is not None
        self._mark = _contents(G) if cache is None else cache.setdefault("graphcredal", object())
        # Empty attributes are kept apart, since they are several times quicker to check.
        self._empty = [record for record in _records(G) if not record]
        self._filled = [record for record in _records(G) if record]
        self._copies = [dict(record) for record in self._filled]

    def is_of(self, G: nx.Graph) -> bool:
        mark = G.__networkx_cache__.get("graphcredal") if self._is_watched else _contents(G)
        try:
            return mark == self._mark and not any(self._empty) and self._filled == self._copies
        except (TypeError, ValueError):
            # An attribute has been given a new value that has no plain equality, such as an array.
            return False


def _contents(G: nx.Graph) -> tuple[list[Any], ...]:
    return list(G), list(G.edges), [dict(record) for record in _records(G)]


def _records(G: nx.Graph) -> list[Any]:
    return [*G.nodes.values(), *G.edges.values()]


class _ArrayState:
    """What any other kind of graph holds."""

    def __init__(self, G: Any, weight: str | None) -> None:
        self._weight = weight
        self._names, arrays = self._parts(G)
        self._arrays = [array.copy() for array in arrays]

    def is_of(self, G: Any) -> bool:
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

    def recall(self, G: Any, weight: str | None, key: Hashable, work: Callable[[], _Work]) -> _Work:
        """Do some `work`, or give what it gave for this graph and `key`; either way it warns."""
        entry = self._entries.get(id(G))
        if entry is None or entry.key != (key, weight) or not entry.state.is_of(G):
            with holding_warnings() as warnings:
                value = work()
            state = _NetworkState(G) if isinstance(G, nx.Graph) else _ArrayState(G, weight)
            if entry is None:
                weakref.finalize(G, self._entries.pop, id(G), None)
            entry = self._entries[id(G)] = _Entry(state, (key, weight), value, warnings)
        for message in entry.warnings:
            warn(message)
        return entry.value
