"""Clusters in which every member is a prototype: relational c-means."""

import numpy as np
from scipy import sparse

from graphcredal.methods.medoids.objects import Objects, Start
from graphcredal.support.arrays import Floats, Ints, first_minimum, one_hot

# Squares this far below the largest are rounding noise.
_NOISE = 1e-12


class Members:
    """A hard partition, and each object's squared distance to each cluster's weighted mean.

    With weights w that sum to one, that is Σ_j w_j d(i, j)² − ½ Σ_jl w_j w_l d(j, l)².
    """

    def __init__(self, objects: Objects, start: Start, before: "Members | None" = None) -> None:
        self.objects, self.start, labels = objects, start, start.labels
        count, rows = int(labels.max()) + 1, np.arange(len(labels))
        self._weights: sparse.csr_array = (one_hot(labels, count).T * start.importance).tocsr()
        if before is None:
            self._sums: Floats = objects.squared_sums(self._weights)
        else:
            # Only the objects that moved are looked at again.
            self._sums = before._sums + objects.squared_sums(self._weights - before._weights)
        totals = self._weights.sum(axis=1)[:, None]
        costs = self._sums / totals
        between = self._weights @ costs.T / totals
        spreads = between.diagonal() / 2
        #: Clusters × clusters: the squared distances between their means.
        self.gaps = np.maximum(between - spreads - spreads[:, None], 0)
        costs -= spreads[:, None]
        costs[costs < _NOISE * spreads.max()] = 0
        self.objective = float(start.importance @ costs[labels, rows])
        own = np.where(labels == np.arange(count)[:, None], costs, np.inf)
        #: The member that is nearest to each cluster's mean.
        self.medoids: Ints = first_minimum(own)
        if objects.groups is not None:
            homes = objects.groups[self.medoids]
            costs[homes[:, None] != objects.groups] = np.inf
            self.gaps[homes[:, None] != homes] = 0
        #: Clusters × objects; infinite where an object may not be.
        self.costs = costs

    def moved(self) -> "Members | None":
        """Put each object in its nearest cluster, unless that does not lower the objective.

        For Euclidean dissimilarities it always does, until no object moves.
        """
        if self.start.reach:
            labels = self.start.reach.moved(self.start.labels, self.costs, self.medoids)
        else:
            labels = first_minimum(self.costs.T)
            labels[self.medoids] = np.arange(len(self.medoids))
        if np.array_equal(labels, self.start.labels):
            return None
        after = Members(self.objects, self.start._replace(labels=labels), self)
        return after if after.objective < self.objective * (1 - 1e-7) else None
