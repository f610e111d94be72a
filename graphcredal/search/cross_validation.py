"""The search for structure: the scale whose communities predict left-out edges and come back."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy import sparse

from graphcredal.belief.crumbs import MOST_NODES
from graphcredal.graph.edges import Edges
from graphcredal.graph.sides import sides_of
from graphcredal.search.core import Core
from graphcredal.search.description import MARGIN
from graphcredal.search.diffusion import FAINT_OBJECTIVE, diffused
from graphcredal.search.folds import MOST_FOLDS, PARTS, Folds, affordable_folds
from graphcredal.search.groups import components
from graphcredal.search.leiden import leiden, resolution_path, resolutions_for
from graphcredal.search.objective import MAP_EQUATION, MODULARITY, Objective
from graphcredal.search.partition import HardPartition
from graphcredal.search.race import Budget, race
from graphcredal.search.runs import Runs
from graphcredal.search.scale import Scale
from graphcredal.search.weights import backbones, readings
from graphcredal.support.arrays import Floats, Ints

# Communities that predict nothing are still worth showing if the folds agree this far.
_REPRODUCIBLE = 0.7
# A race starts with one deal of the edges, or with two on a graph of at most so many entries.
_TWO_DEAL_ENTRIES = 3000
# It ends with at most this many folds, which together read at most so many entries; but a close
# call may always take three times its first folds.
_MOST_RACED_FOLDS, _RACED_ENTRIES = 64, 1_600_000


class CrossValidation:
    """A graph's folds at every scale, down to one with `count` communities if that is given."""

    def __init__(
        self,
        edges: Edges,
        runs: Runs,
        count: float = 0,
        most_folds: int = MOST_FOLDS,
        *,
        is_raced: bool = False,
        of_groups: bool = False,
    ) -> None:
        self.edges, self.runs = edges, runs
        self.folds = Folds(Core.of(edges), runs, range(affordable_folds(edges, most_folds)))
        steps = resolutions_for(edges, count)

        def find(kept: Edges, rng: np.random.Generator) -> list[Ints]:
            return [
                leiden(kept, MAP_EQUATION, rng, repeats=PARTS),
                *resolution_path(kept, steps, rng),
            ]

        objectives = [MAP_EQUATION, *map(Objective, steps)]
        #: The map equation's scale, and then modularity's from fine to coarse.
        self.scales = _scored(self.folds, objectives, self.folds.partitions(find))
        #: The partition that claims nothing: a community for each component.
        self.unsplit = HardPartition(edges, components(edges))
        self._consensus: dict[Scale, HardPartition] = {}
        place, self.best, rival = race(self.scales, self._budget(is_raced), of_groups)
        #: The best scale on the `folds` that all share, and a very different one that stays close.
        self.first_of_best = self.scales[place]
        self.rival = self.scales[rival] if rival is not None and self.is_clear else None
        if not (self.is_clear and self.best.is_steady):
            # Each fold finds another structure or none: it may be too faint for single moves.
            faint = Scale.of(self.folds, FAINT_OBJECTIVE, self.folds.partitions(diffused)[0])
            if faint.score > self.best.score:
                self.best, self.first_of_best, self.rival = faint, faint, None

    @classmethod
    def raced(cls, edges: Edges, runs: Runs, of_groups: bool = False) -> "CrossValidation":
        """Start with few folds for every scale, and let a race choose the best."""
        first = MOST_FOLDS if len(edges.indices) <= _TWO_DEAL_ENTRIES else PARTS
        return cls(edges, runs, most_folds=first, is_raced=True, of_groups=of_groups)

    def _budget(self, is_raced: bool) -> Budget:
        # Among the scales of a large graph that all predict nothing, there is nothing to choose.
        is_small = len(self.edges.indices) <= _TWO_DEAL_ENTRIES
        if not (is_raced and (is_small or any(scale.is_clear for scale in self.scales))):
            return Budget()
        most = affordable_folds(self.edges, _MOST_RACED_FOLDS, _RACED_ENTRIES)
        return Budget(affordable_folds(self.edges), max(most, 3 * self.folds.count))

    @property
    def is_clear(self) -> bool:
        """Whether the left-out edges tell the best scale from chance."""
        return self.best.is_clear

    @property
    def is_tiny(self) -> bool:
        """Whether the graph has so few nodes that its folds prove little."""
        return len(self.edges.degrees) <= MOST_NODES

    def default(self) -> tuple[HardPartition, Scale]:
        """Give the communities to report, and the scale that they come from."""
        if self.is_clear:
            return self.partition(self.best), self.best
        return self.best_described(self.edges) or (self.unsplit, self.scales[-1])

    def best_described(self, edges: Edges) -> tuple[HardPartition, Scale] | None:
        """Choose among steady scales by some reading of all edges, if any describes them briefly.

        That must do where no left-out edge can be predicted, as in a tree.
        """
        best, best_score = None, 0.0
        for scale in self.scales:
            if self.is_tiny or scale.agreement >= _REPRODUCIBLE:
                found = HardPartition(edges, self.partition(scale).labels)
                score = round(found.modularity * scale.agreement, 9)
                if found.length < MARGIN and score > best_score:
                    best, best_score = (found, scale), score
        return best

    def partition(self, scale: Scale) -> HardPartition:
        """Give a scale's consensus, with its borders settled on all the edges."""
        if scale not in self._consensus:
            rng = self.runs.rng("consensus", scale.objective.resolution)
            labels = scale.consensus(rng)
            # A graph that is small enough for many folds can afford more passes too.
            for _ in range(scale.folds.count.bit_length() - 1):
                labels = leiden(self.edges, scale.objective, rng, labels)
            self._consensus[scale] = HardPartition(self.edges, labels)
            self.runs.workers.tick("consensus")
        return self._consensus[scale]

    def partitions_from(self, count: int) -> Iterator[HardPartition]:
        """Yield partitions from coarse to fine, from where the folds have `count` communities."""
        scales = sorted(
            dict.fromkeys([*self.scales, self.first_of_best]), key=lambda scale: len(scale.sizes)
        )
        return (
            self.partition(scale)
            for scale in scales
            if len(scale.sizes) >= count * self.folds.count
        )

    def nearest_scale(self, partition: HardPartition) -> Scale:
        """Find the scale that is nearest in scale to a partition."""
        return min(
            self.best, *self.scales, key=lambda scale: abs(scale.entropy - partition.entropy)
        )


