"""From a hard partition to a credal one."""

from typing import Any

import numpy as np

from graphcredal.belief.partition import CredalPartition
from graphcredal.blockmodel.doubt import with_doubt
from graphcredal.blockmodel.guarantees import anchors, main_pieces, with_company, with_strays
from graphcredal.blockmodel.habits import habits_of
from graphcredal.blockmodel.result import best_members, heaviest_sets, tabulate
from graphcredal.blockmodel.scores import MOST_EDGES
from graphcredal.blockmodel.settings import Settings
from graphcredal.blockmodel.state import Said
from graphcredal.blockmodel.sweeps import Sweeper
from graphcredal.inputs import SparseGraph
from graphcredal.structure.groups import components, inner_counts
from graphcredal.structure.level import Level
from graphcredal.structure.terrain import Terrain
from graphcredal.support.arrays import one_hot, row_argmax
from graphcredal.support.edges import Edges


def credal_partition(
    graph: SparseGraph,
    terrain: Terrain,
    level: Level,
    settings: Settings,
    *,
    exact: bool,
    said: Said | None = None,
    **details: Any,
) -> CredalPartition:
    """Give every node its masses; if `exact`, every community of `level` is kept."""
    rng, rows = terrain.rng("masses"), np.arange(len(graph))
    habits, favoured = habits_of(level, rng), None
    if said:
        rows = rows[~said.is_fixed]
        favoured = (said.odds > 0) + one_hot(np.where(said.is_fixed, level.labels, -1), len(level))
    component = np.empty(len(level), int)
    component[level.labels] = components(level.edges)
    anchored = np.zeros(len(level), bool)
    # Each round but the last anchors more communities, so the rounds end.
    while True:
        sweeper = Sweeper(level, habits, terrain.workers)
        sweeper.sizes_matter = not exact or bool(said)
        sweeper.said = Edges.of(said.odds) if said else sweeper.said
        n_iter, converged = sweeper.settle(rows, settings.max_iter, rng)
        if settings.overlap != 1 and settings.max_iter:
            # Applied to the fitted model, since the estimates would otherwise undo or amplify it.
            sweeper.sweep(rows, settings.overlap, rng)
        members = heaviest_sets(sweeper.beliefs, len(level))
        least = np.minimum(level.sizes, settings.least_size)
        members = main_pieces(level.edges, members, least, favoured)
        lost = members.sum(axis=0) == 0
        # Sweeps may drain a weak community, but not undo the split of a component.
        needed = lost & (exact | (np.bincount(component, ~lost) < 2)[component])
        if not (needed & ~anchored).any():
            break
        anchored |= needed
        rows = np.setdiff1d(rows, anchors(level, anchored, settings.least_size))
    members = with_strays(level.edges, members)
    if settings.overlap > 0 and not said:
        members = with_company(level.edges, members)
    fitted = {
        "mixing": sweeper.mixing,
        "locality": habits.locality,
        "edge_trust": float(np.mean(1 / (1 + habits.locality * level.edges.degrees / MOST_EDGES))),
        "regularity": sweeper.regularity,
    }
    beliefs, count = sweeper.beliefs, int((~lost).sum())
    # On a large graph these take gigabytes, which the table needs next.
    del sweeper, habits
    table = tabulate(beliefs, members)
    del beliefs
    table = with_doubt(table, count, terrain.reruns(level.resolution), said and said.odds)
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
        details=fitted | details,
    )
