"""The Leiden algorithm (Traag, Waltman and van Eck, 2019), for any `Objective`."""

import numpy as np

from graphcredal.graph.edges import Edges
from graphcredal.search.groups import as_labels
from graphcredal.search.objective import Objective
from graphcredal.search.optimiser import optimise
from graphcredal.support.arrays import Floats, Ints, unsigned


def leiden(
    edges: Edges,
    objective: Objective,
    rng: np.random.Generator,
    start: Ints | None = None,
    repeats: int = 1,
) -> Ints:
    """Label the nodes by one iteration of the algorithm; every community is connected.

    Many `repeats` of such a call make it worth compiling for a smaller graph.
    """
    resolutions = np.array([objective.resolution], float)
    return _optimised(edges, resolutions, objective.is_map_equation, rng, start, repeats)[0]


def leiden_twice(edges: Edges, objective: Objective, rng: np.random.Generator) -> Ints:
    """Label the nodes by two iterations, where no consensus will mend the first."""
    return leiden(edges, objective, rng, leiden(edges, objective, rng))


def resolution_path(edges: Edges, resolutions: Floats, rng: np.random.Generator) -> Ints:
    """Give resolutions × nodes: labels from fine to coarse, each row grown from the one before."""
    return _optimised(edges, resolutions, False, rng, None, 1)


def resolutions_for(edges: Edges, count: float = 0) -> Floats:
    """List the powers of √2, from small groups, or `count` of them, to where a lattice is whole."""
    size = len(edges.degrees)
    finest, coarsest = max(size**2 / len(edges.indices) / 16, min(count, size), 4), size**-0.5 / 2
    return 2 ** (np.arange(np.ceil(2 * np.log2(finest)), 2 * np.log2(coarsest), -1) / 2)


def _optimised(
    edges: Edges,
    resolutions: Floats,
    is_map: bool,
    rng: np.random.Generator,
    start: Ints | None,
    repeats: int,
) -> Ints:
    found = np.empty((len(resolutions), len(edges.degrees)), np.int32)
    start = np.arange(found.shape[1]) if start is None else as_labels(start)
    seed = int(rng.integers(1 << 31))
    labels = unsigned(start), unsigned(found.ravel())
    optimise(edges.unsigned(), resolutions, is_map, seed, *labels, repeats=repeats)
    return found
