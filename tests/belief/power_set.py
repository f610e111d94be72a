"""Belief functions by their definitions, over every subset, and seeded results to try them on."""

import math
from itertools import combinations, product

import numpy as np

from graphcredal import CredalPartition

EMPTY = frozenset()


def subsets(count):
    return [frozenset(s) for size in range(count + 1) for s in combinations(range(count), size)]


def draw_result(rng, count, size=6, density=None):
    """Node k < count is mostly in community k. The others have any masses, and the last none."""
    sets = subsets(count)
    masses = rng.random((size, len(sets)))
    masses *= rng.random(masses.shape) < (density or rng.choice([0.15, 0.5, 1]))
    masses[range(size), rng.integers(len(sets), size=size)] += 0.1
    masses[range(count), range(1, count + 1)] += len(sets)
    masses[-1] = np.arange(len(sets)) == 0
    return CredalPartition(range(size), sets, masses / masses.sum(1, keepdims=True), range(count))


def full(result, node):
    return dict.fromkeys(subsets(result.n_communities), 0.0) | result.mass(node)


def belief(m, A):
    return sum(m[B] for B in m if B and B <= A)


def plausibility(m, A):
    return sum(m[B] for B in m if B & A)


def combination(sources, rule, count):
    """Give the combined masses and the conflict."""
    out, conflict = dict.fromkeys(subsets(count), 0.0), 0.0
    for sets in product(*sources):
        mass = math.prod(m[A] for m, A in zip(sources, sets, strict=True))
        if common := frozenset.intersection(*sets):
            out[common] += mass
            continue
        conflict += mass
        if rule == "dubois_prade":
            out[frozenset.union(*sets)] += mass
    if rule == "average":
        return {A: np.mean([m[A] for m in sources]) for A in out}, conflict
    if not (total := sum(out.values())):
        return out | {EMPTY: 1.0}, conflict
    return {A: mass / total for A, mass in out.items()}, conflict
