"""The search for structure: the scale whose communities predict left-out edges and come back."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from operator import attrgetter

import numpy as np
from scipy import sparse

from graphcredal.structure.description import MARGIN
from graphcredal.structure.diffusion import RESOLUTION, diffused
from graphcredal.structure.folds import MOST_FOLDS, PARTS, Folds
from graphcredal.structure.groups import components
from graphcredal.structure.leiden import MAP_EQUATION, ladder, leiden, resolutions_for
from graphcredal.structure.level import Level
from graphcredal.structure.rung import Rung
from graphcredal.structure.runs import Runs
from graphcredal.structure.two_modes import sides_of
from graphcredal.structure.weights import backbones, readings
from graphcredal.support.arrays import Floats, Ints
from graphcredal.support.edges import Edges

# Communities that predict nothing are still worth showing if the folds agree this far.
_REPRODUCIBLE = 0.7
_TINY = 32
# A small graph gets up to this many folds, which together read at most so many matrix entries.
_MOST_SMALL_FOLDS, _SMALL_ENTRIES = 128, 128_000
# Where the first folds agree this far, more would find the same.
_UNANIMOUS = 0.9


class Survey:
    """A graph's folds at every scale, down to one with `count` communities if that is given."""

    def __init__(
        self, edges: Edges, runs: Runs, count: float = 0, most_folds: int = MOST_FOLDS
    ) -> None:
        self.edges, self.runs, self.folds = edges, runs, Folds(edges, runs, most_folds)
        steps = resolutions_for(edges, count)

        def find(kept: Edges, rng: np.random.Generator) -> list[Ints]:
            return [leiden(kept, MAP_EQUATION, rng), *ladder(kept, steps, rng)]

        #: The map equation's rung, and then modularity's from fine to coarse.
        self.rungs = _scored(self.folds, [MAP_EQUATION, *steps], self.folds.partitions(find))
        self.best = self.rungs[lasting_scores([rung.score for rung in self.rungs]).argmax()]
        if not (self.is_clear and self.best.is_steady):
            # Each fold finds another structure or none: it may be too faint for single moves.
            faint = Rung.of(self.folds, RESOLUTION, self.folds.partitions(diffused)[0])
            self.best = max(self.best, faint, key=attrgetter("score"))
        #: The partition that claims nothing: a community for each component.
        self.unsplit = Level(edges, components(edges), steps[-1])
        self._levels: dict[Rung, Level] = {}

    @property
    def is_clear(self) -> bool:
        """Whether the left-out edges tell the best rung from chance."""
        return self.best.is_clear

    @property
    def is_tiny(self) -> bool:
        """Whether the graph has so few nodes that its folds prove little."""
        return len(self.edges.degrees) <= _TINY

    def default(self) -> tuple[Level, Rung]:
        """Give the communities to report, and the rung that they come from."""
        if self.is_clear:
            return self.level(self.best), self.best
        # No left-out edge can be predicted, as in a tree, so the edges that the folds saw must do.
        steady = (r for r in self.rungs if self.is_tiny or r.agreement >= _REPRODUCIBLE)
        scores = {
            rung: round(self.level(rung).modularity * rung.agreement, 9)
            for rung in steady
            if self.level(rung).length < MARGIN
        }
        if max(scores.values(), default=0) <= 0:
            return self.unsplit, self.rungs[-1]
        rung = max(scores, key=scores.__getitem__)
        return self.level(rung), rung

    def level(self, rung: Rung) -> Level:
        """Give a rung's consensus, with its borders settled on all the edges."""
        if rung not in self._levels:
            rng = self.runs.rng("consensus", rung.resolution)
            labels = rung.consensus(rng)
            # A graph that is small enough for many folds can afford more passes too.
            for _ in range(self.folds.count.bit_length() - 1):
                labels = leiden(self.edges, rung.resolution, rng, labels)
            self._levels[rung] = Level(self.edges, labels, rung.resolution)
            self.runs.workers.tick("consensus")
        return self._levels[rung]

    def levels_from(self, count: int) -> Iterator[Level]:
        """Yield levels from coarse to fine, from where the folds have `count` communities."""
        rungs = sorted(dict.fromkeys([*self.rungs, self.best]), key=lambda rung: len(rung.sizes))
        return (self.level(rung) for rung in rungs if len(rung.sizes) >= count * self.folds.count)

    def rung_like(self, level: Level) -> Rung:
        """Find the rung that is nearest in scale to a partition."""
        return min(self.best, *self.rungs, key=lambda rung: abs(rung.entropy - level.entropy))


def steady_survey(edges: Edges, runs: Runs) -> Survey:
    """Survey a graph; a small one again with more folds, so that luck does not choose its scale."""
    survey = Survey(edges, runs)
    affordable = min(_SMALL_ENTRIES // len(edges.indices), _MOST_SMALL_FOLDS)
    if survey.best.agreement >= _UNANIMOUS or affordable < 2 * MOST_FOLDS:
        return survey
    return Survey(edges, runs, most_folds=affordable)


def _scored(folds: Folds, resolutions: list[float], found: list[Sequence[Ints]]) -> list[Rung]:
    """Make each partition a rung. One that repeats the last, as many do, is not measured again."""
    is_new = [True, *(not all(map(np.array_equal, *pair)) for pair in pairwise(found))]
    measured = folds.runs.workers.map(
        "scoring", lambda at: Rung.of(folds, resolutions[at], found[at]), np.flatnonzero(is_new)
    )
    places = zip(np.cumsum(is_new) - 1, resolutions, strict=True)
    return [replace(measured[place], resolution=resolution) for place, resolution in places]


def lasting_scores(scores: list[float]) -> Floats:
    """Average each rung of modularity with the next coarser one, so that no lucky rung wins."""
    flow, *steps = scores
    return np.append(flow, np.add(steps, [*steps[1:], steps[-1]]) / 2).round(9)


def best_reading(
    adjacency: sparse.csr_array, runs: Runs, most_folds: int = PARTS, sides: Floats | None = None
) -> Edges:
    """Choose the reading of the weights under which left-out edges are farthest from chance."""
    sides = sides_of(adjacency) if sides is None else sides
    if (adjacency.data == 1).all():
        return Edges.of(adjacency, sides)

    def z(edges: Edges) -> float:
        folds = Folds(edges, runs, most_folds)
        (found,) = folds.partitions(lambda kept, rng: [leiden(kept, 1, rng)])
        return folds.tally(folds.grouping(folds.joined(found))).z

    graphs = (reading for graph in backbones(adjacency) for reading in readings(graph))
    return max((Edges.of(graph, sides) for graph in graphs), key=z)
