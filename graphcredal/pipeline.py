"""From a graph to an engine's input, and from its result back to the caller's nodes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from graphcredal.arrays import Floats, Ints, Node, one_hot
from graphcredal.belief.partition import CredalPartition
from graphcredal.belief.storage import RUN_FIELDS
from graphcredal.clustering.ecmdd import ecmdd
from graphcredal.clustering.fcmdd import fcmdd
from graphcredal.clustering.mecm import mecm
from graphcredal.clustering.objects import grouped_objects
from graphcredal.clustering.starts import given_medoids
from graphcredal.errors import InputError
from graphcredal.inputs import (
    SparseGraph,
    as_graph,
    canonical_order,
    check_choice,
    check_count,
    check_options,
    components_for,
    option_names,
)
from graphcredal.similarity import (
    Similarity,
    check_fits,
    dissimilarities,
    index_name,
    index_options,
)

MATRIX_METHODS: dict[str, Callable[..., CredalPartition]] = {
    "ecmdd": ecmdd,
    "fcmdd": fcmdd,
    "mecm": mecm,
}


@dataclass(frozen=True, eq=False)
class PreparedGraph:
    """A caller's graph and its clean form; engines see its linked nodes in canonical order."""

    source: Any
    weight: str | None
    graph: SparseGraph

    @classmethod
    def of(cls, G: Any, weight: str | None) -> "PreparedGraph":
        """Check and convert a graph."""
        return cls(G, weight, as_graph(G, weight))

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
        return check_count("n_communities", count, len(self.rows), "nodes with an edge")

    def all_outliers(self, method: str, params: dict[str, Any]) -> CredalPartition:
        """Give the result for a graph without edges."""
        masses = np.ones((len(self.graph), 1))
        params = {"n_communities": None, "weight": self.weight, **params}
        return CredalPartition(self.graph.nodes, [()], masses, [], method=method, params=params)

    def expand(
        self, inner: CredalPartition, served: Ints, params: dict[str, Any], *, by_size: bool = True
    ) -> CredalPartition:
        """Extend a result on the `served` linked nodes to all nodes; the others are outliers."""
        order = np.arange(inner.n_communities)
        if by_size:
            order = np.argsort(-inner.membership_matrix().sum(axis=0), kind="stable")
        numbers = np.argsort(order).tolist()
        places = np.full(len(self.graph), len(served))
        places[self.rows[served]] = np.arange(len(served))
        outlier = one_hot(np.zeros(1, int), len(inner.focal_sets))
        return CredalPartition(
            self.graph.nodes,
            [[numbers[k] for k in members] for members in inner.focal_sets],
            sparse.vstack([inner.mass_matrix(), outlier], format="csr")[places],
            [inner.medoids[k] for k in order],
            method=inner.method,
            params={"weight": self.weight, **params},
            objective=inner.objective,
            n_iter=inner.n_iter,
            converged=inner.converged,
            details={
                name: [value[k] for k in order] if isinstance(value, list) else value
                for name, value in inner.details.items()
            },
        )


@dataclass(frozen=True, eq=False)
class GraphMatrix:
    """A graph's dissimilarities under one index, to be clustered any number of times."""

    prepared: PreparedGraph
    matrix: Floats
    params: dict[str, Any]

    @classmethod
    def of(
        cls, prepared: PreparedGraph, similarity: Similarity, options: dict[str, Any]
    ) -> "GraphMatrix":
        """Compute the matrix of the linked nodes."""
        check_fits(int(np.count_nonzero(np.diff(prepared.graph.adjacency.indptr))))
        matrix = dissimilarities(
            prepared.source, prepared.graph, prepared.rows, similarity, options
        )
        plain = {
            k: v if isinstance(v, int | float | str | None) else repr(v) for k, v in options.items()
        }
        return cls(prepared, matrix, {"similarity": index_name(similarity), **plain})

    def cluster(self, method: str, count: int, options: dict[str, Any]) -> CredalPartition:
        """Run a matrix method, with medoids and results in the caller's nodes."""
        linked, init = self.prepared.linked, options.get("init", "pam")
        if isinstance(init, str):
            groups = components_for(linked.adjacency, count)
            served = np.flatnonzero(groups >= 0)
            engine_init: Any = init
        else:
            init = given_medoids(init, count)
            starts, groups = self.rows_of(init), connected_components(linked.adjacency)[1]
            served = np.flatnonzero(np.isin(groups, groups[starts]))
            engine_init = np.searchsorted(served, starts).tolist()
        matrix = self.matrix if not groups.any() else self.matrix[np.ix_(served, served)]
        objects = grouped_objects(
            [linked.nodes[row] for row in served.tolist()], matrix, groups[served]
        )
        inner = MATRIX_METHODS[method](objects, count, **{**options, "init": engine_init})
        params = {"n_communities": count, **self.params, **inner.params, "init": init}
        del params["n_clusters"]
        # Given medoids, or given focal sets, fix what the communities' numbers mean.
        free = isinstance(init, str) and isinstance(options.get("focal_sets", ""), str)
        return self.prepared.expand(inner, served, params, by_size=free)

    def rows_of(self, medoids: Sequence[Node]) -> list[int]:
        """Find the matrix rows of some nodes."""
        rows = {node: row for row, node in enumerate(self.prepared.linked.nodes)}
        for medoid in medoids:
            if medoid not in rows:
                cause = (
                    "has no edge" if medoid in self.prepared.graph.nodes else "is not in the graph"
                )
                raise InputError(f"init names the node {medoid!r}, which {cause}.")
        return [rows[medoid] for medoid in medoids]


def method_options(method: str) -> list[str]:
    """List the options of a matrix method."""
    return option_names(MATRIX_METHODS[check_choice("method", method, MATRIX_METHODS)])


def split_options(
    options: dict[str, Any], method: str, similarity: Similarity, also: Sequence[str] = ()
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Part options into the method's and the index's; `also` are further names to suggest."""
    for_method = method_options(method)
    valid = [*for_method, *index_options(similarity, options), *also]
    check_options(options, valid, f"{method} with the {index_name(similarity)} index")
    return (
        {name: value for name, value in options.items() if name in for_method},
        {name: value for name, value in options.items() if name not in for_method},
    )


def with_nodes(partition: CredalPartition, nodes: Sequence[Node]) -> CredalPartition:
    """Rename a result's nodes by position: a worker process hands back copies of them."""
    if partition.nodes == list(nodes):
        return partition
    renamed = dict(zip(partition.nodes, nodes, strict=True))
    record = {name: getattr(partition, name) for name in RUN_FIELDS}
    medoids = [renamed[medoid] for medoid in partition.medoids]
    return CredalPartition(nodes, partition.focal_sets, partition.mass_matrix(), medoids, **record)
