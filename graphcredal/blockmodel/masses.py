"""From a hard partition to a credal one."""

from functools import partial
from typing import Any

import numpy as np

from graphcredal.belief.partition import CredalPartition
from graphcredal.blockmodel.bridges import add_real_parts
from graphcredal.blockmodel.crowding import within_size
from graphcredal.blockmodel.doubt import border_doubt, fold_votes, forget_untied, joins, with_doubt
from graphcredal.blockmodel.guarantees import (
    anchors,
    is_lacking,
    main_pieces,
    with_company,
    with_strays,
)
from graphcredal.blockmodel.locality import local_prior_of
from graphcredal.blockmodel.result import best_members, heaviest_sets, tabulate
from graphcredal.blockmodel.scores import MOST_EDGES
from graphcredal.blockmodel.settings import Settings
from graphcredal.blockmodel.state import Said
from graphcredal.blockmodel.sweeps import Sweeper
from graphcredal.inputs import SparseGraph
from graphcredal.structure.groups import components, inner_counts
from graphcredal.structure.level import Level
from graphcredal.structure.rung import Rung
from graphcredal.structure.weights import reading_of
from graphcredal.support.arrays import narrow, normalised, one_hot, row_argmax
from graphcredal.support.edges import Edges

# At full locality, the log-odds for the community that the folds agreed on. The sweeps fit such
# graphs only roughly, and would otherwise drain small communities into large ones.
_HOME_ODDS = 1.5


def credal_partition(
    graph: SparseGraph,
    level: Level,
    rung: Rung,
    settings: Settings,
    *,
    exact: bool,
    said: Said | None = None,
    **details: Any,
) -> CredalPartition:
    """Give every node its masses; if `exact`, every community of `level` is kept."""
    runs = rung.folds.runs
    rows = np.arange(len(graph))
    local_prior, favoured = local_prior_of(level), None
    odds = one_hot(level.labels, len(level)) * _HOME_ODDS * local_prior.locality
    odds.eliminate_zeros()
    if said:
        odds, rows = said.odds, rows[~said.is_fixed]
        favoured = (said.odds > 0) + one_hot(np.where(said.is_fixed, level.labels, -1), len(level))
    component = np.empty(len(level), int)
    component[level.labels] = components(level.edges)
    anchored = np.zeros(len(level), bool)
    # Each round but the last anchors more communities, so the rounds end.
    while True:
        sweeper = Sweeper(level, local_prior, runs.workers)
        sweeper.sizes_matter = not exact or bool(said)
        sweeper.said = Edges.of(odds)
        n_iter, converged = sweeper.settle(rows, settings.max_iter)
        if settings.overlap != 1 and settings.max_iter:
            # Applied to the fitted model, since the estimates would otherwise undo or amplify it.
            sweeper.sweep(rows, settings.overlap)
        # Where stray edges fall anywhere alike, the sweeps' model is right, and shares add nothing.
        if local_prior.locality and settings.max_iter:
            add_real_parts(sweeper.beliefs, graph.adjacency, level, rows, settings.overlap, said)
        members = heaviest_sets(sweeper.beliefs, len(level))
        least = np.minimum(level.sizes, settings.least_size)
        members = main_pieces(level.edges, members, least, favoured)
        lost = is_lacking(members, least)
        # Sweeps may drain a weak community, but not undo the split of a component.
        needed = lost & (exact | (np.bincount(component, ~lost) < 2)[component])
        if not (needed & ~anchored).any():
            break
        anchored |= needed
        pinned = anchors(level, anchored, settings.least_size)
        rows = np.setdiff1d(rows, pinned)
        if favoured is not None:
            favoured += one_hot(
                np.where(np.isin(np.arange(len(graph)), pinned), level.labels, -1), len(level)
            )
    members = with_strays(level.edges, members)
    if settings.overlap > 0 and not said:
        members = with_company(level.edges, members)
    if settings.max_size:
        members = within_size(level, members, settings.max_size, least, favoured)
    fitted = {
        "mixing": sweeper.mixing,
        "locality": local_prior.locality,
        "edge_trust": float(
            np.mean(1 / (1 + local_prior.locality * level.edges.degrees / MOST_EDGES))
        ),
        "regularity": sweeper.regularity,
    }
    beliefs, alive = sweeper.beliefs, np.flatnonzero(members.sum(axis=0))
    # On a large graph these take gigabytes, which the table needs next.
    del sweeper, local_prior
    ties = level.edges.matrix() @ narrow(normalised(members))
    if not said:
        forget_untied(beliefs, ties)
    table, count = tabulate(beliefs, members), len(alive)
    del beliefs
    ties = ties if count == len(level) else ties[:, alive]
    ties.sort_indices()
    labels = row_argmax(table.pignistic()).astype(np.int32)
    on_borders = partial(border_doubt, level.edges, labels, ties, members)
    border = runs.workers.later(on_borders) if fitted["locality"] else None
    matches, jaccards = rung.matches(labels, count)
    details["stability"] = jaccards.mean(axis=0).round(4).tolist()
    details["p_value"] = [float(f"{p:.3g}") for p in rung.p_values(labels, count)]
    details["joins"] = joins(matches, np.bincount(labels, minlength=count))
    rivals = fold_votes(labels, rung.runs, matches) * ties.sign()
    rivals = rivals.maximum(border()) if border else rivals
    table = with_doubt(table, labels, rivals, said and said.odds)
    heaviest = row_argmax(table.masses)
    cores = np.where(heaviest <= count, heaviest - 1, -1)
    medoids = best_members(cores, inner_counts(level.edges, cores)[0], count)
    return CredalPartition(
        graph.nodes,
        *table,
        [graph.nodes[row] for row in medoids],
        method="blockmodel",
        objective=level.length,
        n_iter=n_iter,
        converged=converged,
        details=fitted | reading_of(graph.adjacency, level.edges.matrix()) | details,
    )
