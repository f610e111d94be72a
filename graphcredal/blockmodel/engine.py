"""One run of the block model."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np

from graphcredal.belief.partition import CredalPartition
from graphcredal.blockmodel.progress import reporting
from graphcredal.blockmodel.result import Table, best_members, inner_weights, tabulate
from graphcredal.blockmodel.sweeps import Sweeper, move_nodes, thread_count
from graphcredal.blockmodel.trust import edge_trust
from graphcredal.inputs import SparseGraph
from graphcredal.structure.description import warn_if_weak
from graphcredal.structure.seeding import Seed, Seeder
from graphcredal.structure.weights import readings
from graphcredal.support.arrays import Ints

# Edges between seeded communities are noise or overlap. Starting from all noise would hide the
# overlap, so the sweeps start from a share of them and find the rest. The share rises with the
# mixing: where most edges cross, too little noise would put every node in every community.
_LEAST_NOISE_SHARE = 0.25
_SETTLED_SHARE = 0.01


def fit(
    graph: SparseGraph,
    count: int | None,
    *,
    resolution: float,
    overlap: float,
    max_iter: int,
    seed: int,
    progress: bool | None,
) -> CredalPartition:
    """Find the communities of a clean graph without isolated nodes."""
    threads = thread_count()
    with reporting(progress) as tick, ThreadPoolExecutor(threads) as pool:
        seeders = (
            Seeder(
                reading,
                np.random.default_rng(seed),
                pool,
                threads,
                tick,
                partial(move_nodes, pool, threads),
            )
            for reading in readings(graph.adjacency)
        )
        seeder = min(seeders, key=Seeder.promise)
        adjacency = seeder.adjacency
        if count is None:
            found = seeder.best.blocks
            warn_if_weak(found.length, len(found))
            if resolution != 1:
                count = round(np.clip(len(found) * resolution, 1, len(graph)))
        start = seeder.best if count is None else seeder.with_count(count)
        trust = edge_trust(adjacency, start.labels, seeder.rng)
        table, record = _fit_masses(
            seeder, start, trust, overlap, max_iter, exact=count is not None
        )
    medoids = best_members(table.cores, inner_weights(adjacency, table.cores))
    return CredalPartition(
        graph.nodes,
        table.family,
        table.masses,
        [graph.nodes[row] for row in medoids],
        method="blockmodel",
        objective=start.blocks.length,
        **record,
    )


def _fit_masses(
    seeder: Seeder, start: Seed, trust: float, overlap: float, max_iter: int, *, exact: bool
) -> tuple[Table, dict[str, Any]]:
    """Sweep, and see that every community keeps a core: by an anchor if `exact`, or it goes."""
    count = len(start.blocks)
    anchored = np.zeros(count, bool)
    rows = np.arange(len(start.labels))
    while True:
        sweeper = Sweeper(seeder.adjacency, start.labels, seeder.pool, seeder.threads, trust=trust)
        sweeper.mixing = start.blocks.mixing * max(start.blocks.mixing**2, _LEAST_NOISE_SHARE)
        sweeper.sizes_matter = not exact or (count > 1 and start is seeder.best)
        record = _settle(sweeper, rows, trust, overlap, max_iter, seeder.rng, seeder.tick)
        table = tabulate(sweeper.beliefs, np.arange(count))
        coreless = ~np.isin(np.arange(count), table.cores)
        if not coreless.any():
            return table, record
        if not exact and not coreless.all():
            return _without_coreless(sweeper, table), record
        anchored |= coreless
        loyalty = 2 * inner_weights(seeder.adjacency, start.labels) - seeder.adjacency.sum(axis=1)
        rows = np.setdiff1d(rows, best_members(start.labels, loyalty)[anchored])


def _settle(
    sweeper: Sweeper,
    rows: Ints,
    trust: float,
    overlap: float,
    max_iter: int,
    rng: np.random.Generator,
    tick: Callable[[str], None],
) -> dict[str, Any]:
    """Sweep `rows` until the parameters and the nodes have settled."""
    n_iter, converged, drift = 0, False, np.inf
    while n_iter < max_iter and not converged:
        # A node's masses go stale when its neighbours change, and all do when the model does.
        visited = rows if drift > _SETTLED_SHARE else np.intersect1d(sweeper.restless(), rows, True)
        before = _parameters(sweeper)
        sweeper.sweep(visited, 1, rng)
        sweeper.estimate(regular=trust == 1)
        drift = (0 if visited is rows else drift) + np.abs(_parameters(sweeper) - before).max()
        restless = np.isin(sweeper.restless(), rows, kind="table").sum()
        converged = drift <= _SETTLED_SHARE and restless <= _SETTLED_SHARE * len(rows)
        n_iter += 1
        tick("sweeping")
    if overlap != 1 and max_iter:
        # Applied to the fitted model, since the estimates would otherwise undo or amplify it.
        sweeper.sweep(rows, overlap, rng)
    details = {"mixing": sweeper.mixing, "edge_trust": trust, "regularity": sweeper.regularity}
    return {"n_iter": n_iter, "converged": converged, "details": details}


def _parameters(sweeper: Sweeper) -> np.ndarray:
    return np.array([sweeper.mixing, np.log(sweeper.regularity) / 10, *sweeper.size_prior])


def _without_coreless(sweeper: Sweeper, table: Table) -> Table:
    alive = np.arange(len(sweeper.shares.sizes))
    while len(cored := np.unique(table.cores[table.cores >= 0])) < len(alive):
        alive = alive[cored]
        numbers = np.full(len(sweeper.shares.sizes), -1)
        numbers[alive] = np.arange(len(alive))
        table = tabulate(sweeper.beliefs, numbers)
    return table
