"""The block model's masses for communities that are given, and that every given node keeps."""

from dataclasses import replace
from functools import partial
from operator import call

import numpy as np
from scipy import sparse
from scipy.special import entr

from graphcredal.belief.fit import Fit, placed
from graphcredal.belief.given import holding
from graphcredal.belief.mass_table import MassTable
from graphcredal.belief.medoids import medoid_rows
from graphcredal.belief.merging import renumbered
from graphcredal.errors import InputError
from graphcredal.graph.edges import Edges
from graphcredal.graph.prepared import PreparedGraph
from graphcredal.methods.blockmodel.bridges import add_bridges
from graphcredal.methods.blockmodel.doubt import add_doubt, forget_untied
from graphcredal.methods.blockmodel.groups import estimate_by_groups
from graphcredal.methods.blockmodel.locality import local_prior_of
from graphcredal.methods.blockmodel.posterior import Sweeper
from graphcredal.methods.blockmodel.report import trust_in
from graphcredal.methods.blockmodel.settings import BlockModelSettings
from graphcredal.methods.blockmodel.state import Estimate
from graphcredal.methods.blockmodel.tabulation import best_members, heaviest_sets, tabulate
from graphcredal.search.core import Core
from graphcredal.search.cross_validation import best_reading
from graphcredal.search.folds import Folds, affordable_folds
from graphcredal.search.groups import inner_counts
from graphcredal.search.leiden import resolution_path, resolutions_for
from graphcredal.search.objective import Objective
from graphcredal.search.partition import HardPartition
from graphcredal.search.runs import Runs
from graphcredal.search.scale import Scale
from graphcredal.search.weights import reading_of
from graphcredal.shares.nodes import with_shares
from graphcredal.support.arrays import (
    Bools,
    Ints,
    narrow,
    normalised,
    one_hot,
    places_among,
    row_argmax,
)
from graphcredal.support.workers import Workers, working

# On a large graph, the folds try only these multiples of the resolution that fits the labels.
_COARSE_LADDER = 2.0 ** -np.arange(-1, 5)


def fit_given(
    graph: PreparedGraph, given: sparse.csr_array, labels: Ints, settings: BlockModelSettings
) -> Fit:
    """Weigh every node against the `given` nodes × communities, and hold it to its own.

    `labels` has the community that a node is listed under, or -1 where that is open.
    """
    size, count = given.shape
    start = _start(graph.linked.adjacency, given[graph.rows], labels[graph.rows])
    rows, start = graph.rows[start >= 0], start[start >= 0]
    places, is_given = places_among(rows, size), np.diff(given.indptr) > 0
    fit, numbers = Fit.of_outliers(0), np.unique(start)
    if len(rows):
        with working(graph.linked.adjacency.nnz, settings.progress) as workers:
            runs = Runs(settings.seed, workers)
            fit = _by_edges(graph, rows, start, is_given[rows], settings, runs)
    table = holding(renumbered(fit.table, numbers, count).at(places), given)
    # A node that was given several communities is listed under one of those.
    labels, choosing = labels.copy(), rows[(labels[rows] < 0) & is_given[rows]]
    labels[choosing] = start[places[choosing]]
    lists = placed({}, fit.per_community, numbers.tolist(), count)
    fit, order = replace(fit, table=table, per_community=lists), _all_rows(graph)
    fit = with_shares(fit, graph.among(order).adjacency, order, graph.is_group, labels)
    assert fit.labels is not None
    return replace(fit, medoids=_medoids(graph, table, fit.labels))


def _all_rows(graph: PreparedGraph) -> Ints:
    """List the rows in the graph's own order, whatever that of its construction."""
    return np.append(graph.rows, np.flatnonzero(np.diff(graph.whole.adjacency.indptr) == 0))


def _start(adjacency: sparse.csr_array, given: sparse.csr_array, labels: Ints) -> Ints:
    """Give each node one community, and -1 if no given node can be reached from it.

    A node with a choice takes the one that it has most weight to, or else the nearest node's.
    """
    labels, n_given = labels.copy(), np.diff(given.indptr)
    choosing = np.flatnonzero((labels < 0) & (n_given > 0))
    ties = adjacency[choosing] @ normalised(given)
    labels[choosing] = row_argmax(ties * given[choosing] + given[choosing])
    free = np.flatnonzero(n_given == 0)
    labels[free] = row_argmax(adjacency[free] @ normalised(given))
    if 0 < np.count_nonzero(labels < 0) < len(labels):
        sources = np.flatnonzero(labels >= 0)
        # An older SciPy takes only 32-bit indices here.
        nearest = sparse.csgraph.dijkstra(
            narrow(adjacency),
            indices=sources,
            unweighted=True,
            min_only=True,
            return_predecessors=True,
        )[2]
        labels = np.where(nearest >= 0, labels[np.maximum(nearest, 0)], -1)
    return labels


