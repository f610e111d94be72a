"""The table of edges that every file and data frame becomes, and the graphs made of it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress, repeat
from typing import Any, TypeAlias

import networkx as nx
import numpy as np
from scipy import sparse

from graphcredal.errors import InputError
from graphcredal.support.arrays import Bools, Floats, Ints, Node

Attributes: TypeAlias = dict[str, Any]

# A symmetric matrix that was computed may differ by this much between its halves.
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class EdgeTable:
    """Nodes and edges as their source lists them, repeats and directions included."""

    nodes: list[Any]
    #: Edges × 2 places among the nodes.
    ends: Ints
    #: Without weights, an edge counts once however often it is listed.
    weights: Floats | None = None
    directed: bool = False
    #: Where the weights came from, in words, if the source has any.
    weight_origin: str | None = None
    #: Each is empty, or has an entry for every node or edge.
    node_data: Sequence[Attributes] = ()
    edge_data: Sequence[Attributes] = ()
    graph_data: Attributes = field(default_factory=dict)

    @classmethod
    def of_records(
        cls,
        nodes: dict[Any, Attributes],
        ends: list[Any],
        edge_data: Sequence[Attributes],
        directed: bool = False,
        *,
        closed: bool = False,
    ) -> "EdgeTable":
        """Take the two ends of each edge in turn. Unless `closed`, they may name new nodes."""
        nodes = dict(nodes)
        for end in dict.fromkeys(ends):
            if closed and end not in nodes:
                raise InputError(f"an edge names {end!r:.80}, which is not among the nodes.")
            nodes.setdefault(end, {})
        places = {node: place for place, node in enumerate(nodes)}
        numbers = np.fromiter(map(places.__getitem__, ends), np.int32, len(ends)).reshape(-1, 2)
        return cls(list(nodes), numbers, None, directed, None, list(nodes.values()), edge_data)

    def only(self, kept: Bools) -> "EdgeTable":
        """Keep the marked edges."""
        if kept.all():
            return self
        weights = None if self.weights is None else self.weights[kept]
        data = list(compress(self.edge_data, kept))
        return replace(self, ends=self.ends[kept], weights=weights, edge_data=data)

    def without_zeros(self) -> "EdgeTable":
        """Drop the rows that only say that two nodes have no tie."""
        return self if self.weights is None else self.only(self.weights != 0)

    def as_matrix_cells(self) -> "EdgeTable":
        """Keep one half of a symmetric matrix. Any other is directed, unless it is a triangle."""
        table = self.without_zeros()
        sources, targets = table.ends.T
        if (sources <= targets).all() or (sources >= targets).all():
            return table
        cells = table._cells()
        if abs(cells - cells.T).max() > _ROUNDING * abs(cells).max():
            return replace(table, directed=True)
        return table.only(sources <= targets)

    def adjacency(self) -> sparse.csr_array:
        """Add up repeats and directions, into a symmetric array."""
        # Adding the transpose doubles the diagonal.
        half = self._cells(loops=0.5)
        both = half + half.T
        return both.sign() if self.weights is None else both

    def merged(self) -> nx.Graph:
        """Make an undirected graph, in which repeats and directions are added up."""
        graph, nodes = self._edgeless(nx.Graph), self.nodes
        if not self.edge_data:
            graph.add_weighted_edges_from(self._triples(sparse.triu(self.adjacency())))
            return graph
        edges: dict[tuple[int, int], Attributes] = {}
        for (u, v), weight, data in zip(*self._columns(), strict=False):
            earlier = edges.get(pair := (u, v) if u < v else (v, u), {})
            if earlier and self.weights is not None:
                weight += earlier["weight"]
            edges[pair] = {**earlier, **data, "weight": weight}
        graph.add_edges_from((nodes[u], nodes[v], data) for (u, v), data in edges.items())
        return graph

    def as_written(self) -> nx.Graph:
        """Make a graph that keeps the directions, and the repeats if edges have attributes."""
        if not self.edge_data:
            if not self.directed:
                return self.merged()
            graph = self._edgeless(nx.DiGraph)
            graph.add_weighted_edges_from(self._triples(self._cells()))
            return graph
        pairs = self.ends if self.directed else np.sort(self.ends, axis=1)
        repeats = len(np.unique(pairs, axis=0)) < len(pairs)
        kinds = (nx.DiGraph, nx.MultiDiGraph) if self.directed else (nx.Graph, nx.MultiGraph)
        graph = self._edgeless(kinds[repeats])
        graph.add_edges_from(
            (self.nodes[u], self.nodes[v], {"weight": weight, **data})
            for (u, v), weight, data in zip(*self._columns(), strict=False)
        )
        return graph

    def _cells(self, loops: float = 1.0) -> sparse.csr_array:
        sources, targets = self.ends.T
        weights = np.ones(len(sources)) if self.weights is None else self.weights
        weights = np.where(sources == targets, weights * loops, weights)
        return sparse.csr_array((weights, (sources, targets)), shape=(len(self.nodes),) * 2)

    def _columns(self) -> tuple[Any, Any, Any]:
        weights = repeat(1.0) if self.weights is None else self.weights.tolist()
        return zip(*self.ends.T.tolist(), strict=True), weights, self.edge_data

    def _triples(self, matrix: Any) -> Iterator[tuple[Node, Node, float]]:
        cells, name = matrix.tocoo(), self.nodes.__getitem__
        ends = map(name, cells.row.tolist()), map(name, cells.col.tolist())
        return zip(*ends, cells.data.tolist(), strict=True)

    def _edgeless(self, kind: type[nx.Graph]) -> nx.Graph:
        graph = kind()
        graph.graph.update(self.graph_data)
        graph.add_nodes_from(zip(self.nodes, self.node_data or repeat({}), strict=False))
        return graph


def named_by(table: EdgeTable, labels: Sequence[Any]) -> EdgeTable:
    """Name each node by its label, if it has one; equal labels are told apart by the old names."""
    ids = list(map(str, table.nodes))
    texts = [
        key if label in (None, "") else str(label) for label, key in zip(labels, ids, strict=True)
    ]
    counts = Counter(texts)
    if len(counts) == len(texts):
        return replace(table, nodes=texts)
    names = [f"{t} ({key})" if counts[t] > 1 else t for t, key in zip(texts, ids, strict=True)]
    data = [
        {"label": text, **own} if counts[text] > 1 else own
        for text, own in zip(texts, table.node_data or repeat({}), strict=False)
    ]
    usable = len(set(names)) == len(names)
    return replace(table, nodes=names if usable else table.nodes, node_data=data)


def numbers_as_names(count: int) -> list[str]:
    """Name nodes from 1, as files do."""
    return list(map(str, range(1, count + 1)))
