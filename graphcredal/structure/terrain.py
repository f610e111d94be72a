"""One graph under search, and the runs of the optimiser on it."""

import zlib

import numpy as np

from graphcredal.structure.groups import thinned
from graphcredal.structure.leiden import leiden
from graphcredal.structure.level import Level
from graphcredal.support.arrays import Ints
from graphcredal.support.edges import Edges
from graphcredal.support.workers import Workers

# A graph of up to this many matrix entries can afford a run at every scale, and all its reruns.
_SMALL_ENTRIES = 400_000
_MOST_RERUNS = 12


class Terrain:
    """Runs the optimiser side by side; each run's random numbers depend on its task alone."""

    def __init__(self, edges: Edges, seed: int, workers: Workers) -> None:
        self.edges, self.seed, self.workers = edges, seed, workers
        self.is_small = len(edges.indices) <= _SMALL_ENTRIES
        self.repeats = int(np.clip(4 * _SMALL_ENTRIES // len(edges.indices), 2, _MOST_RERUNS))
        self._optima: dict[float, Level] = {}
        self._reruns: dict[float, list[Ints]] = {}

    def rng(self, *task: object) -> np.random.Generator:
        """Give the random numbers of a task."""
        return np.random.default_rng([self.seed, zlib.crc32(" ".join(map(str, task)).encode())])

    def optima(self, resolutions: list[float]) -> list[Level]:
        """Partition the graph at each resolution."""

        def optimum(resolution: float) -> Level:
            labels = self.optimise(self.edges, resolution, self.rng(resolution))
            return Level(self.edges, labels, resolution).measured()

        wanted = [resolution for resolution in resolutions if resolution not in self._optima]
        self._optima.update(zip(wanted, self.workers.map("seeding", optimum, wanted), strict=True))
        return [self._optima[resolution] for resolution in resolutions]

    def reruns(self, resolution: float, most: int = _MOST_RERUNS) -> list[Ints]:
        """Label the nodes again several times, each time without a tenth of the edges."""

        def rerun(number: int) -> Ints:
            rng = self.rng(resolution, number)
            return self.optimise(thinned(self.edges, rng), resolution, rng)

        done, count = self._reruns.setdefault(resolution, []), min(most, self.repeats)
        done += self.workers.map("repeating", rerun, range(len(done), count))
        return done[:count]

    def optimise(
        self, edges: Edges, resolution: float, rng: np.random.Generator, start: Ints | None = None
    ) -> Ints:
        """Label this graph or a variant of it, with the effort that its size allows."""
        labels = leiden(edges, resolution, rng, start)
        return leiden(edges, resolution, rng, labels) if self.is_small else labels