def _scored(folds: Folds, objectives: list[Objective], found: list[Sequence[Ints]]) -> list[Scale]:
    """Make each partition a scale. One that repeats the last, as many do, is not measured again."""
    is_new = [True, *(not all(map(np.array_equal, *pair)) for pair in pairwise(found))]
    measured = folds.runs.workers.map(
        "scoring", lambda at: Scale.of(folds, objectives[at], found[at]), np.flatnonzero(is_new)
    )
    places = zip(np.cumsum(is_new) - 1, objectives, strict=True)
    return [replace(measured[place], objective=objective) for place, objective in places]


def best_reading(
    adjacency: sparse.csr_array, runs: Runs, most_folds: int = PARTS, sides: Floats | None = None
) -> Edges:
    """Choose the reading of the weights under which left-out edges are farthest from chance."""
    sides = sides_of(adjacency) if sides is None else sides
    if (adjacency.data == 1).all():
        return Edges.of(adjacency, sides)
    # Readings often predict about equally well, and what weights mean should not hang on a seed.
    runs = runs._replace(seed=0)
    graphs = (reading for graph in backbones(adjacency) for reading in readings(graph))
    return max(
        (Edges.of(graph, sides) for graph in graphs),
        key=lambda edges: held_out_z(edges, runs, most_folds),
    )


def held_out_z(edges: Edges, runs: Runs, most_folds: int = PARTS) -> float:
    """Test modularity's own scale alone: by how many deviations left-out edges exceed chance."""
    folds = Folds(Core.of(edges), runs, range(affordable_folds(edges, most_folds)))
    (found,) = folds.partitions(
        lambda kept, rng: [leiden(kept, MODULARITY, rng, repeats=most_folds)]
    )
    return folds.tally(folds.grouping(folds.joined(found))).z
