"""Several kinds of edge: each counts as far as it keeps within communities."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.special import entr, xlogy

from graphcredal.graph.conversion import with_mean_one
from graphcredal.graph.edges import Edges
from graphcredal.graph.prepared import PreparedGraph
from graphcredal.graph.sparse_graph import SparseGraph
from graphcredal.search.cross_validation import CrossValidation
from graphcredal.search.runs import Runs
from graphcredal.support.arrays import Floats, Ints, entry_rows, one_hot

# A layer that deserves less trust only adds noise and time.
_LEAST_RELIABILITY = 0.1
_MOST_TRIED_ALONE = 6


def with_layers_blended(
    graph: PreparedGraph, runs: Runs
) -> tuple[PreparedGraph, dict[Hashable, float]]:
    """Weigh each kind of edge by its reliability, and give those too."""
    if not (layers := graph.evidence.layers):
        return graph, {}
    linked = {kind: layer[graph.rows][:, graph.rows] for kind, layer in layers.items()}
    trust = _reliabilities(linked, runs)
    adjacency = with_mean_one(blended(list(layers.values()), list(trust.values())))
    return replace(graph, whole=SparseGraph(graph.whole.nodes, adjacency)), trust


def _reliabilities(layers: dict[Hashable, sparse.csr_array], runs: Runs) -> dict[Hashable, float]:
    """Find the communities that all layers support best, and each layer's worth under those."""
    matrices = list(layers.values())

    def trial(trust: Floats) -> tuple[float, Floats]:
        graph = blended(matrices, trust)
        linked = np.flatnonzero(np.diff(graph.indptr))
        validation = CrossValidation(Edges.of(graph[linked][:, linked]), runs, most_folds=2)
        labels = np.full(graph.shape[0], -1)
        labels[linked] = validation.partition(validation.best).labels
        gains, worths = np.array([_fit(matrix, labels) for matrix in matrices]).T
        saved = gains.sum() - len(linked) * entr(np.bincount(labels[linked]) / len(linked)).sum()
        worths = worths / worths.max() if worths.any() else np.ones(len(worths))
        return saved, (worths * (worths >= _LEAST_RELIABILITY)).round(2)

    heaviest = np.argsort([-matrix.nnz for matrix in matrices], kind="stable")[:_MOST_TRIED_ALONE]
    alone = np.eye(len(matrices))[heaviest]
    starts = {(*start,) for start in (np.ones(len(matrices)), *alone, *(1 - alone)) if start.any()}
    trials = [trial(np.array(start)) for start in sorted(starts)]
    trials.append(trial(max(trials, key=lambda found: found[0])[1]))
    return dict(zip(layers, max(trials, key=lambda found: found[0])[1].tolist(), strict=True))


def blended(layers: list[sparse.csr_array], trust: Floats | list[float]) -> sparse.csr_array:
    """Add the layers up, each times its reliability."""
    first, *others = (share * layer for share, layer in zip(trust, layers, strict=True) if share)
    total = sum(others, first)
    total.sort_indices()
    return total


def layer_support(layer: sparse.csr_array, labels: Ints) -> Floats:
    """Give the factor by which a layer's edges favour each node's label over any other."""
    members = one_hot(labels, max(labels.max(), 0) + 1)
    ties = layer @ members
    lead = (ties * members).sum(axis=1) - (ties - ties * members).max(axis=1).toarray().ravel()
    following = _fit(layer, labels)[1]
    return np.exp(
        (lead * np.log1p(members.shape[1] * following / (1 - following))).clip(-4.6, 6.9)
    ).round(2)


def _fit(layer: sparse.csr_array, labels: Ints) -> tuple[float, float]:
    """Give the nats that the labels save on a layer, and the log-odds of one of its edges."""
    first, second = labels[entry_rows(layer)], labels[layer.indices]
    seen = (first >= 0) & (second >= 0)
    weights, total = layer.data[seen], layer.data[seen].sum()
    if not total:
        return 0.0, 0.0
    inside = weights[first[seen] == second[seen]].sum() / total
    chance = np.square(np.bincount(first[seen], weights) / total).sum()
    if inside <= chance:
        return 0.0, 0.0
    gain = xlogy(inside, inside / chance) + xlogy(1 - inside, (1 - inside) / (1 - chance))
    # The share of edges that follow the communities, held back where there are few.
    following = (inside - chance) / (1 - chance) * total / (total + 20)
    return float(total / 2 * gain), float(following)
