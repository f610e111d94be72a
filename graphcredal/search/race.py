"""The race among the scales: further folds only for those that could still win.

A scale scores Q · J: its held-out modularity times the agreement of its folds. A resolution's score
is averaged with that of the next coarser one, so that no lucky one wins.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from graphcredal.graph.edges import Edges
from graphcredal.search.folds import PARTS, Folds
from graphcredal.search.leiden import leiden, resolution_path
from graphcredal.search.objective import MAP_EQUATION
from graphcredal.search.scale import Scale
from graphcredal.support.arrays import Bools, Floats, Ints

# The map equation wins a near tie: it needs no resolution, and so its scale is the steadiest.
_MAP_EQUATION_BONUS = 1.05
# A scale drops out once it is this many standard errors behind. Folds of one deal share their luck.
_ERRORS = 3.5
# A few folds may agree by chance, so one fold's score is taken to vary by at least this share. A
# scale that is no further behind than that, or than two errors, is close.
_SPREAD = 0.03
# Until every edge has been left out once, the luck of the deal alone can make a lag this large.
_EARLY_LAG = 0.1
# Scales whose entropies differ by more are very different: by a factor of 1.4 in the count.
_DIFFERENT_GAP = 0.34


class Budget(NamedTuple):
    """How many folds the winner gets anyway, and how many any scale may get."""

    winner: int = 0
    most: int = 0


class Outcome(NamedTuple):
    """The winner's place among the scales and its folds, and a very different one that is close."""

    place: int
    winner: Scale
    rival: int | None


def fold_scores(modularity: Floats, agreement: Floats) -> Floats:
    """Give scales × folds: values whose mean is each scale's score, and whose spread its error.

    The first row is the map equation's, and the others run from fine to coarse.
    """
    q, j = (own.mean(axis=1, keepdims=True) for own in (modularity, agreement))
    flow, steps = np.split(q * agreement + j * modularity - q * j, [1])
    return np.vstack([flow * _MAP_EQUATION_BONUS, (steps + np.vstack([steps[1:], steps[-1:]])) / 2])


def race(scales: list[Scale], budget: Budget, of_groups: bool) -> Outcome:
    """Double the folds until no very different scale could win, or the budget is spent.

    Members of several communities make the folds of a graph `of_groups` differ, so agreement would
    favour a coarse scale. There it only decides which scales may start.
    """
    folds, entropies = scales[0].folds, np.array([scale.entropy for scale in scales])
    is_running = np.array([scale.is_steady and scale.is_clear for scale in scales]) & of_groups
    ignores_agreement = is_running.any()
    is_running |= not ignores_agreement
    measures = np.stack([scale.by_fold for scale in scales], axis=1)
    found: list[list[Ints]] = [[] for _ in scales]
    closeness = np.zeros(len(scales))
    while True:
        modularity, agreement = measures
        scores = fold_scores(
            modularity, np.ones(agreement.shape) if ignores_agreement else agreement
        )
        best, lags, errors = _standings(scores, is_running)
        count = scores.shape[1]
        margins = np.maximum(2 * errors, _SPREAD if count >= PARTS else _EARLY_LAG)
        closeness[is_running] = (margins - lags)[is_running]
        is_running &= lags <= _ERRORS * errors
        is_different = np.abs(entropies - entropies[best]) > _DIFFERENT_GAP
        if count >= budget.most or not (is_running & is_different).any():
            break
        further = folds.further(count, min(2 * count, budget.most))
        measures = np.dstack([measures, _heat(further, scales, is_running, found)])
    if count < budget.winner:
        found[best] += _for_consensus(folds.further(count, budget.winner), scales[best])
    rivals = closeness * is_different
    rival = int(rivals.argmax()) if (rivals > 0).any() else None
    return Outcome(best, scales[best].extended(found[best]), rival)


def _standings(scores: Floats, is_running: Bools) -> tuple[int, Floats, Floats]:
    """Find the leader. As shares of its score, give each scale's lag and the error of that."""
    means = scores.mean(axis=1).round(9)
    best = int(np.where(is_running, means, -np.inf).argmax())
    unit = max(means[best], 1e-9)
    spreads = np.maximum((scores - scores[best]).std(axis=1, ddof=1) / unit, _SPREAD)
    return best, (means[best] - means) / unit, spreads / np.sqrt(scores.shape[1])


def _heat(folds: Folds, scales: list[Scale], is_running: Bools, found: list[list[Ints]]) -> Floats:
    """Run further folds, add their labels to those `found`, and give their measures."""
    # A resolution needs the next coarser one for its score, and grows from all the finer ones.
    is_needed = is_running.copy()
    is_needed[2:] |= is_running[1:-1]
    places = np.flatnonzero(is_needed)
    steps = np.array([scale.objective.resolution for scale in scales[1 : places[-1] + 1]])

    def find(kept: Edges, rng: np.random.Generator) -> list[Ints]:
        flow = [leiden(kept, MAP_EQUATION, rng, repeats=PARTS)] if is_needed[0] else []
        return [*flow, *resolution_path(kept, steps, rng)[places[places > 0] - 1]]

    partitions = dict(zip(places.tolist(), folds.partitions(find), strict=True))
    measures = np.zeros((2, len(scales), folds.count))

    def measure(place: int) -> None:
        measures[:, place] = Scale.of(folds, scales[place].objective, partitions[place]).by_fold
        found[place] += partitions[place]

    folds.runs.workers.map("scoring", measure, partitions)
    return measures


def _for_consensus(folds: Folds, scale: Scale) -> Sequence[Ints]:
    """Label further folds at one scale. Nothing is compared with these, so one pass will do."""
    (found,) = folds.partitions(
        lambda kept, rng: [leiden(kept, scale.objective, rng, repeats=PARTS)]
    )
    return found
