"""The search for structure: the scale whose communities predict left-out edges and come back."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from operator import attrgetter

import numpy as np
from scipy import sparse

from graphcredal.graph.edges import Edges
from graphcredal.graph.sides import sides_of
from graphcredal.search.description import MARGIN
from graphcredal.search.diffusion import FAINT_OBJECTIVE, diffused
from graphcredal.search.folds import MOST_FOLDS, PARTS, Folds
from graphcredal.search.groups import components
from graphcredal.search.leiden import leiden, resolution_path, resolutions_for
from graphcredal.search.objective import MAP_EQUATION, MODULARITY, Objective
from graphcredal.search.partition import HardPartition
from graphcredal.search.runs import Runs
from graphcredal.search.scale import Scale
from graphcredal.search.weights import backbones, readings
from graphcredal.support.arrays import Floats, Ints

# Communities that predict nothing are still worth showing if the folds agree this far.
_REPRODUCIBLE = 0.7
_TINY = 32
# A small graph gets up to this many folds, which together read at most so many matrix entries.
_MOST_SMALL_FOLDS, _SMALL_ENTRIES = 128, 128_000
# Where the first folds agree this far, more would find the same.
_UNANIMOUS = 0.9


class CrossValidation:
    """A graph's folds at every scale, down to one with `count` communities if that is given.

    The best scale has the highest score, unless the graph is one `of_groups`; see `_best_steady`.
    """

    def __init__(
        self,
        edges: Edges,
        runs: Runs,
        count: float = 0,
        most_folds: int = MOST_FOLDS,
        of_groups: bool = False,
    ) -> None:
        self.edges, self.runs, self.folds = edges, runs, Folds(edges, runs, most_folds)
        steps = resolutions_for(edges, count)

        def find(kept: Edges, rng: np.random.Generator) -> list[Ints]:
            return [
                leiden(kept, MAP_EQUATION, rng, repeats=PARTS),
                *resolution_path(kept, steps, rng),
            ]

        objectives = [MAP_EQUATION, *map(Objective, steps)]
        #: The map equation's scale, and then modularity's from fine to coarse.
        self.scales = _scored(self.folds, objectives, self.folds.partitions(find))
        self.best = self.scales[lasting_scores([scale.score for scale in self.scales]).argmax()]
        if of_groups:
            self.best = _best_steady(self.scales) or self.best
        if not (self.is_clear and self.best.is_steady):
            # Each fold finds another structure or none: it may be too faint for single moves.
            faint = Scale.of(self.folds, FAINT_OBJECTIVE, self.folds.partitions(diffused)[0])
            self.best = max(self.best, faint, key=attrgetter("score"))
        #: The partition that claims nothing: a community for each component.
        self.unsplit = HardPartition(edges, components(edges))
        self._consensus: dict[Scale, HardPartition] = {}

    @property
    def is_clear(self) -> bool:
        """Whether the left-out edges tell the best scale from chance."""
        return self.best.is_clear

    @property
    def is_tiny(self) -> bool:
        """Whether the graph has so few nodes that its folds prove little."""
        return len(self.edges.degrees) <= _TINY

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
            for _ in range(self.folds.count.bit_length() - 1):
                labels = leiden(self.edges, scale.objective, rng, labels)
            self._consensus[scale] = HardPartition(self.edges, labels)
            self.runs.workers.tick("consensus")
        return self._consensus[scale]

    def partitions_from(self, count: int) -> Iterator[HardPartition]:
        """Yield partitions from coarse to fine, from where the folds have `count` communities."""
        scales = sorted(
            dict.fromkeys([*self.scales, self.best]), key=lambda scale: len(scale.sizes)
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


def cross_validated(edges: Edges, runs: Runs, of_groups: bool = False) -> CrossValidation:
    """Cross-validate; a small graph again with more folds, lest luck choose its scale."""
    validation = CrossValidation(edges, runs, of_groups=of_groups)
    affordable = min(_SMALL_ENTRIES // len(edges.indices), _MOST_SMALL_FOLDS)
    if validation.best.agreement >= _UNANIMOUS or affordable < 2 * MOST_FOLDS:
        return validation
    return CrossValidation(edges, runs, most_folds=affordable, of_groups=of_groups)


def _scored(folds: Folds, objectives: list[Objective], found: list[Sequence[Ints]]) -> list[Scale]:
    """Make each partition a scale. One that repeats the last, as many do, is not measured again."""
    is_new = [True, *(not all(map(np.array_equal, *pair)) for pair in pairwise(found))]
    measured = folds.runs.workers.map(
        "scoring", lambda at: Scale.of(folds, objectives[at], found[at]), np.flatnonzero(is_new)
    )
    places = zip(np.cumsum(is_new) - 1, objectives, strict=True)
    return [replace(measured[place], objective=objective) for place, objective in places]


def _best_steady(scales: list[Scale]) -> Scale | None:
    """Among the scales that are steady and clear, maximise the held-out modularity alone.

    Members of several communities make the folds differ, so agreement would favour a coarse scale.
    """
    scores = lasting_scores([scale.tally.modularity for scale in scales])
    usable = [at for at, scale in enumerate(scales) if scale.is_steady and scale.is_clear]
    return scales[max(usable, key=scores.__getitem__)] if usable else None


def lasting_scores(scores: list[float]) -> Floats:
    """Average each scale of modularity with the next coarser one, so that no lucky scale wins."""
    flow, *steps = scores
    return np.append(flow, np.add(steps, [*steps[1:], steps[-1]]) / 2).round(9)


def best_reading(
    adjacency: sparse.csr_array, runs: Runs, most_folds: int = PARTS, sides: Floats | None = None
) -> Edges:
    """Choose the reading of the weights under which left-out edges are farthest from chance."""
    sides = sides_of(adjacency) if sides is None else sides
    if (adjacency.data == 1).all():
        return Edges.of(adjacency, sides)
    graphs = (reading for graph in backbones(adjacency) for reading in readings(graph))
    return max(
        (Edges.of(graph, sides) for graph in graphs),
        key=lambda edges: held_out_z(edges, runs, most_folds),
    )


def held_out_z(edges: Edges, runs: Runs, most_folds: int = PARTS) -> float:
    """Test modularity's own scale alone: by how many deviations left-out edges exceed chance."""
    folds = Folds(edges, runs, most_folds)
    (found,) = folds.partitions(
        lambda kept, rng: [leiden(kept, MODULARITY, rng, repeats=most_folds)]
    )
    return folds.tally(folds.grouping(folds.joined(found))).z