def _by_edges(
    graph: PreparedGraph,
    rows: Ints,
    start: Ints,
    is_given: Bools,
    settings: BlockModelSettings,
    runs: Runs,
) -> Fit:
    """Give what the edges say of some `rows`: the communities of the `start`, without medoids."""
    adjacency = graph.among(rows).adjacency
    partition = HardPartition.of(best_reading(adjacency, runs, sides=graph.sides_at(rows)), start)
    edges, labels = partition.edges, partition.labels

    def weigh() -> Estimate:
        if graph.is_group is None:
            return _against_given(adjacency, partition, is_given, settings, runs.workers)
        is_group = graph.is_group[rows]
        return estimate_by_groups(adjacency, partition, is_group, settings.overlap, False, 1)

    scale, estimate = runs.workers.in_pairs(call, [partial(_nearest_scale, partition, runs), weigh])
    # A neighbour lies where it is listed, and where the graph would put it.
    ties = edges.matrix() @ narrow(normalised(one_hot(labels, len(partition)) + estimate.members))
    ties.sort_indices()
    forget_untied(estimate.beliefs, ties)
    table = tabulate(estimate.beliefs, estimate.members, keeps_all=True)
    table = add_doubt(table, edges, labels, ties, estimate.details.get("locality", 0))
    trust = trust_in(scale, labels, len(partition))
    # That test is of communities which the folds found, and says nothing of given ones.
    del trust["p_value"]
    details = reading_of(adjacency, edges.matrix())
    return Fit(table, np.zeros(0, int), partition.length, details=details, per_community=trust)


def _against_given(
    adjacency: sparse.csr_array,
    partition: HardPartition,
    is_given: Bools,
    settings: BlockModelSettings,
    workers: Workers,
) -> Estimate:
    """Sweep, with each node judged by its neighbours' given labels, so that none can drift."""
    local_prior, rows = local_prior_of(partition), np.arange(len(is_given))
    sweeper = Sweeper(partition, local_prior, workers)
    sweeper.is_held, sweeper.sizes_matter = is_given, False
    sweeper.settle(rows, settings.max_iter, settings.overlap)
    members = heaviest_sets(sweeper.beliefs, len(partition))
    estimate = Estimate(sweeper.beliefs, members, rows, None, {"locality": local_prior.locality})
    return add_bridges(estimate, adjacency, settings.overlap, None)


def _nearest_scale(partition: HardPartition, runs: Runs) -> Scale:
    """Let each fold search afresh, and keep the resolution that is as fine as the partition."""
    folds = Folds(Core.of(partition.edges), runs, range(affordable_folds(partition.edges)))
    steps = resolutions_for(partition.edges, len(partition))
    if folds.count <= 2:
        steps = _COARSE_LADDER * partition.fitted_resolution
    found = folds.partitions(lambda kept, rng: resolution_path(kept, steps, rng))

    def gap(step: int) -> float:
        sizes = [np.bincount(labels, folds.core.sizes) for labels in found[step]]
        entropy = np.mean([entr(own / own.sum()).sum() for own in sizes])
        return round(abs(float(entropy) - partition.entropy), 9)

    nearest = min(range(len(steps)), key=gap)
    return Scale.of(folds, Objective(steps[nearest]), found[nearest])


def _medoids(graph: PreparedGraph, table: MassTable, labels: Ints) -> Ints:
    """Pick the node with the most weight inside each label; a member wherever there is one."""
    adjacency, members = graph.whole.adjacency, table.members()
    inside = np.zeros(len(labels))
    inside[graph.rows] = inner_counts(Edges.of(graph.linked.adjacency), labels[graph.rows])[0]
    order = _all_rows(graph)
    scores = inside + 1 if graph.is_group is None else (inside + 1) * ~graph.is_group
    medoids = np.append(order, -1)[best_members(labels[order], scores[order], members.shape[1])]
    if lacking := np.flatnonzero(medoids < 0).tolist():
        try:
            medoids[lacking] = medoid_rows(
                adjacency, members, lacking, medoids[medoids >= 0].tolist()
            )
        except InputError as error:
            raise InputError(
                "Some of the given communities have no node of their own to stand for them. "
                "Leave out those that repeat others. A dict goes from each node to its label."
            ) from error
    return medoids
