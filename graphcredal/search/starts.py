"""A hard partition with a given count, as the start of another method."""

from functools import cached_property
from itertools import islice

from scipy import sparse

from graphcredal.search.cross_validation import CrossValidation, best_reading, held_out_z
from graphcredal.search.folds import PARTS
from graphcredal.search.leiden import leiden_twice, resolutions_for
from graphcredal.search.objective import MAP_EQUATION, MODULARITY, Objective
from graphcredal.search.partition import HardPartition
from graphcredal.search.resizing import STARTS, absorbed, past_the_limit, with_count
from graphcredal.search.runs import Runs
from graphcredal.search.scale import CLEAR_Z
from graphcredal.support.workers import Workers


class Starts:
    """One graph's partitions at any count, from a few runs around that count."""

    def __init__(self, adjacency: sparse.csr_array, seed: int) -> None:
        self._runs = Runs(seed, Workers())
        self._edges = best_reading(adjacency, self._runs, most_folds=4)
        self._counted: dict[int, HardPartition] = {}
        self._optima: dict[Objective, HardPartition] = {}

    def with_count(self, count: int) -> HardPartition:
        """Give the likeliest partition into `count` connected communities."""
        if count not in self._counted:
            found = with_count(self._edges, self._around(count), count, 2)
            self._counted[count] = found if len(found) == count else past_the_limit(found, count)
        return self._counted[count]

    @cached_property
    def unclear(self) -> CrossValidation | None:
        """The graph's cross-validation, if that cannot tell it from a random one."""
        # Most graphs pass this one test by far, and need no search of every scale.
        if held_out_z(self._edges, self._runs) > 2 * CLEAR_Z:
            return None
        validation = CrossValidation(self._edges, self._runs, most_folds=PARTS)
        return None if validation.is_clear else validation

    def _around(self, count: int) -> list[HardPartition]:
        """List the few coarsest optima with enough communities, and the map equation's."""
        objectives = list(map(Objective, resolutions_for(self._edges, 2 * count)[::-1].tolist()))
        place = objectives.index(MODULARITY)
        while place > 0 and len(absorbed(self._optimum(objectives[place]), 2)) >= count:
            place -= 1
        optima = map(self._optimum, objectives[place:])
        enough = (optimum for optimum in optima if len(absorbed(optimum, 2)) >= count)
        return sorted([self._optimum(MAP_EQUATION), *islice(enough, STARTS + 1)], key=len)

    def _optimum(self, objective: Objective) -> HardPartition:
        if objective not in self._optima:
            labels = leiden_twice(self._edges, objective, self._runs.rng(objective.resolution))
            self._optima[objective] = HardPartition(self._edges, labels)
        return self._optima[objective]
