"""The search for structure: partitions at every scale, and the choice among them."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

from scipy import sparse

from graphcredal.structure import judges
from graphcredal.structure.chance import Verdict, against_chance
from graphcredal.structure.diffusion import diffused
from graphcredal.structure.groups import components
from graphcredal.structure.ladder import distinct, first_runs, ladder
from graphcredal.structure.level import Level
from graphcredal.structure.terrain import Terrain
from graphcredal.structure.two_modes import sides_of
from graphcredal.structure.weights import backbones, readings
from graphcredal.support.edges import Edges
from graphcredal.support.workers import Workers

# Communities that do not pay for their description are kept if their stability is this high.
_REPRODUCIBLE = 0.7


@dataclass(frozen=True)
class Survey:
    """What the search found."""

    terrain: Terrain
    ladder: list[Level]
    #: The levels that may be the answer, best first.
    ranked: list[Level]
    persistence: dict[Level, float]
    #: The partition that claims nothing: a community for each component.
    unsplit: Level

    @property
    def levels(self) -> list[Level]:
        """Every partition that was found."""
        return [*self.ladder, *self.ranked]


def search(adjacency: sparse.csr_array, seed: int, workers: Workers) -> Survey:
    """Find partitions at every scale, and rank them."""
    terrain = best_reading(adjacency, seed, workers)
    rungs = ladder(terrain)
    unsplit = Level(terrain.edges, components(terrain.edges), rungs[-1].resolution)
    found = [level for level in distinct(rungs) if _is_split(level, unsplit)]
    if not any(_pays(level, unsplit) for level in found):
        found += [level for level in [diffused(terrain)] if _pays(level, unsplit)]
    persistence = {level: judges.persistence(level, rungs) for level in found}
    ranked = judges.ranked(persistence, judges.credit(terrain, rungs[0]))
    return Survey(terrain, rungs, ranked, persistence, unsplit)


def choose(survey: Survey) -> tuple[Level, Verdict | None]:
    """Give the best level that the graph supports, and the verdict if chance explains it."""
    terrain, ranked, unsplit = survey.terrain, survey.ranked, survey.unsplit

    def comes_back(level: Level) -> bool:
        is_tiny = len(terrain.edges.indices) < 2 * judges.FEW_EDGES
        return is_tiny or judges.stability(terrain, level) >= _REPRODUCIBLE

    if any(_pays(level, unsplit) for level in ranked):
        return next(level for level in ranked if _pays(level, unsplit) or comes_back(level)), None
    # Cutting a twig off costs few nats, so among weak levels that one would always win.
    best, verdict = (
        min(ranked, key=lambda level: level.has_giant, default=unsplit),
        against_chance(terrain),
    )
    if verdict.beats_chance and ranked:
        return best, None
    return best if comes_back(best) else unsplit, verdict


def best_reading(adjacency: sparse.csr_array, seed: int, workers: Workers) -> Terrain:
    """Choose the reading of the weights under which the graph has the shortest description."""

    def shortest(terrain: Terrain) -> Level:
        return min(first_runs(terrain), key=lambda level: level.length)

    def terrains() -> Iterator[Terrain]:
        graphs = (reading for graph in backbones(adjacency) for reading in readings(graph))
        return (Terrain(Edges.of(graph, sides), seed, workers) for graph in graphs)

    sides = sides_of(adjacency)
    last = deque(terrains(), 1)[0]
    if (adjacency.data == 1).all():
        return last
    if last.is_small or (found := shortest(last)).length >= 0:
        return min(terrains(), key=lambda terrain: shortest(terrain).length)
    # On a large graph, the communities of the most damped reading judge the others too.
    best = min(terrains(), key=lambda terrain: Level(terrain.edges, found.labels, 0).length)
    return last if Level(best.edges, found.labels, 0).length >= found.length else best


def _is_split(level: Level, unsplit: Level) -> bool:
    """Tell whether a level says more than that one component has nearly every node."""
    is_trivial = unsplit.has_giant and level.sizes.max() == unsplit.sizes.max()
    return level.modularity > 1e-9 and not level.is_dust and not is_trivial


def _pays(level: Level, unsplit: Level) -> bool:
    """Tell whether a level describes the graph more briefly than no communities do."""
    return level.length < min(unsplit.length * unsplit.has_giant, 0) and _is_split(level, unsplit)
