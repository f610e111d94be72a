"""What the folds find at one resolution: how well it predicts, and how well it comes back."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import entr

from graphcredal.graph.edges import Edges
from graphcredal.search.folds import Folds
from graphcredal.search.groups import components, matched
from graphcredal.search.held_out import Grouping, Tally
from graphcredal.search.leiden import leiden
from graphcredal.search.objective import Objective
from graphcredal.support.arrays import Floats, Ints

#: Left-out edges show structure from this many standard deviations above chance.
CLEAR_Z = 2.0


@dataclass(frozen=True, eq=False)
class Scale:
    """A partition of every fold, and the objective that found them."""

    folds: Folds
    objective: Objective
    #: In the smallest type that holds its labels, since a large graph has dozens of scales.
    packed: Grouping
    #: The nodes in each community of each fold.
    sizes: Floats
    tally: Tally
    #: The Jaccard index of a node's community with its match in the next fold, in the mean.
    agreement: float
    #: How fine it is: the logarithm of the number of communities, were they equally large.
    entropy: float
    #: Two rows: each fold's held-out modularity, and its agreement.
    by_fold: Floats

    @classmethod
    def of(cls, folds: Folds, objective: Objective, partitions: Sequence[Ints]) -> "Scale":
        """Measure each fold's labels."""
        labels = folds.joined(partitions)
        grouping, sizes = folds.grouping(labels), np.bincount(labels, folds.sizes).astype(float)
        jaccards = matched(labels, np.roll(labels, folds.size), folds.sizes)[1]
        shares, tallies = sizes / folds.core.sizes.sum(), folds.tally_by_fold(grouping)
        agreements = np.add.reduceat(jaccards * shares, labels.reshape(folds.count, -1).min(axis=1))
        modularities = (tallies.inside - tallies.expected) / (tallies.total.mean() or 1)
        return cls(
            folds,
            objective,
            grouping._replace(labels=labels.astype(np.min_scalar_type(len(sizes)))),
            sizes,
            Tally(*np.sum(tallies, axis=1)),
            agreements.mean().round(9),
            (entr(shares).sum() / folds.count).round(9),
            np.array([modularities, agreements]),
        )

    def extended(self, partitions: Sequence[Ints]) -> "Scale":
        """Add the labels of the folds that follow these."""
        if not partitions:
            return self
        own = self._labels_by_fold - self._labels_by_fold.min(axis=1, keepdims=True)
        folds = self.folds.further(0, self.folds.count + len(partitions))
        return Scale.of(folds, self.objective, [*own, *partitions])

    @property
    def grouping(self) -> Grouping:
        """The labels of all folds, and their volumes."""
        return self.packed._replace(labels=self.packed.labels.astype(np.uint32, copy=False))

    @property
    def score(self) -> float:
        """The modularity of the left-out edges, times the folds' agreement."""
        return round(self.tally.modularity * self.agreement, 9)

    @property
    def is_steady(self) -> bool:
        """Whether the folds agree more than they differ."""
        return self.agreement >= 0.5

    @property
    def least_z(self) -> float:
        """What chance may reach: more where folds mostly disagree, since such scales are many."""
        return CLEAR_Z / min(2 * self.agreement, 1)

    @property
    def is_clear(self) -> bool:
        """Whether the left-out edges tell its communities from chance."""
        return self.tally.z > self.least_z

    @property
    def fold_labels(self) -> Ints:
        """Folds × nodes: the labels of the whole graph; no two folds share a label."""
        return self._labels_by_fold[:, self.folds.core.places]

    def consensus(self, rng: np.random.Generator) -> Ints:
        """Label all nodes, from edges that count as often as the folds keep them inside."""
        core, edges = self.folds.core, self.folds.core.edges
        kept = np.ones(len(edges.indices), np.uint8)
        for labels in self._labels_by_fold:
            kept += edges.at_rows(labels) == labels[edges.indices]
        # One vote more than the folds give, so that no edge vanishes.
        agreed = edges._replace(weights=edges.weights * (kept / (self.folds.count + 1)))
        lost = edges.matrix().sum(axis=1) - agreed.matrix().sum(axis=1)
        net_degrees = (
            edges.net_degrees - lost * core.sides if len(core.sides) else edges.net_degrees
        )
        agreed = Edges(*agreed[:3], edges.degrees - lost, net_degrees)
        # Two folds of a large graph are a better start than the optimiser's own first pass.
        is_few = self.folds.count <= 2
        start = components(edges.only(kept > 2)) if is_few else leiden(agreed, self.objective, rng)
        found = leiden(agreed, self.objective, rng, start)
        return found[core.places]

    def matches(self, labels: Ints, count: int) -> tuple[Ints, Floats]:
        """Give folds × communities: each one's match in the fold, and their Jaccard index."""
        copies = labels + count * np.arange(self.folds.count)[:, None]
        found = matched(copies.ravel(), self.fold_labels.ravel(), count=count * self.folds.count)
        return found[0].reshape(-1, count), found[1].reshape(-1, count)

    def p_values(self, labels: Ints, count: int) -> Floats:
        """Give the chance that degrees alone keep so many of a community's left-out edges inside.

        The community itself was drawn around all edges. So "inside" is judged by the fold that
        never saw the edge: both ends must share a community there.
        """
        owners = np.empty(self.folds.size, int)
        owners[self.folds.core.places] = labels
        tails = self.folds.tally(self.grouping, owners=owners).p_values
        return np.pad(tails, (0, count - len(tails)), constant_values=1)

    @property
    def _labels_by_fold(self) -> Ints:
        return self.grouping.labels.view(np.int32).reshape(self.folds.count, -1)
