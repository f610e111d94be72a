"""The random walk index, for graphs whose hubs swamp the signal index."""

import numpy as np
from scipy import sparse

from graphcredal.inputs import check_whole
from graphcredal.similarity.profiles import profile_similarity, unit_columns, with_loops
from graphcredal.support.arrays import Floats


def walk(adjacency: sparse.csr_array, *, steps: int = 3) -> Floats:
    """Compare where short walks on A + I end, less where every long walk ends.

    Profiles are rows of P^steps minus the stationary distribution, each column over √degree, at
    unit length. The similarity is one minus half their distance.
    """
    steps = check_whole("steps", steps, 1)
    looped = with_loops(adjacency)
    degrees = looped.sum(axis=1)[:, None]
    stationary = degrees / degrees.sum()

    def spread(walkers: Floats) -> Floats:
        for _ in range(steps):
            walkers = looped @ (walkers / degrees)
            # Removing the stationary part at each step keeps the rest from drowning in it.
            walkers = unit_columns(walkers - stationary * walkers.sum(axis=0))
        return unit_columns(walkers / np.sqrt(degrees))

    return profile_similarity(adjacency.shape[0], spread, 2)
