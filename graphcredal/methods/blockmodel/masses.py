"""From a hard partition to a credal one."""

from functools import partial
from typing import Any

import numpy as np

from graphcredal.belief.partition import CredalPartition
from graphcredal.graph.edges import Edges
from graphcredal.graph.sparse_graph import SparseGraph
from graphcredal.methods.blockmodel.bridges import add_real_parts
from graphcredal.methods.blockmodel.crowding import within_size
from graphcredal.methods.blockmodel.doubt import (
    border_doubt,
    fold_votes,
    forget_untied,
    joins,
    with_doubt,
)
from graphcredal.methods.blockmodel.guarantees import (
    anchors,
    is_lacking,
    main_pieces,
    with_company,
    with_strays,
)
from graphcredal.methods.blockmodel.locality import local_prior_of
from graphcredal.methods.blockmodel.scores import MOST_EDGES
from graphcredal.methods.blockmodel.settings import Settings
from graphcredal.methods.blockmodel.state import SourceOdds
from graphcredal.methods.blockmodel.sweeps import Sweeper
from graphcredal.methods.blockmodel.tabulation import best_members, heaviest_sets, tabulate
from graphcredal.search.groups import components, inner_counts
from graphcredal.search.partition import HardPartition
from graphcredal.search.scale import Scale
from graphcredal.search.weights import reading_of
from graphcredal.support.arrays import narrow, normalised, one_hot, row_argmax

# At full locality, the log-odds for the community that the folds agreed on. The sweeps fit such
# graphs only roughly, and would otherwise drain small communities into large ones.
_HOME_ODDS = 1.5


def credal_partition(
    graph: SparseGraph,
    partition: HardPartition,
    scale: Scale,
    settings: Settings,
    *,
    exact: bool,
    said: SourceOdds | None = None,
    **details: Any,
) -> CredalPartition:
    """Give every node its masses; if `exact`, every community of `partition` is kept."""
    runs = scale.folds.runs
    rows = np.arange(len(graph))
    local_prior, favoured = local_prior_of(partition), None
    odds = one_hot(partition.labels, len(partition)) * _HOME_ODDS * local_prior.locality
    odds.eliminate_zeros()
    if said:
        odds, rows = said.odds, rows[~said.is_fixed]
        favoured = (said.odds > 0) + one_hot(
            np.where(said.is_fixed, partition.labels, -1), len(partition)
        )
    component = np.empty(len(partition), int)
    component[partition.labels] = components(partition.edges)
    anchored = np.zeros(len(partition), bool)
    # Each round but the last anchors more communities, so the rounds end.
    while True:
        sweeper = Sweeper(partition, local_prior, runs.workers)
        sweeper.sizes_matter = not exact or bool(said)
        sweeper.said = Edges.of(odds)
        n_iter, converged = sweeper.settle(rows, settings.max_iter)
        if settings.overlap != 1 and settings.max_iter:
            # Applied to the fitted model, since the estimates would otherwise undo or amplify it.
            sweeper.sweep(rows, settings.overlap)
        # Where stray edges fall anywhere alike, the sweeps' model is right, and shares add nothing.
        if local_prior.locality and settings.max_iter:
            add_real_parts(
                sweeper.beliefs, graph.adjacency, partition, rows, settings.overlap, said
            )
        members = heaviest_sets(sweeper.beliefs, len(partition))
        least = np.minimum(partition.sizes, settings.least_size)
        members = main_pieces(partition.edges, members, least, favoured)
        lost = is_lacking(members, least)
        # Sweeps may drain a weak community, but not undo the split of a component.
        needed = lost & (exact | (np.bincount(component, ~lost) < 2)[component])
        if not (needed & ~anchored).any():
            break
        anchored |= needed
        pinned = anchors(partition, anchored, settings.least_size)
        rows = np.setdiff1d(rows, pinned)
        if favoured is not None:
            favoured += one_hot(
                np.where(np.isin(np.arange(len(graph)), pinned), partition.labels, -1),
                len(partition),
            )
    members = with_strays(partition.edges, members)
    if settings.overlap > 0 and not said:
        members = with_company(partition.edges, members)
    if settings.max_size:
        members = within_size(partition, members, settings.max_size, least, favoured)
    fitted = {
        "mixing": sweeper.mixing,
        "locality": local_prior.locality,
        "edge_trust": float(
            np.mean(1 / (1 + local_prior.locality * partition.edges.degrees / MOST_EDGES))
        ),
        "regularity": sweeper.regularity,
    }
    beliefs, alive = sweeper.beliefs, np.flatnonzero(members.sum(axis=0))
    # On a large graph these take gigabytes, which the table needs next.
    del sweeper, local_prior
    ties = partition.edges.matrix() @ narrow(normalised(members))
    if not said:
        forget_untied(beliefs, ties)
    table, count = tabulate(beliefs, members), len(alive)
    del beliefs
    ties = ties if count == len(partition) else ties[:, alive]
    ties.sort_indices()
    labels = row_argmax(table.pignistic()).astype(np.int32)
    on_borders = partial(border_doubt, partition.edges, labels, ties, members)
    border = runs.workers.later(on_borders) if fitted["locality"] else None
    matches, jaccards = scale.matches(labels, count)
    details["stability"] = jaccards.mean(axis=0).round(4).tolist()
    details["p_value"] = [float(f"{p:.3g}") for p in scale.p_values(labels, count)]
    details["joins"] = joins(matches, np.bincount(labels, minlength=count))
    rivals = fold_votes(labels, scale.runs, matches) * ties.sign()
    rivals = rivals.maximum(border()) if border else rivals
    table = with_doubt(table, labels, rivals, said and said.odds)
    heaviest = row_argmax(table.masses)
    cores = np.where(heaviest <= count, heaviest - 1, -1)
    medoids = best_members(cores, inner_counts(partition.edges, cores)[0], count)
    return CredalPartition(
        graph.nodes,
        *table,
        [graph.nodes[row] for row in medoids],
        method="blockmodel",
        objective=partition.length,
        n_iter=n_iter,
        converged=converged,
        details=fitted | reading_of(graph.adjacency, partition.edges.matrix()) | details,
    )
