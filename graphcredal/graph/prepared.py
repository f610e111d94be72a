"""A caller's graph as every method takes it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.errors import Caveat
from graphcredal.graph.conversion import converted, with_mean_one
from graphcredal.graph.evidence import Evidence
from graphcredal.graph.fingerprint import fingerprint, scaled_parts
from graphcredal.graph.kinds import groups_in
from graphcredal.graph.ordering import canonical_order
from graphcredal.graph.sides import sides_of_arcs
from graphcredal.graph.sparse_graph import SparseGraph
from graphcredal.support.arrays import Bools, Floats, Ints
from graphcredal.support.checks import check_count

_EVEN_DEGREES = Caveat(
    "no_directions", "Every node sends as much as it receives, so directed=True changes nothing."
)
_OTHER_NODES = Caveat(
    "previous_unrelated",
    "The previous result has no node of this graph, so it says nothing about it.",
)


@dataclass(frozen=True, eq=False)
class PreparedGraph:
    """A clean graph, and what came with it. Methods work on its `linked` part."""

    whole: SparseGraph
    evidence: Evidence
    #: With directions: each node's out-degree less its in-degree, over their sum.
    sides: Floats | None
    fingerprint: str
    caveats: tuple[Caveat, ...]
    #: In a graph of groups: whether each row is one.
    is_group: Bools | None = None
    #: The caller's own graph, if an index of theirs needs it.
    source: Any = None
    #: Whether every row has an edge, and they already are in the order of `rows`.
    is_ordered: bool = False

    @classmethod
    def of(
        cls, G: Any, weight: str | None, directed: bool, sources: Mapping[str, Any]
    ) -> "PreparedGraph":
        """Check and convert a graph, into a form whose order survives a trip to another process."""
        signed = "signed" in sources
        graph, arcs, caveats = converted(
            G, weight, directed=directed, signed=signed, scaled=not signed
        )
        parts = scaled_parts(graph.adjacency) if signed else [graph.adjacency]
        graph, evidence = Evidence.of(G, weight, graph, sources)
        sides = None if arcs is None else sides_of_arcs(arcs)
        if arcs is not None and arcs.nnz and sides is None:
            caveats.append(_EVEN_DEGREES)
        if evidence.previous and evidence.previous.is_of_other_nodes:
            caveats.append(_OTHER_NODES)
        is_group = groups_in(G, graph.adjacency)
        return cls(
            graph, evidence, sides, fingerprint(graph.nodes, *parts), tuple(caveats), is_group
        )

    @cached_property
    def rows(self) -> Ints:
        """The rows of the nodes that have an edge, in an order that the structure decides."""
        return np.arange(len(self.whole)) if self.is_ordered else canonical_order(self.whole)

    @cached_property
    def linked(self) -> SparseGraph:
        """The graph of those rows."""
        return self.whole if self.is_ordered else self.whole.subgraph(self.rows)

    @cached_property
    def is_counted(self) -> Bools:
        """Whether each row counts towards a community's size: groups do not."""
        return np.ones(len(self.whole), bool) if self.is_group is None else ~self.is_group

    @property
    def counted_noun(self) -> str:
        """What such a row is called."""
        return "node" if self.is_group is None else "member"

    def counted_in_components(self) -> Ints:
        """Give each of the `rows` the number of counted nodes in its component."""
        labels = sparse.csgraph.connected_components(self.linked.adjacency, connection="strong")[1]
        return np.bincount(labels, self.is_counted[self.rows]).astype(int)[labels]

    def among(self, rows: Ints) -> SparseGraph:
        """Give the graph of some rows, in their order."""
        return self.linked if np.array_equal(rows, self.rows) else self.whole.subgraph(rows)

    def sides_at(self, rows: Ints) -> Floats | None:
        """Give the `sides` of some rows; members only send, and groups only receive."""
        if self.is_group is not None:
            return np.where(self.is_group[rows], -1.0, 1.0)
        return None if self.sides is None else self.sides[rows]

    def alone(self, rows: Ints) -> tuple[Ints, "PreparedGraph"]:
        """Prepare the edges of some components as if there were no others; give their rows too."""
        graph = self.whole.subgraph(rows)
        graph = SparseGraph(graph.nodes, with_mean_one(graph.adjacency))
        order = canonical_order(graph)
        rows = rows[order]
        sides = None if self.sides is None else self.sides[rows]
        return rows, replace(
            self,
            whole=graph.subgraph(order),
            evidence=Evidence(),
            sides=sides if sides is not None and sides.any() else None,
            is_group=None if self.is_group is None else self.is_group[rows],
            is_ordered=True,
        )

    def check_count(self, count: int) -> None:
        """Refuse more communities than the graph has room for."""
        if self.evidence:
            check_count("n_communities", count, len(self.whole), "nodes")
        else:
            n_linked = np.count_nonzero(np.diff(self.whole.adjacency.indptr))
            check_count("n_communities", count, int(n_linked), "nodes with an edge")
