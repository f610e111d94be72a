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
from graphcredal.support.arrays import Bools, Floats, Ints, Node, blocks
from graphcredal.support.garbage import without_collection
from graphcredal.support.threads import interruptibly
from graphcredal.tables.headings import is_identifier

Attributes: TypeAlias = dict[str, Any]

# A symmetric matrix that was computed may differ by this much between its halves.
_ROUNDING = 1e-9

#: The attribute of a graph that lists, between bars, what was lost when parallel edges were merged.
MERGED_ATTRIBUTES = "merged_attributes"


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
    #: Whether the source says that the edges, or each edge, run both ways.
    mutual: bool | Bools = False
    #: The attribute of the edges that the weights were taken from.
    weight_key: str = "weight"
    #: Whether the nodes are named by their labels already.
    is_labelled: bool = False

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
        mutual = self.mutual if isinstance(self.mutual, bool) else self.mutual[kept]
        return replace(self, ends=self.ends[kept], weights=weights, edge_data=data, mutual=mutual)

    def without_zeros(self) -> "EdgeTable":
        """Drop the rows that only say that two nodes have no tie."""
        return self if self.weights is None else self.only(self.weights != 0)

    def as_matrix_cells(self, layers: Ints | None = None) -> "EdgeTable":
        """Keep one half of a symmetric matrix. Any other is directed, unless it is a triangle.

        With the `layers` of the cells, each layer is a matrix that has to be symmetric.
        """
        table = self.without_zeros()
        sources, targets = table.ends.T
        if (sources <= targets).all() or (sources >= targets).all():
            return table
        parts = [table] if layers is None else (self.only(layers == k) for k in np.unique(layers))
        for cells in (part._cells() for part in parts):
            if abs(cells - cells.T).max() > _ROUNDING * abs(cells).max():
                return replace(table, directed=True)
        return replace(table.only(sources <= targets), mutual=True)

    def as_arcs(self) -> "EdgeTable":
        """Take each edge as running from its first end, and add the way back of a mutual one."""
        back = self.only(self.mutual & (self.ends[:, 0] != self.ends[:, 1]))
        weights = self.weights
        if weights is not None and back.weights is not None:
            weights = np.concatenate([weights, back.weights])
        return replace(
            self,
            ends=np.concatenate([self.ends, back.ends[:, ::-1]]),
            weights=weights,
            directed=True,
            edge_data=[*self.edge_data, *back.edge_data],
            mutual=False,
        )

    def adjacency(self, *, directed: bool = False) -> sparse.csr_array:
        """Add up repeats and, unless `directed`, the two directions."""

        def summed() -> sparse.csr_array:
            # Adding the transpose doubles the diagonal.
            cells = self._cells(loops=1.0 if directed else 0.5)
            cells = cells if directed else cells + cells.T
            return cells.sign() if self.weights is None else cells

        return interruptibly(summed, self.ends.size)

    @without_collection()
    def merged(self, *, directed: bool = False) -> nx.Graph:
        """Make a graph in which repeats and, unless `directed`, the directions are added up."""
        graph, nodes = self._edgeless(nx.DiGraph if directed else nx.Graph), self.nodes
        if not self.edge_data:
            cells = self.adjacency(directed=directed)
            graph.add_weighted_edges_from(self._triples(cells if directed else sparse.triu(cells)))
            return graph
        edges: dict[tuple[int, int], Attributes] = {}
        for (u, v), weight, data in zip(*self._columns(), strict=False):
            earlier = edges.get(pair := (u, v) if directed or u < v else (v, u), {})
            if earlier and self.weights is not None:
                weight += earlier["weight"]
            edges[pair] = {**earlier, **data, "weight": weight}
        graph.add_edges_from((nodes[u], nodes[v], data) for (u, v), data in edges.items())
        return graph

    def lost_by_merging(self, *, directed: bool = False) -> list[str]:
        """Name the attributes in which parallel edges differ, other than their weights and ids."""
        seen: dict[tuple[int, int], Attributes] = {}
        differing: dict[str, None] = {}
        for (u, v), _, data in zip(*self._columns(), strict=False):
            earlier = seen.setdefault(pair := (u, v) if directed or u < v else (v, u), data)
            if earlier is not data:
                for key, value in data.items():
                    if key not in differing and repr(earlier.get(key, value)) != repr(value):
                        differing[key] = None
                seen[pair] = earlier | data
        weights = ("weight", self.weight_key)
        return [key for key in differing if key not in weights and not is_identifier(str(key))]

    @without_collection()
    def multigraph(self, *, directed: bool = False) -> nx.MultiGraph:
        """Make a graph with an edge for every row."""
        graph = self._edgeless(nx.MultiDiGraph if directed else nx.MultiGraph)
        pairs, weights, listed = self._columns()
        graph.add_edges_from(
            (self.nodes[u], self.nodes[v], {**data, "weight": weight})
            for (u, v), weight, data in zip(pairs, weights, listed or repeat({}), strict=False)
        )
        return graph

    @without_collection()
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
        for part in blocks(cells.nnz, 1):
            ends = map(name, cells.row[part].tolist()), map(name, cells.col[part].tolist())
            yield from zip(*ends, cells.data[part].tolist(), strict=True)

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
    table = replace(table, is_labelled=any(label not in (None, "") for label in labels))
    if len(counts) == len(texts):
        return replace(table, nodes=texts)
    names = [f"{t} ({key})" if counts[t] > 1 else t for t, key in zip(texts, ids, strict=True)]
    data = [
        {"label": text, **own} if counts[text] > 1 else own
        for text, own in zip(texts, table.node_data or repeat({}), strict=False)
    ]
    usable = len(set(names)) == len(names)
    return replace(table, nodes=names if usable else table.nodes, node_data=data)


def numbers_as_names(count: int, first: int = 1) -> list[str]:
    """Name nodes from 1, as most files do."""
    return list(map(str, range(first, first + count)))


def records(names: Sequence[Any], columns: Sequence[Sequence[Any]]) -> list[Attributes]:
    """Turn columns into the attributes of each row, leaving out the cells that are None."""
    return [
        {name: value for name, value in zip(names, row, strict=True) if value is not None}
        for row in zip(*columns, strict=True)
    ]
