"""A hard partition with a given count, as the start of another method."""

from itertools import islice

from scipy import sparse

from graphcredal.search.cross_validation import best_reading
from graphcredal.search.leiden import MAP_EQUATION, leiden, resolutions_for
from graphcredal.search.partition import HardPartition
from graphcredal.search.resizing import STARTS, absorbed, past_the_limit, with_count
from graphcredal.search.runs import Runs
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
        self._optima: dict[float, HardPartition] = {}

    def with_count(self, count: int) -> HardPartition:
        """Give the likeliest partition into `count` connected communities."""
        partition = with_count(self._edges, self._around(count), count, 2)
        return partition if len(partition) == count else past_the_limit(partition, count)

    def _around(self, count: int) -> list[HardPartition]:
        """List the few coarsest scales with enough communities, and the map equation's."""
        scales = resolutions_for(self._edges, 2 * count)[::-1].tolist()
        place = scales.index(1.0)
        while place > 0 and len(absorbed(self._optimum(scales[place]), 2)) >= count:
            place -= 1
        levels = map(self._optimum, scales[place:])
        enough = (partition for partition in levels if len(absorbed(partition, 2)) >= count)
        return sorted([self._optimum(MAP_EQUATION), *islice(enough, STARTS + 1)], key=len)

    def _optimum(self, resolution: float) -> HardPartition:
        if resolution not in self._optima:
            rng = self._runs.rng(resolution)
            labels = leiden(self._edges, resolution, rng, leiden(self._edges, resolution, rng))
            self._optima[resolution] = HardPartition(self._edges, labels, resolution)
        return self._optima[resolution]
