"""From a hard partition to a credal one."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from graphcredal.belief.fit import Fit, PerCommunity
from graphcredal.belief.mass_table import MassTable
from graphcredal.graph.edges import Edges
from graphcredal.methods.blockmodel.bridges import add_real_parts
from graphcredal.methods.blockmodel.crowding import within_size
from graphcredal.methods.blockmodel.doubt import (
    border_doubt,
    fold_votes,
    forget_untied,
    joins,
    with_doubt,
)
from graphcredal.methods.blockmodel.groups import beliefs_by_groups
from graphcredal.methods.blockmodel.guarantees import (
    anchors,
    is_lacking,
    main_pieces,
    with_company,
    with_strays,
)
from graphcredal.methods.blockmodel.locality import local_prior_of
from graphcredal.methods.blockmodel.scores import MOST_EDGES
from graphcredal.methods.blockmodel.settings import BlockModelSettings
from graphcredal.methods.blockmodel.state import Beliefs, SourceOdds
from graphcredal.methods.blockmodel.sweeps import Sweeper
from graphcredal.methods.blockmodel.tabulation import best_members, heaviest_sets, tabulate
from graphcredal.search.groups import components, inner_counts
from graphcredal.search.partition import HardPartition
from graphcredal.search.scale import Scale
from graphcredal.search.weights import reading_of
from graphcredal.support.arrays import Bools, Ints, narrow, normalised, one_hot, places_among
from graphcredal.support.workers import Workers

# At full locality, the log-odds for the community that the folds agreed on. The sweeps fit such
# graphs only roughly, and would otherwise drain small communities into large ones.
_HEAD_START = 1.5
# Above this many entries, each new sweep of all nodes would drain a few more communities by chance.
# So a drained community gets its nodes back instead, and only those are weighed again.
_MOST_SWEPT_AGAIN = 100_000


class Weighed(NamedTuple):
    """Every node's masses before any doubt, its heaviest set, and the record of the weighing."""

    beliefs: Beliefs
    members: sparse.csr_array
    details: dict[str, Any]
    n_iter: int = 0
    converged: bool = True


def swept(
    adjacency: sparse.csr_array,
    partition: HardPartition,
    scale: Scale,
    settings: BlockModelSettings,
    is_exact: bool,
    sources: SourceOdds | None,
    is_group: Bools | None,
) -> Fit:
    """Give every node its masses. If `is_exact`, every community of the `partition` is kept."""
    edges, workers = partition.edges, scale.folds.runs.workers
    if is_group is None:
        weighed = _settled(adjacency, partition, settings, is_exact, sources, workers)
    else:
        # The votes know nothing of other sources, whose labels therefore stand.
        rounds = 0 if sources else settings.max_iter
        found = beliefs_by_groups(
            adjacency, partition, is_group, settings.overlap, is_exact, rounds
        )
        weighed = Weighed(found, heaviest_sets(found, len(partition)), {})
    beliefs, members, details, n_iter, converged = weighed
    details |= reading_of(adjacency, edges.matrix())
    alive, locality = np.flatnonzero(members.sum(axis=0)), details.get("locality")
    del weighed
    ties = edges.matrix() @ narrow(normalised(members))
    if not sources:
        forget_untied(beliefs, ties)
    table, count = tabulate(beliefs, members), len(alive)
    # On a large graph these take gigabytes.
    del beliefs
    ties = ties if count == len(partition) else ties[:, alive]
    ties.sort_indices()

    labels, odds = table.most_probable.astype(np.int32), sources.odds if sources else None
    table, trust = tried_by_folds(
        table, labels, ties, edges, scale, members if locality else None, odds
    )
    cores = table.cores()
    inside = inner_counts(edges, cores)[0]
    # A member stands for a community wherever one can.
    medoids = best_members(cores, inside if is_group is None else (inside + 1) * ~is_group, count)
    return Fit(
        table, medoids, partition.length, n_iter, converged, details=details, per_community=trust
    )


