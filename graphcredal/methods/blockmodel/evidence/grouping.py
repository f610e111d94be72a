"""From patterns over the nodes to a first partition."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from graphcredal.support.arrays import Floats, Ints

_MOST_TRIES, _MOST_WORK = 6, 1_000_000


def slow_patterns(
    step: Callable[[Floats], Floats], size: int, count: int, steps: int, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Approach the leading eigenvectors of a symmetric `step`; give them with their values."""
    patterns = rng.normal(size=(size, min(count, size)))
    for _ in range(steps):
        patterns = np.linalg.qr(step(patterns))[0]
    values, turn = np.linalg.eigh(patterns.T @ step(patterns))
    return patterns @ turn[:, ::-1], values[::-1]


def k_means(points: Floats, count: int, rng: np.random.Generator) -> Ints:
    """Group points by their directions."""
    from scipy.cluster.vq import ClusterError, kmeans2

    points = points / (np.linalg.norm(points, axis=1, keepdims=True) + 1e-300)
    # The noise parts equal points, of which there may be fewer kinds than groups.
    points += rng.normal(scale=1e-6, size=points.shape)
    tries = int(np.clip(_MOST_WORK // (len(points) * count**2), 1, _MOST_TRIES))
    runs = [(points[:1], np.zeros(len(points), int))]
    for _ in range(tries):
        # A try that loses a group is of no use.
        with suppress(ClusterError):
            groups = min(count, len(points))
            runs.append(kmeans2(points, groups, 20, minit="++", missing="raise", seed=rng))
    return min(runs, key=lambda run: np.square(points - run[0][run[1]]).sum())[1]
