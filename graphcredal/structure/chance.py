"""Whether chance explains a graph's communities: rewired copies with the same degrees tell."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from graphcredal.structure.level import Level
from graphcredal.structure.terrain import Terrain
from graphcredal.support.arrays import Ints
from graphcredal.support.edges import Edges

_MOST_ROUNDS = 10
# A few copies of a large or a dense graph can happen to agree far better than this.
_LEAST_DEVIATION = 0.005


class Verdict(NamedTuple):
    """The graph's highest modularity, and the mean and the deviation of its rewired copies'."""

    modularity: float
    expected: float
    deviation: float

    @property
    def beats_chance(self) -> bool:
        """Whether the graph is three deviations above its copies."""
        return self.modularity > self.expected + 3 * max(self.deviation, _LEAST_DEVIATION)


def against_chance(terrain: Terrain) -> Verdict:
    """Compare the graph's highest modularity with that of rewired copies."""

    def modularity_of_copy(number: int) -> float:
        rng = terrain.rng("copy", number)
        copy = rewired(terrain.edges, rng)
        return Level(copy, terrain.optimise(copy, 1.0, rng), 1.0).modularity

    copies = terrain.workers.map("rewiring", modularity_of_copy, range(terrain.repeats))
    (own,) = terrain.optima([1.0])
    return Verdict(own.modularity, float(np.mean(copies)), float(np.std(copies, ddof=1)))


def rewired(edges: Edges, rng: np.random.Generator) -> Edges:
    """Swap the ends of random pairs of edges, keeping the graph simple and its sides apart."""
    upper, size = sparse.triu(edges.matrix(), format="coo"), len(edges.degrees)
    ends, paired, swapped = np.c_[upper.row, upper.col].astype(np.int64), upper.nnz // 2 * 2, 0
    sides = np.sign(edges.leans)

    def keys(pairs: Ints) -> Ints:
        return pairs.min(axis=1) * size + pairs.max(axis=1)

    for _ in range(_MOST_ROUNDS):
        ends = ends[rng.permutation(len(ends))]
        if len(sides):
            ends = np.where(sides[ends[:, :1]] > 0, ends, ends[:, ::-1])
        else:
            ends = rng.permuted(ends, axis=1)
        proposed = np.c_[ends[:paired, 0], ends[np.arange(paired) ^ 1, 1]]
        _, places, counts = np.unique(
            np.r_[keys(proposed), keys(ends)], return_inverse=True, return_counts=True
        )
        is_new = (counts[places[:paired]] == 1) & (proposed[:, 0] != proposed[:, 1])
        accepted = np.flatnonzero(is_new.reshape(-1, 2).all(axis=1).repeat(2))
        ends[accepted] = proposed[accepted]
        if (swapped := swapped + len(accepted)) > 2 * len(ends):
            break
    half = sparse.csr_array((rng.permutation(upper.data), tuple(ends.T)), shape=(size, size))
    return Edges.of(half + half.T, sides)
