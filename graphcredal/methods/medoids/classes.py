"""What each set of clusters costs each object, when every member is a prototype."""

import numpy as np
from scipy import sparse

from graphcredal.belief.focal import Family, build_family
from graphcredal.methods.medoids.members import Members
from graphcredal.support.arrays import Bools, Floats, Ints, blocks, incidence

# A cluster that the edges did not make a node's own can at most come this near to a tie with it.
_BEHIND = 1 + 1e-4


def class_spreads(means: sparse.csr_array, gaps: Floats) -> Floats:
    """Give the spread of each set's clusters around their mean; `means` is sets × clusters."""
    return (means * (means @ gaps)).sum(axis=1) / 2


def class_costs(means: sparse.csr_array, costs: Floats, spreads: Floats, gamma: float) -> Floats:
    """Give sets × objects, from the `costs` of the single clusters."""
    # The distance to a class's mean is the mean distance to its clusters, less their spread.
    return np.maximum(means @ costs - spreads[:, None] / (1 + gamma), 0)


class Classes:
    """The focal sets, each with the mean of its clusters as its prototype."""

    def __init__(self, members: Members, family: Family, gamma: float) -> None:
        self.members, self.family, self._gamma = members, family, gamma
        self.medoids = members.medoids
        self._sets = incidence(family, len(members.costs))
        sizes = np.maximum(self._sets.sum(axis=1), 1)
        self._means = sparse.csr_array(self._sets / sizes[:, None])
        self._spreads = class_spreads(self._means, members.gaps)

    @classmethod
    def of(cls, members: Members, kind: str | Family, gamma: float) -> "Classes":
        """Build the family of this `kind`."""
        finite = members.costs[np.isfinite(members.costs)]
        far = 2 * finite.max() + finite.mean() + members.gaps.mean()
        costs = np.minimum(members.costs, far)
        if not members.start.reach:
            return cls(members, build_family(kind, costs), gamma)
        single, joint, medoids = members.start.reach.bounds(members.start.labels)
        joint[:, medoids] = np.eye(len(medoids), dtype=bool)
        between = np.flatnonzero(joint.sum(axis=0) > 1)
        family = build_family(kind, np.where(joint[:, between], costs[:, between], far))
        return ReachedClasses(members, family, gamma, single, joint, medoids)

    def costs(self, objects: slice | Ints) -> Floats:
        """Give focal sets × objects; the caller fills in the first row, the empty set's."""
        return class_costs(self._means, self.members.costs[:, objects], self._spreads, self._gamma)


class ReachedClasses(Classes):
    """On a graph: a node has only the sets within its reach, and an imprecise class has a medoid.

    As in the paper, that is the node nearest to all of the class's clusters.
    """

    def __init__(
        self,
        members: Members,
        family: Family,
        gamma: float,
        single: Bools,
        joint: Bools,
        medoids: Ints,
    ) -> None:
        super().__init__(members, family, gamma)
        self._single, self._joint, self.medoids = single, joint, medoids
        self._class_of = np.zeros(joint.shape[1], int)
        self._class_of = self._class_medoids(np.flatnonzero(joint.sum(axis=0) > 1))

    def costs(self, objects: slice | Ints) -> Floats:
        """Give focal sets × objects; a set out of reach costs infinity."""
        costs, count = super().costs(objects), len(self.medoids)
        labels, columns = self.members.start.labels[objects], np.arange(costs.shape[1])
        own = self._class_of[objects]
        medoids = np.flatnonzero(own)
        to_clusters = self._means @ self.members.costs[:, objects][:, medoids]
        to_own = to_clusters[own[medoids], np.arange(len(medoids))]
        costs[own[medoids], medoids] = to_own * self._gamma / (1 + self._gamma)
        to_label, singles = costs[labels + 1, columns], costs[1 : count + 1]
        np.maximum(singles, np.maximum(to_label * _BEHIND, np.finfo(float).tiny), out=singles)
        singles[~self._single[:, objects]] = np.inf
        costs[labels + 1, columns] = to_label
        larger = self._sets[count + 1 :]
        is_out = (larger @ ~self._joint[:, objects] > 0) | (larger[:, labels].toarray() == 0)
        costs[count + 1 :][is_out] = np.inf
        return costs

    def _class_medoids(self, between: Ints) -> Ints:
        """Give each node the place of the largest class that it is the medoid of, or else 0."""
        least, nearest = np.full(len(self.family), np.inf), np.zeros(len(self.family), int)
        for part in blocks(len(between), len(self.family), 1 << 20):
            costs = self.costs(between[part]).round(12)
            is_nearer = costs.min(axis=1) < least
            least[is_nearer] = costs.min(axis=1)[is_nearer]
            nearest[is_nearer] = between[part][costs.argmin(axis=1)[is_nearer]]
        sizes, class_of = np.diff(self._sets.indptr), np.zeros_like(self._class_of)
        for place in np.lexsort((-least, sizes)).tolist():
            if sizes[place] > 1 and least[place] < np.inf:
                class_of[nearest[place]] = place
        return class_of
