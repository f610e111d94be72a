"""The other scales that a graph has, nested around the chosen one."""

from collections.abc import Callable
from dataclasses import replace
from itertools import chain
from operator import attrgetter

import numpy as np
from scipy import sparse
from scipy.special import rel_entr

from graphcredal.structure import judges
from graphcredal.structure.groups import best_matches, components, contracted, within
from graphcredal.structure.level import Level
from graphcredal.structure.search import Survey
from graphcredal.structure.terrain import Terrain

_MOST_LEVELS = 6
# Levels whose entropies differ by this are far enough apart for their rank to decide.
_FAR = 1.0
# Of the cuts through a community that has no parts, reruns undo about half as many as chance would.
_MOST_HEALED = 0.35
# Chance mergers, and the shedding of members with few edges, persist less than this of the most.
_LASTING = 0.8


def other_scales(survey: Survey, best: Level) -> list[Level]:
    """Choose levels that the graph really has, as far in scale from each other as can be."""

    def is_real(level: Level, chosen: list[Level]) -> bool:
        """Accept a level that is more than a step on the way from one neighbour to the next."""
        order = sorted([level, *chosen], key=lambda other: other.entropy)
        place = order.index(level)
        lasts = survey.persistence[level] > _LASTING * max(survey.persistence.values())
        if place == 0:
            return lasts or _groups_well(order[1], level, survey.unsplit)
        return (
            (lasts or level.entropy < best.entropy or _is_strong(survey, level))
            and (level is order[-1] or _groups_well(order[place + 1], level, order[place - 1]))
            and _cuts_well(survey.terrain, order[place - 1], level)
        )

    return _without_mixtures(_spread(_spread([best], _peaks(survey)), survey.ranked, is_real))[1:]


def strong_scales(survey: Survey, best: Level) -> list[Level]:
    """Choose the other levels that are beyond doubt."""
    peaks = _without_mixtures(_spread([best], _peaks(survey)))
    return [level for level in peaks[1:] if _is_strong(survey, level)]


def _is_strong(survey: Survey, level: Level) -> bool:
    """Tell whether two more rungs of the ladder found a level nearly alike."""
    others = [rung for rung in survey.ladder if rung is not level]
    return bool((judges.likeness(level, others) > judges.CLOSE_MATCH).sum() >= 2)


def _spread(
    chosen: list[Level],
    levels: list[Level],
    accepts: Callable[[Level, list[Level]], bool] = lambda *_: True,
) -> list[Level]:
    """Add the level that is farthest from those chosen, again and again; earlier ones win ties."""
    # A small graph can hardly pay for its labels, so a level may be a little longer than the best.
    longest = max(chosen[0].length + judges.SLACK, 0)
    left = [level for level in levels if level.length < longest and not level.has_giant]

    def distance(level: Level) -> float:
        return min(_FAR, *(abs(level.entropy - other.entropy) for other in chosen))

    while len(chosen) < _MOST_LEVELS and (
        left := [one for one in left if distance(one) > judges.SCALE_GAP]
    ):
        left.remove(farthest := max(left, key=distance))
        if accepts(farthest, chosen):
            chosen.append(farthest)
    return chosen


def _without_mixtures(levels: list[Level]) -> list[Level]:
    """Drop each level, but the first, that only mixes its two neighbours."""
    order = sorted(levels, key=lambda level: level.entropy)
    for level in levels[:0:-1]:
        place = order.index(level)
        around = order[place - 1 : place + 2 : 2] if place else []
        if judges.is_mixture(level, around):
            order.remove(level)
    return [level for level in levels if level in order]


def nested(terrain: Terrain, best: Level, others: list[Level]) -> list[Level]:
    """Fit each of `others` to its neighbour on the side of `best`, so that all of them nest."""
    levels = [best]
    for level in sorted(others, key=lambda level: abs(level.entropy - best.entropy)):
        if level.entropy < best.entropy:
            levels.insert(0, _joined(levels[0], level))
        else:
            levels.append(_cut(terrain, levels[-1], level))
    return [level for level in levels if level is not best]


def _peaks(survey: Survey) -> list[Level]:
    """List the levels that outlast those of a like scale, and the two that compress best."""
    found = sorted(survey.ranked, key=lambda level: level.entropy)
    entropies = np.array([level.entropy for level in found])
    lasting = np.array([survey.persistence[level] for level in found])
    places = np.arange(len(found))
    near = (abs(entropies - entropies[:, None]) < judges.SCALE_GAP) | (
        abs(places - places[:, None]) == 1
    )
    is_peak = (lasting >= (near * lasting).max(axis=1, initial=0)) & (
        2 * lasting > lasting.max(initial=0)
    )
    shortest = [sorted(found, key=attrgetter(kind))[:1] for kind in ("length", "map_length")]
    return [*(found[place] for place in np.flatnonzero(is_peak)), *chain(*shortest)]


def _groups_well(fine: Level, coarse: Level, above: Level) -> bool:
    """Tell whether the edges between communities pay twice over for grouping them as `coarse`.

    Only edges inside the communities of `above` count, since any cut of those would gain the rest.
    """
    homes, parents = (best_matches(fine.labels, level.labels) for level in (above, coarse))
    between = contracted(fine.edges, fine.labels)
    between = between.only(within(between, homes))
    degrees = between.matrix().sum(axis=1)
    # The weight of each home's communities, by their parent.
    volumes = sparse.csr_array((degrees, (homes, parents)))
    volumes.eliminate_zeros()
    if not (labels := np.log(np.diff(volumes.indptr)[homes[degrees > 0]]).sum()):
        return False
    totals, own = volumes.sum(axis=1), np.bincount(homes, degrees**2)
    by_chance = ((volumes**2).sum(axis=1) - own) / np.maximum(totals**2 - own, 1e-9)
    seen = between.weights @ within(between, parents) / degrees.sum()
    expected = np.clip(totals @ by_chance / degrees.sum(), 0, 1)
    gain = (rel_entr(seen, expected) + rel_entr(max(1 - seen, 0), 1 - expected)) * degrees.sum() / 2
    return bool(seen > expected and gain > 2 * labels)


def _cuts_well(terrain: Terrain, coarse: Level, fine: Level) -> bool:
    """Tell whether reruns cut the communities of `coarse` where `fine` does, well beyond chance."""
    inside = coarse.edges.only(within(coarse.edges, coarse.labels))
    cuts = inside.only(~within(inside, fine.labels))
    if not len(cuts.indices):
        return False
    healed = np.mean([within(cuts, labels).mean() for labels in terrain.reruns(fine.resolution)])
    return bool(healed < _MOST_HEALED * (1 - len(cuts.indices) / len(inside.indices)))


def _joined(children: Level, level: Level) -> Level:
    """Put each of `children` wholly where `level` puts most of it."""
    labels = best_matches(children.labels, level.labels)[children.labels]
    return replace(level, labels=components(level.edges.only(within(level.edges, labels))))


def _cut(terrain: Terrain, parents: Level, level: Level) -> Level:
    """Find `level` again, from the edges inside `parents` alone."""
    inside = level.edges.only(within(level.edges, parents.labels))
    start = components(inside.only(within(inside, level.labels)))
    rng = terrain.rng("cut", level.resolution)
    return replace(level, labels=terrain.optimise(inside, level.resolution, rng, start))
