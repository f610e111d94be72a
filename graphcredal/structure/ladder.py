"""Partitions at every scale, from groups of a few nodes to a few groups."""

import numpy as np

from graphcredal.structure.groups import components, contracted
from graphcredal.structure.leiden import MAP_EQUATION, leiden
from graphcredal.structure.level import Level
from graphcredal.structure.terrain import Terrain


def ladder(terrain: Terrain) -> list[Level]:
    """Give the map equation's optimum, then one of modularity at each power of √2, finest first.

    On a small graph each run starts afresh, so that two agree only where the graph makes them. On
    a large one only the first runs do, and each other rung joins communities of the rung before.
    """
    flow, *firsts = first_runs(terrain)
    if terrain.is_small:
        return [flow, *_afresh(terrain)]
    starts = {_step(flow.fitted_resolution): flow} | {_step(run.resolution): run for run in firsts}
    tops = sorted(starts, reverse=True)
    spans = zip(tops, [*tops[1:], _step(resolutions(terrain)[-1]) - 1], strict=True)

    def chain(span: tuple[int, int]) -> list[Level]:
        level, rng, levels = starts[span[0]], terrain.rng("ladder", span[0]), []
        groups = contracted(terrain.edges, level.labels)
        for step in range(*span, -1):
            joined = leiden(groups, 2 ** (step / 2), rng)
            if joined.max() + 1 < len(joined):
                level = Level(terrain.edges, joined[level.labels], 0)
                groups = contracted(groups, joined)
                # Without weights, the smaller graph has all that the measures need.
                level.measured(groups if is_plain else None)
            levels.append(level.at(2 ** (step / 2)))
        return levels

    is_plain = bool((terrain.edges.weights == 1).all())
    return [
        flow,
        *(level for levels in terrain.workers.map("joining", chain, spans) for level in levels),
    ]


def _afresh(terrain: Terrain) -> list[Level]:
    """Run each rung, but none below the one that leaves nothing to join."""
    wanted, n_components = resolutions(terrain), components(terrain.edges).max() + 1
    levels = terrain.optima([resolution for resolution in wanted if resolution >= 0.5])
    while rest := wanted[len(levels) :]:
        is_done = len(levels[-1]) == n_components
        levels += map(levels[-1].at, rest) if is_done else terrain.optima(rest[:2])
    return levels


def resolutions(terrain: Terrain) -> list[float]:
    """List the powers of √2, from groups of about two nodes to where even a lattice is whole."""
    size, entries = len(terrain.edges.degrees), len(terrain.edges.indices)
    steps = range(_step(max(size**2 / entries, 8)), _step(size**-0.5) - 2, -1)
    return [2 ** (step / 2) for step in steps]


def first_runs(terrain: Terrain) -> list[Level]:
    """Give the few runs that tell how much structure there is, the map equation's first."""
    if terrain.is_small:
        return terrain.optima([MAP_EQUATION, 1.0])
    # Modularity cannot see communities below √m edges, so the resolution grows with the graph.
    runs = terrain.optima(
        [MAP_EQUATION, 2 ** (_step(np.sqrt(len(terrain.edges.indices)) / 12) / 2)]
    )
    # Where most edges cross, only a resolution close to one gives neither one group nor dust.
    return runs + terrain.optima([1.0] if runs[0].has_giant or runs[0].length > 0 else [])


def _step(resolution: float) -> int:
    return int(np.ceil(2 * np.log2(resolution) - 1e-9))


def distinct(levels: list[Level]) -> list[Level]:
    """Of the levels that are the same partition, keep the one in the middle of their range."""
    plateaus: dict[tuple[int, float], list[Level]] = {}
    for level in levels:
        plateaus.setdefault((len(level), level.length), []).append(level)
    return [plateau[len(plateau) // 2] for plateau in plateaus.values()]
