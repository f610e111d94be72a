"""The random walk index, for graphs whose hubs swamp the signal index."""

import numpy as np
from scipy import sparse

from graphcredal.similarity.profiles import Profiles, with_loops
from graphcredal.support.arrays import Floats
from graphcredal.support.checks import check_whole


def walk(adjacency: sparse.csr_array, *, steps: int = 3) -> Profiles:
    """Compare where short walks on A + I end, less where every long walk ends.

    Profiles are rows of P^steps minus the stationary distribution, each column over √degree, at
    unit length. The similarity is one minus half their distance.
    """
    looped = with_loops(adjacency)
    roots = np.sqrt(looped.sum(axis=1))[:, None]
    stationary = roots / np.linalg.norm(roots)

    def step(walkers: Floats) -> Floats:
        # Over √degree the walk is symmetric, and its stationary part is one direction to remove.
        walkers = looped @ (walkers / roots) / roots
        return walkers - stationary * (stationary.T @ walkers)

    return Profiles(adjacency.shape[0], step, check_whole("steps", steps, 1), 2)
