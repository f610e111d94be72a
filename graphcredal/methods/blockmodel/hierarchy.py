"""The block model at every scale that a graph has."""

from dataclasses import replace

import numpy as np

from graphcredal.belief.fit import Fit
from graphcredal.graph.prepared import PreparedGraph
from graphcredal.methods.blockmodel.caveats import without_communities
from graphcredal.methods.blockmodel.engine import default_fit, with_masses
from graphcredal.methods.blockmodel.other_levels import by_given_weights, other_partitions
from graphcredal.methods.blockmodel.problem import Labelling, Problem
from graphcredal.methods.blockmodel.settings import BlockModelSettings
from graphcredal.methods.common import finished
from graphcredal.search.groups import as_labels
from graphcredal.search.levels import other_scales
from graphcredal.search.runs import Runs
from graphcredal.shares.nodes import levelled_nodes
from graphcredal.support.workers import working


def fit_levels(
    graph: PreparedGraph, settings: BlockModelSettings
) -> tuple[list[Fit], list[float], int]:
    """Give the levels from coarse to fine, their stability, and the place of the default one.

    The limit on size is the finest level's alone.
    """
    with working(graph.whole.adjacency.nnz, settings.progress) as workers:
        problem = Problem.of(graph, settings, Runs(settings.seed, workers))
        if not (validation := problem.validation):
            return [replace(without_communities(graph, settings), params=settings.params)], [1.0], 0
        free = replace(problem, settings=replace(settings, max_size=None))
        default, _ = default_fit(free)
        others = other_partitions(
            validation, default, other_scales(validation), settings.least_size
        )
        found = filter(None, [*others, by_given_weights(free, default)])
        # Exact, since the nodes of a drained community might leave its parent.
        labellings = [free.labelled(partition, scale) for partition, scale in found]
        # The finest take longest, and so start first.
        labellings.sort(key=lambda own: -own.n_communities)
        levels = [default, *workers.in_pairs(lambda own: with_masses(free, own)[0], labellings)]
        levels.sort(key=lambda fit: len(fit.medoids))
        place, finest = levels.index(default), levels[-1]
        if finest.table.members().sum(axis=0).max() > (settings.max_size or np.inf):
            labels = as_labels(finest.table.most_probable)
            leaves, _ = with_masses(problem, Labelling(labels, is_exact=True))
            if len(leaves.medoids) == len(finest.medoids):
                levels.pop()
            levels.append(leaves)

        def finish(fit: Fit) -> Fit:
            own = settings if fit is levels[-1] else free.settings
            is_levelled = levelled_nodes(len(graph.whole), own.max_size)
            fit = finished(fit, graph, problem.rows, is_levelled=is_levelled)
            return replace(fit, params=own.params)

        results = workers.in_pairs(finish, levels)
    return results, list(map(_mean_stability, levels)), place


def _mean_stability(fit: Fit) -> float:
    """Give the stability of a node's most probable community, in the mean."""
    labels = fit.table.most_probable
    stability = np.take(fit.per_community["stability"], labels[labels >= 0])
    return float(stability.mean()) if len(stability) else 1.0
