"""The other scales that a graph has, nested around the chosen one."""

from dataclasses import replace
from operator import attrgetter

from graphcredal.structure.groups import best_matches, components, within
from graphcredal.structure.leiden import leiden
from graphcredal.structure.level import Level
from graphcredal.structure.rung import Rung
from graphcredal.structure.runs import Runs
from graphcredal.structure.search import Survey

_MOST_LEVELS = 6
# Higher than for structure as such, since every rung is tried and one may pass by luck.
_LEVEL_Z = 3.3
#: Levels whose entropies differ by less than this are one scale.
SCALE_GAP = 0.3


def other_rungs(survey: Survey) -> list[Rung]:
    """Choose the rungs that predict left-out edges which the levels around them do not."""
    # The map equation marks the scale of the small dense groups, whose rung comes first and stays.
    fine = (rung for rung in survey.rungs if rung.entropy >= survey.rungs[0].entropy)
    chosen, flow = [survey.best], max(fine, key=attrgetter("score"))

    def distance(rung: Rung) -> float:
        return min(abs(rung.entropy - other.entropy) for other in chosen if other is not rung)

    def z(rung: Rung) -> float:
        order = sorted({rung, *chosen}, key=attrgetter("entropy"))
        groupings = [None, *(other.grouping for other in order), None]
        above, below = groupings[order.index(rung) :: 2][:2]
        return survey.folds.tally(rung.grouping, above, below).z

    for rung in sorted(survey.rungs, key=lambda rung: (rung is not flow, -rung.score)):
        if rung not in chosen and distance(rung) > SCALE_GAP and z(rung) > _LEVEL_Z:
            chosen.append(rung)
    while spare := [rung for rung in chosen[1:] if rung is not flow]:
        if len(chosen) > _MOST_LEVELS:
            chosen.remove(min(spare, key=lambda rung: rung.score * min(distance(rung), 1)))
        elif z(weakest := min(spare, key=z)) <= _LEVEL_Z:
            chosen.remove(weakest)
        else:
            break
    return chosen[1:]


def nested(survey: Survey, best: Level, others: list[Rung]) -> list[tuple[Level, Rung]]:
    """Fit each of `others` to its neighbour on the side of `best`, so that all of them nest."""
    coarsest, finest, levels = best, best, []
    for rung in sorted(others, key=lambda rung: abs(rung.entropy - survey.best.entropy)):
        if rung.entropy < survey.best.entropy:
            levels.append((coarsest := _joined(coarsest, survey.level(rung)), rung))
        else:
            levels.append((finest := _cut(finest, survey.level(rung), survey.runs), rung))
    return levels


def _joined(children: Level, level: Level) -> Level:
    """Put each of `children` wholly where `level` puts most of it."""
    labels = best_matches(children.labels, level.labels)[children.labels]
    return replace(level, labels=components(level.edges.only(within(level.edges, labels))))


def _cut(parents: Level, level: Level, runs: Runs) -> Level:
    """Find `level` again, from the edges inside `parents` alone."""
    inside = level.edges.only(within(level.edges, parents.labels))
    start = components(inside.only(within(inside, level.labels)))
    rng = runs.rng("cut", level.resolution)
    return replace(level, labels=leiden(inside, level.resolution, rng, start))
