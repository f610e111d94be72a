"""How good each partition of a ladder is: it should persist, and it should compress the graph."""

import numpy as np

from graphcredal.structure.kernels import match
from graphcredal.structure.level import Level
from graphcredal.structure.terrain import Terrain
from graphcredal.support.arrays import Floats, Ints, by_group, unsigned

# What it costs to fall short of the best description and of the best map, in log persistence for
# each share of the likelihood that the graph has to offer.
_LENGTH_WEIGHT, _MAP_WEIGHT = 4.0, 1.5
# Within a scale and this close to the best, the finest wins: sweeps can merge, but not split.
_TIE = 0.03
#: Levels whose entropies differ by less than this are one scale.
SCALE_GAP = 0.25
# The drift of borders between communities is below the first; between patches, above the second.
_FIRM_DRIFT, _PATCH_DRIFT = 0.18, 0.28
#: Leaving a tenth of the edges out says little unless there are more than this.
FEW_EDGES = 20
#: Communities with this Jaccard index are the same to a reader.
CLOSE_MATCH = 0.9
#: Descriptions within this many nats of each other are about as good.
SLACK = 20.0
_SAMPLE_NODES, _SAMPLE_EDGES, _FIRST_RERUNS = 20_000, 10_000, 4


def ranked(persistence: dict[Level, float], credit: float) -> list[Level]:
    """Order levels by their persistence and, as far as `credit` goes, their compression."""
    if not (candidates := list(persistence)):
        return []
    lengths = np.array([level.length for level in candidates])
    maps = np.array([level.map_length for level in candidates])
    shortfall = _LENGTH_WEIGHT * (lengths - lengths.min()) + _MAP_WEIGHT * (maps - maps.min())
    shortfall /= max(level.gain for level in candidates)
    losses = credit * shortfall - np.log(list(persistence.values()))
    entropies = np.round([level.entropy for level in candidates], 9)
    losses = (losses - losses.min()).round(9)
    losses[(losses < _TIE) & (entropies < entropies[losses.argmin()] + SCALE_GAP)] = 0
    best, *rest = (candidates[place] for place in np.lexsort((-entropies, losses)))
    # A mixture persists on the rungs of both its parents, and so can outrank each.
    sides = (
        [one for one in rest if sign * (one.entropy - best.entropy) > SCALE_GAP] for sign in (1, -1)
    )
    return [*rest, best] if is_mixture(best, [side[0] for side in sides if side]) else [best, *rest]


def persistence(level: Level, ladder: list[Level]) -> float:
    """Count the rungs on which a node's community is found again, in the mean over nodes.

    The fourth power counts only close matches.
    """
    others = [other for other in ladder if other is not level and not other.has_giant]
    return 0.1 + float(likeness(level, others, power=4).sum())


def stability(terrain: Terrain, level: Level) -> float:
    """Say from 0 to 1 how well the communities come back without a tenth of the edges."""
    reruns = [Level(level.edges, labels, 0) for labels in terrain.reruns(level.resolution)]
    return float(likeness(level, reruns).mean())


def likeness(level: Level, others: list[Level], power: int = 1) -> Floats:
    """For each other level: the mean over nodes of their community's Jaccard match in it."""
    sizes, jaccards = _jaccards(level, others)
    return jaccards**power @ sizes / sizes.sum()


def is_mixture(level: Level, around: list[Level]) -> bool:
    """Tell a level that only takes some communities from above, and the rest from below."""
    # True communities lie between a chance merger and a chance split too, but beat both clearly.
    if len(around) < 2 or level.length < min(other.length for other in around) - SLACK:
        return False
    sizes, jaccards = _jaccards(level, around)
    return bool((jaccards.max(axis=0) >= CLOSE_MATCH) @ sizes > CLOSE_MATCH * sizes.sum())


def _jaccards(level: Level, others: list[Level]) -> tuple[Ints, Floats]:
    """Give the sizes of a sample of communities, and their best matches as others × sample."""
    sizes = level.sizes[: np.searchsorted(level.sizes.cumsum(), _SAMPLE_NODES) + 1]
    order, matches = unsigned(by_group(level.labels)[: sizes.sum()]), np.zeros(len(sizes), np.int32)
    jaccards = np.zeros((len(others), len(sizes)))
    for other, row in zip(others, jaccards, strict=True):
        match(order, sizes, unsigned(other.labels), other.sizes, matches, row)
    return sizes, jaccards


def credit(terrain: Terrain, flow: Level) -> float:
    """Say from 0 to 1 how far to believe in compression, given the map equation's optimum."""
    return float(np.interp(_drift(terrain, flow), [_FIRM_DRIFT, _PATCH_DRIFT], [1, 0]))


def _drift(terrain: Terrain, level: Level) -> float:
    """Give the share of one run's cut edges that lie in a triangle, and inside in another run.

    Cutting a nearest-neighbour graph into patches compresses it well, but the cuts follow no
    bottleneck: they run through triangles, and elsewhere in every run.
    """
    edges, drift = terrain.edges, 0.0
    adjacency, n_entries = edges.matrix(), len(edges.indices)
    sample = terrain.rng("drift").choice(n_entries, min(_SAMPLE_EDGES, n_entries), replace=False)
    first, second = np.searchsorted(edges.indptr, sample, "right") - 1, edges.indices[sample]
    # Reruns are dear, so they are made only while they could still change the credit.
    for most in (_FIRST_RERUNS, terrain.repeats):
        reruns = [Level(edges, labels, 0) for labels in terrain.reruns(level.resolution, most)]
        cuts = [
            run.labels[first] != run.labels[second] for run in (level, *reruns) if not run.has_giant
        ]
        if len(cuts) < 2 or not (cut := np.mean(cuts, axis=0)).any():
            continue
        wavering = cut * (1 - cut) * len(cuts) / (len(cuts) - 1)
        some = np.flatnonzero(wavering)[: _SAMPLE_EDGES // 10]
        closed = np.diff((adjacency[first[some]] * adjacency[second[some]]).indptr) > 0
        moved = wavering.sum() * (wavering[some] @ closed) / (wavering[some].sum() or 1)
        drift = moved / (cut.sum() + 2 * FEW_EDGES * len(sample) / n_entries)
        if not _FIRM_DRIFT / 1.25 < drift < 1.25 * _PATCH_DRIFT:
            break
    return float(drift)
