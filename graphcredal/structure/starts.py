"""A hard partition with a given count, as the start of another method."""

from itertools import islice

from scipy import sparse

from graphcredal.structure.leiden import MAP_EQUATION, leiden, resolutions_for
from graphcredal.structure.level import Level
from graphcredal.structure.resizing import STARTS, absorbed, past_the_limit, with_count
from graphcredal.structure.runs import Runs
from graphcredal.structure.search import best_reading
from graphcredal.support import compiled
from graphcredal.support.workers import Workers

# Up to this many matrix entries, Python makes the few runs that a count needs within seconds.
_MOST_INTERPRETED = 50_000


class Starts:
    """One graph's partitions at any count, from a few runs around that count."""

    def __init__(self, adjacency: sparse.csr_array, seed: int) -> None:
        if adjacency.nnz > _MOST_INTERPRETED:
            compiled.expect(adjacency.nnz)
        self._runs = Runs(seed, Workers())
        self._edges = best_reading(adjacency, self._runs, most_folds=4)
        self._optima: dict[float, Level] = {}

    def with_count(self, count: int) -> Level:
        """Give the likeliest partition into `count` connected communities."""
        level = with_count(self._edges, self._around(count), count, 2)
        return level if len(level) == count else past_the_limit(level, count)

    def _around(self, count: int) -> list[Level]:
        """List the few coarsest rungs with enough communities, and the map equation's."""
        rungs = resolutions_for(self._edges, 2 * count)[::-1].tolist()
        place = rungs.index(1.0)
        while place > 0 and len(absorbed(self._optimum(rungs[place]), 2)) >= count:
            place -= 1
        levels = map(self._optimum, rungs[place:])
        enough = (level for level in levels if len(absorbed(level, 2)) >= count)
        return sorted([self._optimum(MAP_EQUATION), *islice(enough, STARTS + 1)], key=len)

    def _optimum(self, resolution: float) -> Level:
        if resolution not in self._optima:
            rng = self._runs.rng(resolution)
            labels = leiden(self._edges, resolution, rng, leiden(self._edges, resolution, rng))
            self._optima[resolution] = Level(self._edges, labels, resolution)
        return self._optima[resolution]
