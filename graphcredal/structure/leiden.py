"""The Leiden algorithm for modularity (Traag, Waltman and van Eck, 2019), at any resolution."""

import numpy as np

from graphcredal.structure.groups import as_labels
from graphcredal.structure.optimiser import climb
from graphcredal.support.arrays import Floats, Ints, unsigned
from graphcredal.support.edges import Edges

#: Stands for the map equation (Rosvall and Bergstrom, 2008), which sets its own scale.
MAP_EQUATION = 0.0


def leiden(
    edges: Edges, resolution: float, rng: np.random.Generator, start: Ints | None = None
) -> Ints:
    """Label the nodes by one iteration of the algorithm; every group is connected."""
    return ladder(edges, np.array([resolution], float), rng, start)[0]


def ladder(
    edges: Edges, resolutions: Floats, rng: np.random.Generator, start: Ints | None = None
) -> Ints:
    """Give resolutions × nodes: labels from fine to coarse, each row grown from the one before."""
    rungs = np.empty((len(resolutions), len(edges.degrees)), np.int32)
    homes = np.arange(rungs.shape[1], dtype=np.int32) if start is None else as_labels(start)
    seed = int(rng.integers(1 << 31))
    climb(edges.unsigned(), resolutions, seed, unsigned(homes), unsigned(rungs.ravel()))
    return rungs


def resolutions_for(edges: Edges, count: float = 0) -> Floats:
    """List the powers of √2, from small groups, or `count` of them, to where a lattice is whole."""
    size = len(edges.degrees)
    finest, coarsest = max(size**2 / len(edges.indices) / 16, min(count, size), 4), size**-0.5 / 2
    return 2 ** (np.arange(np.ceil(2 * np.log2(finest)), 2 * np.log2(coarsest), -1) / 2)
