"""The matrix methods, run on a graph."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from graphcredal.belief.partition import CredalPartition
from graphcredal.clustering.ecmdd import ecmdd
from graphcredal.clustering.fcmdd import fcmdd
from graphcredal.clustering.mecm import mecm
from graphcredal.clustering.objects import grouped_objects
from graphcredal.clustering.starts import given_medoids
from graphcredal.errors import InputError
from graphcredal.inputs import (
    check_choice,
    check_options,
    components_for,
    option_names,
)
from graphcredal.pipeline.prepared import PreparedGraph
from graphcredal.similarity import (
    Similarity,
    check_fits,
    dissimilarities,
    index_name,
    index_options,
)
from graphcredal.support.arrays import Floats, Node

MATRIX_METHODS: dict[str, Callable[..., CredalPartition]] = {
    "ecmdd": ecmdd,
    "fcmdd": fcmdd,
    "mecm": mecm,
}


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
