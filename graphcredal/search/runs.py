"""What every step of one search shares: the seed and the threads."""

import zlib
from typing import NamedTuple

import numpy as np

from graphcredal.support.workers import Workers


class Runs(NamedTuple):
    """A task's random numbers depend on the task alone, so threads cannot change a result."""

    seed: int
    workers: Workers

    def rng(self, *task: object) -> np.random.Generator:
        """Give the random numbers of a task."""
        return np.random.default_rng([self.seed, zlib.crc32(" ".join(map(str, task)).encode())])
