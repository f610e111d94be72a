"""Partitions at every scale, from groups of a few nodes to a few groups."""

import numpy as np

from graphcredal.structure.groups import contracted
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
        return [flow, *terrain.optima(resolutions(terrain))]
    starts = {_step(flow.fitted_resolution): flow} | {_step(run.resolution): run for run in firsts}
    levels, rng = [flow], terrain.rng("ladder")
    for step in range(max(starts), _step(resolutions(terrain)[-1]) - 1, -1):
        if step in starts:
            labels = starts[step].labels
            groups = contracted(terrain.edges, labels)
        joined = leiden(groups, 2 ** (step / 2), rng)
        labels, groups = joined[labels], contracted(groups, joined)
        levels.append(Level(terrain.edges, labels, 2 ** (step / 2)))
        terrain.workers.tick("joining")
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