def tried_by_folds(
    table: MassTable,
    labels: Ints,
    ties: sparse.csr_array,
    edges: Edges,
    scale: Scale,
    members: sparse.csr_array | None,
    odds: sparse.csr_array | None = None,
) -> tuple[MassTable, PerCommunity]:
    """Add the doubt that the folds raise, and say how far each community can be trusted.

    With `members`, the doubt along smooth borders is added too. `odds` are those of other sources.
    """
    count, border = ties.shape[1], None
    if members is not None:
        border = scale.folds.runs.workers.later(partial(border_doubt, edges, labels, ties, members))
    matches, jaccards = scale.matches(labels, count)
    trust = PerCommunity(
        stability=jaccards.mean(axis=0).round(4).tolist(),
        p_value=[float(f"{p:.3g}") for p in scale.p_values(labels, count)],
        joins=joins(matches, np.bincount(labels, minlength=count)),
    )
    rivals = fold_votes(labels, scale.fold_labels, matches) * ties.sign()
    if border:
        rivals = rivals.maximum(border())
    return with_doubt(table, labels, rivals, odds), trust


def _settled(
    adjacency: sparse.csr_array,
    partition: HardPartition,
    settings: BlockModelSettings,
    is_exact: bool,
    sources: SourceOdds | None,
    workers: Workers,
) -> Weighed:
    """Sweep until the guarantees hold."""
    edges, labels, count = partition.edges, partition.labels, len(partition)
    local_prior, rows, favoured = local_prior_of(partition), np.arange(len(labels)), None
    odds = one_hot(labels, count) * _HEAD_START * local_prior.locality
    odds.eliminate_zeros()
    if sources:
        odds, rows = sources.odds, rows[~sources.is_fixed]
        favoured = (odds > 0) + one_hot(np.where(sources.is_fixed, labels, -1), count)
    least = np.minimum(partition.sizes, settings.least_size)
    component, is_anchored = np.empty(count, int), np.zeros(count, bool)
    component[labels] = components(edges)

    def sweep(rows: Ints) -> Sweeper:
        sweeper = Sweeper(partition, local_prior, workers)
        sweeper.sizes_matter = not is_exact or sources is not None
        sweeper.source_odds = Edges.of(odds)
        sweeper.settle(rows, settings.max_iter)
        if settings.overlap != 1 and settings.max_iter:
            # Applied to the fitted model, since the estimates would otherwise undo or amplify it.
            sweeper.sweep(rows, settings.overlap)
        # Where stray edges fall anywhere alike, the sweeps' model is right, and shares add nothing.
        if local_prior.locality and settings.max_iter:
            add_real_parts(sweeper.beliefs, adjacency, partition, rows, settings.overlap, sources)
        return sweeper

    sweeper = sweep(rows)
    # Each round but the last anchors more communities, so the rounds end.
    while True:
        members = main_pieces(edges, heaviest_sets(sweeper.beliefs, count), least, favoured)
        is_lost = is_lacking(members, least)
        # Sweeps may drain a weak community, but not undo the split of a component.
        is_needed = is_lost & (is_exact | (np.bincount(component, ~is_lost) < 2)[component])
        if not (is_needed & ~is_anchored).any():
            break
        is_back = (is_needed & ~is_anchored)[labels]
        is_anchored |= is_needed
        pinned = anchors(partition, is_anchored, settings.least_size)
        rows = np.setdiff1d(rows, pinned)
        if len(edges.indices) <= _MOST_SWEPT_AGAIN or not settings.max_iter:
            sweeper = sweep(rows)
        else:
            sweeper.put_back(np.flatnonzero(is_back))
            sweeper.sweep(rows[is_back[rows]], settings.overlap)
        if favoured is not None:
            is_pinned = places_among(pinned, len(labels)) >= 0
            favoured += one_hot(np.where(is_pinned, labels, -1), count)
    members = with_strays(edges, members)
    if settings.overlap > 0 and not sources:
        members = with_company(edges, members)
    if settings.max_size:
        members = within_size(partition, members, settings.max_size, least, favoured)
    details = {
        "mixing": sweeper.mixing,
        "locality": local_prior.locality,
        "edge_trust": float(np.mean(1 / (1 + local_prior.locality * edges.degrees / MOST_EDGES))),
        "regularity": sweeper.regularity,
    }
    return Weighed(sweeper.beliefs, members, details, sweeper.n_iter, sweeper.converged)
