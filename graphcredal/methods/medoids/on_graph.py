"""The medoid methods on a graph: an index makes it dissimilarities, and its edges give a start."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.belief.fit import Fit
from graphcredal.errors import Caveat, InputError
from graphcredal.graph.ordering import components_for
from graphcredal.graph.prepared import PreparedGraph
from graphcredal.methods.common import by_size, finish_fit, like_chance, no_structure
from graphcredal.methods.medoids.counts import CountSearch, Trial
from graphcredal.methods.medoids.no_evidence import NO_EVIDENCE, with_unplaced
from graphcredal.methods.medoids.objects import Start, grouped_objects
from graphcredal.methods.medoids.reach import Reach
from graphcredal.methods.medoids.settings import MedoidSettings
from graphcredal.search.description import WEAK_LENGTH
from graphcredal.search.scores import (
    lengths_of_labels,
    modularity_of,
    modularity_of_labels,
    nonspecificity_of,
    silhouette_of_rows,
)
from graphcredal.search.starts import Starts
from graphcredal.search.weights import reading_of
from graphcredal.similarity import dissimilarities, on_demand
from graphcredal.similarity.rows import OnDemand
from graphcredal.support.arrays import Node, places_among

#: Beyond this, a call that chooses nothing does without the matrix.
MOST_NODES_FOR_A_MATRIX = 10_000
#: By default, a node is considered for a community where it has this share of a full tie.
REACH = 0.4
_WAY_OUT = "Try another index, or detect_communities with the count alone, which follows the edges."


def fit_medoids(graph: PreparedGraph, settings: MedoidSettings) -> Fit:
    """Run a medoid method at the given count, or else at the best one."""
    return GraphClustering(graph).run(settings)


class GraphClustering:
    """Clusters one graph any number of times, and computes each matrix and each start once."""

    def __init__(self, graph: PreparedGraph) -> None:
        self.graph = graph
        self._matrices: dict[str, tuple[Any, list[Caveat]]] = {}
        self._starts: dict[tuple[int, int], Starts] = {}

    def __getstate__(self) -> dict[str, Any]:
        dense = {key: own for key, own in self._matrices.items() if isinstance(own[0], np.ndarray)}
        return vars(self) | {"_matrices": dense}

    def run(self, settings: MedoidSettings) -> Fit:
        """Give the finished fit."""
        if settings.n_communities is not None:
            return self._finished(self._fit(settings, settings.n_communities), settings)
        if not len(self.graph.rows):
            return Fit.of_outliers(len(self.graph.whole))
        return self.select(settings, CountSearch())[1]

    def select(self, settings: MedoidSettings, search: CountSearch) -> tuple[list[Any], Fit]:
        """Give a record for each count that was tried, and the finished fit of the best."""
        # Computed here, and not by each worker.
        size = len(self.matrix(settings)[0])
        records, fit = search.run(partial(self._trial, settings), size, settings.progress)
        return records, self._finished(fit, settings, is_chosen=search.candidates is None)

    def matrix(self, settings: MedoidSettings) -> tuple[Any, list[Caveat]]:
        """Give the dissimilarities of the linked nodes, or what computes their rows on demand."""
        assert settings.index
        graph, (similarity, options) = self.graph, settings.index
        size, is_all = len(graph.rows), settings.has_all_prototypes
        if settings.is_from_edges:
            is_lean = is_all or size > MOST_NODES_FOR_A_MATRIX
        else:
            is_lean = is_all and not isinstance(settings.init, str)
        key = repr((is_lean and not callable(similarity), similarity, options))
        if key not in self._matrices:
            index = on_demand(graph.linked, similarity, options) if is_lean else None
            if index is None:
                self._matrices[key] = dissimilarities(
                    graph.source, graph.whole, graph.rows, *settings.index
                )
            else:
                self._matrices[key] = OnDemand(index, np.arange(size)), []
        return self._matrices[key]

    def with_same_starts(self) -> "GraphClustering":
        """Give another that shares the starts, and whose matrices go when it does."""
        other = GraphClustering(self.graph)
        other._starts = self._starts
        return other

    def starts(self, count: int, seed: int) -> Starts:
        """Give the search of the edges in the components that get one of `count` communities."""
        linked = self.graph.linked
        served = np.flatnonzero(components_for(linked.adjacency, count) >= 0)
        if (len(served), seed) not in self._starts:
            graph = linked if len(served) == len(linked) else linked.subgraph(served)
            self._starts[len(served), seed] = Starts(graph.adjacency, seed)
        return self._starts[len(served), seed]

    def _fit(self, settings: MedoidSettings, count: int) -> Fit:
        """Cluster the linked nodes, of which those in a component without a medoid are outliers."""
        matrix, caveats = self.matrix(settings)
        linked, start, details = self.graph.linked, settings.init, dict[str, Any]()
        if isinstance(start, str):
            groups = components_for(linked.adjacency, count)
            served = np.flatnonzero(groups >= 0)
        else:
            rows = self._rows_of(start)
            _, groups = sparse.csgraph.connected_components(linked.adjacency)
            served = np.flatnonzero(np.isin(groups, groups[rows]))
            start = np.searchsorted(served, rows).tolist()
        if settings.is_from_edges:
            first, reach = self.starts(count, settings.seed).with_count(count), None
            if share := getattr(settings, "reach", None):
                reach = Reach(first.edges.matrix(), share)
                details |= reading_of(linked.subgraph(served).adjacency, reach.adjacency)
            start = Start(first.labels.astype(int), first.edges.degrees, reach)
        if isinstance(matrix, OnDemand):
            matrix, estimated = replace(matrix, kept=served), matrix.index.estimated
            if estimated := estimated if settings.has_all_prototypes else (*estimated, "medoids"):
                details["estimated"] = estimated
        elif groups.any():
            matrix = matrix[np.ix_(served, served)]
        names = [linked.nodes[row] for row in served.tolist()]
        fit = settings.fit(grouped_objects(names, matrix, groups[served]), count, start)
        # Given medoids, or given focal sets, fix what the communities' numbers mean.
        is_free = isinstance(settings.init, str) and isinstance(
            fit.params.get("focal_sets", ""), str
        )
        fit = fit.reordered(by_size(fit, self.graph, self.graph.rows[served])) if is_free else fit
        return replace(
            fit,
            table=fit.table.at(places_among(served, len(linked))),
            medoids=served[fit.medoids],
            params=fit.params | {"n_communities": count},
            details=fit.details | details,
            caveats=tuple(caveats),
        )

    def _trial(self, settings: MedoidSettings, count: int) -> Trial:
        fit, adjacency = self._fit(settings, count), self.graph.linked.adjacency
        labels = fit.table.most_probable
        return {
            "description_length": min(lengths_of_labels(adjacency, labels)),
            "evidential_modularity": modularity_of(adjacency, fit.table.spread(1.0)),
            "silhouette": silhouette_of_rows(self.matrix(settings)[0], fit.medoids),
            "validity": nonspecificity_of(
                fit.table.at(places_among(self.graph.rows, len(self.graph.whole)))
            ),
            "modularity": modularity_of_labels(adjacency, labels),
        }, fit

    def _finished(self, fit: Fit, settings: MedoidSettings, is_chosen: bool = False) -> Fit:
        if len(fit.medoids) > 1:
            fit = fit.with_caveats(*self._doubts(fit, settings, is_chosen))
        if tied := set(fit.details.get(NO_EVIDENCE, ())):
            nodes = [node for node in self.graph.whole.nodes if node in tied]
            fit = with_unplaced(fit, nodes, "node", _WAY_OUT)
        return finish_fit(fit, self.graph, self.graph.rows, order=np.arange(len(fit.medoids)))

    def _doubts(self, fit: Fit, settings: MedoidSettings, is_chosen: bool) -> Iterator[Caveat]:
        """Tell if chance explains the communities. `is_chosen` says that no count was given."""
        adjacency, labels = self.graph.linked.adjacency, fit.table.most_probable
        is_weak = all(length > WEAK_LENGTH for length in lengths_of_labels(adjacency, labels))
        if is_weak and is_chosen:
            yield no_structure(": a random graph could give this result.")
        if modularity_of_labels(adjacency, labels) <= 1e-9:
            index = settings.params["similarity"]
            is_default = settings.params.get("reach") == REACH and index == "signal"
            yield no_structure(
                f" by {settings.method} with the {index} index: its communities have no more edges "
                "inside than chance would give. Try detect_communities "
                f"{'without a count' if is_default else 'with the count alone'}."
            )
        elif is_weak and not is_chosen:
            validation = self.starts(len(fit.medoids), settings.seed).unclear
            if validation and len(fit.medoids) > len(validation.unsplit):
                yield like_chance(validation)

    def _rows_of(self, medoids: Sequence[Node]) -> list[int]:
        rows = {node: row for row, node in enumerate(self.graph.linked.nodes)}
        for medoid in medoids:
            if medoid not in rows:
                cause = "has no edge" if medoid in self.graph.whole.nodes else "is not in the graph"
                raise InputError(f"init names the node {medoid!r}, which {cause}.")
        return [rows[medoid] for medoid in medoids]
