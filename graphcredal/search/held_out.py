"""Left-out edges against chance: the one test behind scores, levels and p-values."""

from typing import Any, NamedTuple

import numpy as np
from scipy.special import betainc

from graphcredal.support.arrays import Floats, Ints
from graphcredal.support.compiled import helper, kernel


class Tally(NamedTuple):
    """The weight of some left-out edges, of those that fell inside, and what degrees predict."""

    total: Any
    inside: Any
    expected: Any
    variance: Any

    @property
    def modularity(self) -> float:
        """The share of the weight that fell inside, less that of chance."""
        return float((self.inside - self.expected) / (self.total or 1))

    @property
    def z(self) -> float:
        """By how many standard deviations the weight inside exceeds chance."""
        return round(float((self.inside - self.expected) / np.sqrt(self.variance + 1e-9)), 6)

    @property
    def p_values(self) -> Floats:
        """The upper tail of the binomial distribution with each mean and variance."""
        tails = np.ones(len(self.total))
        is_open = (self.variance > 1e-12) & (self.inside > 0)
        total, inside, expected, variance = (column[is_open] for column in self)
        chance = expected / total
        unit = variance / (expected * (1 - chance))
        tails[is_open] = betainc(inside / unit, (total - inside) / unit + 1, chance)
        return tails


class Tests(NamedTuple):
    """The left-out edges, two ends each, and the share of each node's degree that it sends."""

    ends: Ints
    weights: Floats
    sending: Floats


class Grouping(NamedTuple):
    """Labels, and for each community the degree that a receiver and that a sender can link to."""

    labels: Ints
    volumes: np.ndarray


@kernel.from_entries(20_000)
def count_tests(
    tests: Tests, above: Grouping, own: Grouping, below: Grouping, owners: Ints, sums: Floats
) -> None:
    """Add each end to its owner's four `sums`, which are those of a `Tally`; or all to one.

    An end of weight w falls inside by chance with p = (V − V₋) / (V₊ − V₋), where V, V₊ and V₋ are
    the volumes of its own community and of those `above` and `below`. The variance is 2w²p(1 − p).
    """
    for edge in range(len(tests.weights)):
        first, second = tests.ends[2 * edge], tests.ends[2 * edge + 1]
        if (
            above.labels[first] != above.labels[second]
            or below.labels[first] == below.labels[second]
        ):
            continue
        half, is_inside = tests.weights[edge] / 2, own.labels[first] == own.labels[second]
        for end in range(2 * edge, 2 * edge + 2):
            node = tests.ends[end]
            least = _volume(below, node, tests.sending[node])
            room = max(_volume(above, node, tests.sending[node]) - least, 1e-100)
            chance = min(max(_volume(own, node, tests.sending[node]) - least, 0.0) / room, 1.0)
            place = 4 * owners[node] if len(owners) else 0
            sums[place] += half
            sums[place + 1] += half * is_inside
            sums[place + 2] += half * chance
            # The two ends of an edge are one trial.
            sums[place + 3] += 2 * half * half * chance * (1 - chance)


@helper
def _volume(grouping: Grouping, node: int, sending: float) -> float:
    place = 2 * grouping.labels[node]
    return (1 - sending) * grouping.volumes[place] + sending * grouping.volumes[place + 1]
