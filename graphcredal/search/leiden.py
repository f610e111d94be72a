"""The Leiden algorithm for modularity (Traag, Waltman and van Eck, 2019), at any resolution."""

import numpy as np

from graphcredal.graph.edges import Edges
from graphcredal.search.groups import as_labels
from graphcredal.search.optimiser import optimise
from graphcredal.support.arrays import Floats, Ints, unsigned

#: Stands for the map equation (Rosvall and Bergstrom, 2008), which sets its own scale.
MAP_EQUATION = 0.0


def leiden(
    edges: Edges, resolution: float, rng: np.random.Generator, start: Ints | None = None
) -> Ints:
    """Label the nodes by one iteration of the algorithm; every group is connected."""
    return resolution_path(edges, np.array([resolution], float), rng, start)[0]


def resolution_path(
    edges: Edges, resolutions: Floats, rng: np.random.Generator, start: Ints | None = None
) -> Ints:
    """Give resolutions × nodes: labels from fine to coarse, each row grown from the one before."""
    scales = np.empty((len(resolutions), len(edges.degrees)), np.int32)
    homes = np.arange(scales.shape[1], dtype=np.int32) if start is None else as_labels(start)
    seed = int(rng.integers(1 << 31))
    optimise(edges.unsigned(), resolutions, seed, unsigned(homes), unsigned(scales.ravel()))
    return scales


def resolutions_for(edges: Edges, count: float = 0) -> Floats:
    """List the powers of √2, from small groups, or `count` of them, to where a lattice is whole."""
    size = len(edges.degrees)
    finest, coarsest = max(size**2 / len(edges.indices) / 16, min(count, size), 4), size**-0.5 / 2
    return 2 ** (np.arange(np.ceil(2 * np.log2(finest)), 2 * np.log2(coarsest), -1) / 2)
