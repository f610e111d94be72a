"""A hard partition with a given count, as the start of another method."""

from scipy import sparse

from graphcredal.structure.ladder import resolutions
from graphcredal.structure.leiden import MAP_EQUATION
from graphcredal.structure.level import Level
from graphcredal.structure.resizing import STARTS, absorbed, past_the_limit, with_count
from graphcredal.structure.search import best_reading, search
from graphcredal.support import compiled
from graphcredal.support.workers import Workers, working

# Up to this many matrix entries, Python makes the few runs that a count needs within seconds.
_MOST_INTERPRETED = 50_000


class Starts:
    """One graph's partitions at any count; a small graph is searched only around that count."""

    def __init__(self, adjacency: sparse.csr_array, seed: int) -> None:
        self._levels: list[Level] = []
        if adjacency.nnz <= _MOST_INTERPRETED:
            self._terrain = best_reading(adjacency, seed, Workers())
            return
        compiled.expect(adjacency.nnz)
        with working(None) as workers:
            self._levels = search(adjacency, seed, workers).levels

    def with_count(self, count: int) -> Level:
        """Give the likeliest partition into `count` connected communities."""
        level = with_count(self._levels or self._around(count), count, 2)
        return level if len(level) == count else past_the_limit(level, count)

    def _around(self, count: int) -> list[Level]:
        """Find the coarsest rung with enough communities, and add a few finer ones."""
        rungs = resolutions(self._terrain)[::-1]

        def has_enough(resolution: float) -> bool:
            return len(absorbed(self._terrain.optima([resolution])[0], 2)) >= count

        # Above some resolution, the communities that are large enough get fewer again.
        place = rungs.index(1.0)
        while place > 0 and has_enough(rungs[place]):
            place -= 1
        while place < len(rungs) - 1 and not has_enough(rungs[place]):
            place += 1
        return self._terrain.optima([MAP_EQUATION, *rungs[place : place + STARTS + 1]])
