"""The matrix methods, run on a graph."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from graphcredal.api.options import EcmddOptions, FcmddOptions, MecmOptions, options_of
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError, warn
from graphcredal.graph.ordering import components_for
from graphcredal.graph.sparse_graph import SparseGraph
from graphcredal.methods.medoids.ecmdd import ecmdd
from graphcredal.methods.medoids.fcmdd import fcmdd
from graphcredal.methods.medoids.mecm import mecm
from graphcredal.methods.medoids.objects import grouped_objects
from graphcredal.methods.medoids.starts import STARTS, given_medoids
from graphcredal.metrics.validity import modularity
from graphcredal.pipeline.edge_starts import REACH, EdgeStarts
from graphcredal.pipeline.prepared import PreparedGraph
from graphcredal.search.weights import reading_of
from graphcredal.similarity import (
    Similarity,
    check_fits,
    dissimilarities,
    index_name,
    index_options,
    on_demand,
)
from graphcredal.similarity.rows import OnDemand
from graphcredal.support.arrays import Node
from graphcredal.support.checks import check_choice, check_options, option_names

MATRIX_METHODS: dict[str, Callable[..., CredalPartition]] = {
    "ecmdd": ecmdd,
    "fcmdd": fcmdd,
    "mecm": mecm,
}
MATRIX_OPTIONS = {"ecmdd": EcmddOptions, "fcmdd": FcmddOptions, "mecm": MecmOptions}


# Beyond this, a call that chooses nothing does without the matrix.
MOST_NODES_FOR_A_MATRIX = 10_000
#: The options of `detect_communities` that only a start from the edges has.
EDGE_OPTIONS = ("reach",)
GRAPH_STARTS = ("edges", *STARTS)


def with_defaults(options: dict[str, Any], method: str, prepared: PreparedGraph) -> dict[str, Any]:
    """Fill in the prototypes and the start that measure best, where the caller leaves them open."""
    # The defaults were measured on the built-in indices; a caller's own is left to decide alone.
    is_open = not options.keys() - {"seed", *EDGE_OPTIONS} and prepared.source is None
    if method == "ecmdd" and is_open:
        options = {"n_medoids": "all", **options}
    if options.get("n_medoids") == "all" or (
        is_open and len(prepared.graph) > MOST_NODES_FOR_A_MATRIX
    ):
        options = {"init": "edges", **options}
    if from_edges(options) and options.get("n_medoids") == "all":
        return {"reach": REACH, **options}
    if "reach" in options:
        raise InputError('reach needs n_medoids="all" and init="edges".')
    return options


def from_edges(options: dict[str, Any]) -> bool:
    """Tell whether a run starts from the edges."""
    return isinstance(options.get("init"), str) and options["init"] == "edges"


class GraphMatrix:
    """A graph's dissimilarities under one index, to be clustered any number of times."""

    def __init__(
        self,
        prepared: PreparedGraph,
        similarity: Similarity,
        options: dict[str, Any],
        starts: EdgeStarts | None = None,
    ) -> None:
        self.prepared, self.similarity, self.options = prepared, similarity, options
        self.starts = starts or EdgeStarts(prepared)
        self._sources: dict[str, Any] = {}

    def __getstate__(self) -> dict[str, Any]:
        dense = {key: m for key, m in self._sources.items() if isinstance(m, np.ndarray)}
        return vars(self) | {"_sources": dense}

    def source(self, options: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
        """Give the dissimilarities that a method's options call for, and the index's options."""
        own, prepared, is_all = self.options, self.prepared, options.get("n_medoids") == "all"
        if is_all and from_edges(options) and self.similarity == "signal":
            # The members already stand for their whole community; a third step only blurs it.
            own = {"steps": 2, **own}
        size, init = (
            int(np.count_nonzero(np.diff(prepared.graph.adjacency.indptr))),
            options.get("init"),
        )
        is_lean = is_all and not isinstance(init, str)
        is_lean |= from_edges(options) and (is_all or size > MOST_NODES_FOR_A_MATRIX)
        key = repr((is_lean and not callable(self.similarity), own))
        if key not in self._sources:
            index = on_demand(prepared.linked, self.similarity, own) if is_lean else None
            if index is None:
                check_fits(size)
                self._sources[key] = dissimilarities(
                    prepared.source, prepared.graph, prepared.rows, self.similarity, own
                )
            else:
                self._sources[key] = OnDemand(index, np.arange(size))
        return self._sources[key], own

    def cluster(self, method: str, count: int, options: dict[str, Any]) -> CredalPartition:
        """Run a matrix method, with medoids and results in the caller's nodes."""
        matrix, own = self.source(options)
        linked, init = self.prepared.linked, options.get("init", "pam")
        engine = {name: value for name, value in options.items() if name not in EDGE_OPTIONS}
        if isinstance(init, str):
            groups = components_for(linked.adjacency, count)
            served = np.flatnonzero(groups >= 0)
            if check_choice("init", init, GRAPH_STARTS) == "edges":
                engine["init"] = self.starts.start(count, options)
        else:
            init = given_medoids(init, count)
            starts, groups = self.rows_of(init), connected_components(linked.adjacency)[1]
            served = np.flatnonzero(np.isin(groups, groups[starts]))
            engine["init"] = np.searchsorted(served, starts).tolist()
        estimated: tuple[str, ...] = ()
        if isinstance(matrix, OnDemand):
            matrix, estimated = replace(matrix, kept=served), matrix.index.estimated
            estimated += ("medoids",) * (options.get("n_medoids") != "all")
        elif groups.any():
            matrix = matrix[np.ix_(served, served)]
        names = [linked.nodes[row] for row in served.tolist()]
        inner = MATRIX_METHODS[method](
            grouped_objects(names, matrix, groups[served]), count, **engine
        )
        plain = {
            k: v if isinstance(v, int | float | str | None) else repr(v) for k, v in own.items()
        }
        params = {"n_communities": count, "similarity": index_name(self.similarity), **plain}
        params |= inner.params | {"init": init}
        params |= {name: float(options[name]) for name in EDGE_OPTIONS if name in options}
        del params["n_clusters"]
        # Given medoids, or given focal sets, fix what the communities' numbers mean.
        free = isinstance(init, str) and isinstance(options.get("focal_sets", ""), str)
        details: dict[str, Any] = {"estimated": estimated} if estimated else {}
        if reach := getattr(engine.get("init"), "reach", None):
            details |= reading_of(linked.subgraph(served).adjacency, reach.adjacency)
        order = None if free else np.arange(count)
        return self.prepared.expand(inner, self.prepared.rows[served], params, order, **details)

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


def graph_options(method: str) -> list[str]:
    """List the options of a matrix method on a graph."""
    return [*options_of(MATRIX_OPTIONS[check_choice("method", method, MATRIX_METHODS)]), "seed"]


def split_options(
    options: dict[str, Any], method: str, similarity: Similarity, also: Sequence[str] = ()
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Part options into the method's and the index's; `also` are further names to suggest."""
    for_method = graph_options(method)
    valid = [*for_method, *index_options(similarity, options), *also]
    check_options(options, valid, f"{method} with the {index_name(similarity)} index")
    return (
        {name: value for name, value in options.items() if name in for_method},
        {name: value for name, value in options.items() if name not in for_method},
    )


def warn_if_like_chance(graph: SparseGraph, partition: CredalPartition) -> None:
    """Warn of communities that have no more edges inside than chance would put there."""
    if partition.n_communities < 2 or modularity(graph, partition) > 1e-9:
        return
    is_default = (
        partition.params.get("reach") == REACH and partition.params["similarity"] == "signal"
    )
    better = "without a count" if is_default else "with the count alone"
    warn(
        f"No clear community structure was found by {partition.method} with the "
        f"{partition.params['similarity']} index: its communities have no more edges inside than "
        f"chance would give. Try detect_communities {better}."
    )
