"""The other scales that a graph has, nested around the chosen one."""

from collections.abc import Iterator
from operator import attrgetter

from graphcredal.search.cross_validation import CrossValidation
from graphcredal.search.groups import best_matches, components, within
from graphcredal.search.leiden import leiden
from graphcredal.search.objective import Objective
from graphcredal.search.partition import HardPartition
from graphcredal.search.runs import Runs
from graphcredal.search.scale import Scale

MOST_LEVELS = 6
# Higher than for structure as such, since every scale is tried and one may pass by luck.
_LEVEL_Z = 3.3
#: Levels whose entropies differ by less than this are one scale.
SCALE_GAP = 0.3


def other_scales(validation: CrossValidation) -> list[Scale]:
    """Choose the scales that predict left-out edges which the levels around them do not."""
    if not validation.is_clear:
        return []
    # The map equation marks the scale of the small dense groups, whose scale comes first and stays.
    fine = (scale for scale in validation.scales if scale.entropy >= validation.scales[0].entropy)
    chosen, flow = [validation.first_of_best], max(fine, key=attrgetter("score"))
    # A scale that nearly won is a level, whatever it adds to the others.
    chosen += filter(None, [validation.rival])

    def distance(scale: Scale) -> float:
        return min(abs(scale.entropy - other.entropy) for other in chosen if other is not scale)

    def z(scale: Scale) -> float:
        order = sorted({scale, *chosen}, key=attrgetter("entropy"))
        groupings = [None, *(other.grouping for other in order), None]
        above, below = groupings[order.index(scale) :: 2][:2]
        return validation.folds.tally(scale.grouping, above, below).z

    for scale in sorted(validation.scales, key=lambda scale: (scale is not flow, -scale.score)):
        if scale not in chosen and distance(scale) > SCALE_GAP and z(scale) > _LEVEL_Z:
            chosen.append(scale)
    while spare := [scale for scale in chosen[1:] if scale not in (flow, validation.rival)]:
        if len(chosen) > MOST_LEVELS:
            chosen.remove(min(spare, key=lambda scale: scale.score * min(distance(scale), 1)))
        elif z(weakest := min(spare, key=z)) <= _LEVEL_Z:
            chosen.remove(weakest)
        else:
            break
    return chosen[1:]


def nested(
    validation: CrossValidation, best: HardPartition, others: list[Scale]
) -> Iterator[tuple[HardPartition, Scale]]:
    """Fit each of `others` to its neighbour on the side of `best`, so that all of them nest."""
    coarsest = finest = best
    for scale in sorted(others, key=lambda scale: abs(scale.entropy - validation.best.entropy)):
        found = validation.partition(scale)
        if scale.entropy < validation.best.entropy:
            coarsest = _joined(coarsest, found)
            yield coarsest, scale
        else:
            finest = _cut(finest, found, scale.objective, validation.runs)
            yield finest, scale


def _joined(children: HardPartition, found: HardPartition) -> HardPartition:
    """Put each of `children` wholly where `found` puts most of it."""
    labels = best_matches(children.labels, found.labels)[children.labels]
    return HardPartition(found.edges, components(found.edges.only(within(found.edges, labels))))


def _cut(
    parents: HardPartition, found: HardPartition, objective: Objective, runs: Runs
) -> HardPartition:
    """Find a partition again, from the edges inside `parents` alone."""
    inside = found.edges.only(within(found.edges, parents.labels))
    start = components(inside.only(within(inside, found.labels)))
    rng = runs.rng("cut", objective.resolution)
    return HardPartition(found.edges, leiden(inside, objective, rng, start))
