"""A caller's graph as the engines see it, and their results in the caller's nodes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.belief.overview import renumbered_joins
from graphcredal.belief.partition import CredalPartition
from graphcredal.graph.ordering import canonical_order
from graphcredal.graph.sparse_graph import SparseGraph
from graphcredal.methods.blockmodel.evidence.given import Given, with_given
from graphcredal.shares.nodes import with_shares
from graphcredal.support.arrays import Ints, Node, one_hot
from graphcredal.support.checks import check_count
from graphcredal.support.threads import interruptibly
from graphcredal.support.version import VERSION


@dataclass(frozen=True, eq=False)
class PreparedGraph:
    """A caller's graph and its clean form; engines see its linked nodes in canonical order."""

    source: Any
    weight: str | None
    graph: SparseGraph
    given: Given

    @classmethod
    def of(
        cls,
        G: Any,
        weight: str | None,
        similarities: Iterable[Any] = (),
        options: Mapping[str, Any] | None = None,
    ) -> "PreparedGraph":
        """Check and convert a graph, into a form whose order survives a trip to another process.

        The caller's own graph comes along only if one of the `similarities` is a function.
        """
        if isinstance(G, cls):
            return G
        source = G if any(map(callable, similarities)) else None
        matrix = G.adjacency if isinstance(G, SparseGraph) else G
        entries = matrix.nnz if sparse.issparse(matrix) else 0
        converted = interruptibly(partial(with_given, G, weight, options or {}), entries)
        return cls(source, weight, *converted)

    @cached_property
    def rows(self) -> Ints:
        """The graph's row of each linked node."""
        return canonical_order(self.graph)

    @cached_property
    def linked(self) -> SparseGraph:
        """The graph of the linked nodes."""
        return self.graph.subgraph(self.rows)

    def check_count(self, count: Any) -> int:
        """Return a number of communities that the graph allows."""
        if self.given:
            return check_count("n_communities", count, len(self.graph), "nodes")
        return check_count("n_communities", count, len(self.rows), "nodes with an edge")

    def all_outliers(self, method: str, params: dict[str, Any]) -> CredalPartition:
        """Give the result for a graph without edges."""
        masses = np.ones((len(self.graph), 1))
        params = {"n_communities": None, "weight": self.weight, **params}
        return CredalPartition(
            self.graph.nodes, [()], masses, [], method=method, params=params, details=self.origin
        )

    @property
    def origin(self) -> dict[str, Any]:
        """The details that tell which release and which graph a result came from."""
        return {"version": VERSION, "graph": self.given.fingerprint}

    def expand(
        self,
        inner: CredalPartition,
        rows: Ints,
        params: dict[str, Any],
        order: Ints | None = None,
        **details: Any,
    ) -> CredalPartition:
        """Extend a result on some `rows` of the graph to all nodes; the others are outliers.

        The communities are listed in `order`, or else from the largest. The nodes get their shares.
        """
        order = by_size(inner) if order is None else order
        params, details = {"weight": self.weight, **params}, details | self.origin
        result = reordered(inner, self.graph.nodes, self.places(rows), order, params, details)
        layers = self.given.all_layers
        adjacency = self.among(rows).adjacency if layers is None else layers[rows][:, rows]
        return with_shares(result, adjacency, rows, self.given.is_known)

    def among(self, rows: Ints) -> SparseGraph:
        """Give the graph of some rows, in their order."""
        return self.linked if np.array_equal(rows, self.rows) else self.graph.subgraph(rows)

    def places(self, rows: Ints) -> Ints:
        """Give each node's place among some `rows`, and the place past the last if it has none."""
        places = np.full(len(self.graph), len(rows))
        places[rows] = np.arange(len(rows))
        return places


def by_size(partition: CredalPartition) -> Ints:
    """List the communities from the largest."""
    return np.argsort(-partition.membership_matrix().sum(axis=0), kind="stable")


def reordered(
    inner: CredalPartition,
    nodes: Sequence[Node],
    places: Ints,
    order: Ints,
    params: dict[str, Any],
    details: dict[str, Any],
) -> CredalPartition:
    """Give `nodes` the rows at their `places`, and list the communities in a new `order`.

    A place past the last row makes an outlier. A list among the details has a community an entry.
    """
    outlier = one_hot(np.zeros(1, int), inner._members.shape[0])
    details = inner.details | details
    if "joins" in details:
        details["joins"] = renumbered_joins(details["joins"], np.argsort(order).tolist())
    return CredalPartition(
        nodes,
        inner._members[:, order],
        sparse.vstack([inner.mass_matrix(), outlier], format="csr")[places],
        [inner.medoids[k] for k in order],
        method=inner.method,
        params=params,
        objective=inner.objective,
        n_iter=inner.n_iter,
        converged=inner.converged,
        details={
            name: [value[k] for k in order] if isinstance(value, list) else value
            for name, value in details.items()
        },
    )


def with_nodes(partition: CredalPartition, nodes: Sequence[Node]) -> CredalPartition:
    """Put the caller's nodes for a worker's copies, in a result on a `PreparedGraph`."""
    if partition.nodes == list(nodes):
        return partition
    renamed = dict(zip(partition.nodes, nodes, strict=True))
    medoids = [renamed[medoid] for medoid in partition.medoids]
    parts: dict[str, Any] = partition._parts() | {"nodes": nodes, "medoids": medoids}
    return CredalPartition(**parts)
