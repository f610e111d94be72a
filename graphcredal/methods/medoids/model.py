"""What the medoid methods share: from medoids to costs and masses, and back to medoids."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy import sparse

from graphcredal.belief.focal import Family, build_family, imprecise_batches
from graphcredal.belief.masses import update_masses
from graphcredal.methods.medoids.objects import Objects
from graphcredal.support.arrays import TIE, Bools, Floats, Ints, first_minimum

_SHORTLIST = 3


class State(NamedTuple):
    """Medoids, with the masses (focal sets × objects) that are best for them."""

    medoids: Ints
    family: Family
    masses: Floats
    objective: float
    #: Clusters × objects: the dissimilarities that the masses come from.
    to_cluster: Floats


@dataclass(frozen=True)
class MedoidModel:
    """Fuzzy c-medoids; a subclass adds the cost of imprecise classes."""

    objects: Objects
    beta: float
    alpha: float = 0.0
    empty_cost: float = np.inf
    focal_sets: str | Family = field(default_factory=list)

    def evaluate(self, medoids: Ints, to_cluster: Floats | None = None) -> State:
        """Find the masses for these medoids, or for prototypes at distances `to_cluster`."""
        to_cluster = self.objects.matrix[medoids] if to_cluster is None else to_cluster
        family = build_family(self.focal_sets, to_cluster)
        costs = self.costs(medoids, to_cluster, family)
        masses, objective = update_masses(costs, family, self.alpha, self.beta)
        # A medoid is wholly in its own cluster, even where a twin stands for another.
        masses[:, medoids] = np.eye(len(family), len(medoids), -1)
        return State(medoids, family, masses, objective, to_cluster)

    def costs(self, medoids: Ints, to_cluster: Floats, family: Family) -> Floats:
        """Give every object's cost for every focal set."""
        costs = np.empty((len(family), len(self.objects)))
        costs[0] = self.empty_cost
        costs[1 : len(medoids) + 1] = self.singleton_costs(to_cluster)
        for places, members in imprecise_batches(family, len(self.objects)):
            costs[places] = self.imprecise_costs(to_cluster[members], medoids[members])
        if (groups := self.objects.groups) is not None:
            for place, clusters in enumerate(family[1:], start=1):
                own = np.unique(groups[medoids[list(clusters)]])
                costs[place, groups != (own[0] if len(own) == 1 else -1)] = np.inf
        return costs

    def singleton_costs(self, to_cluster: Floats) -> Floats:
        """Give the cost of a single cluster at these dissimilarities."""
        return to_cluster

    def imprecise_costs(self, to_member: Floats, member_medoids: Ints) -> Floats:
        """Give sets × objects costs, from sets × members × objects dissimilarities."""
        raise NotImplementedError

    def led_from(self, state: State, is_source: Bools) -> Bools:
        """Mark the objects whose heaviest set has a medoid of its own, which `is_source` marks."""
        return np.zeros(len(self.objects), bool)

    def candidate_costs(self, state: State) -> Floats:
        """Give, for each cluster and object, the cluster's cost with that object as medoid."""
        weights = state.masses[1 : len(state.medoids) + 1] ** self.beta
        if self.objects.is_dense:
            return weights @ self.objects.matrix
        # Only squares can be summed without the matrix, so they pick the rows to compute.
        costs = self.objects.squared_sums(sparse.csr_array(weights))
        for cluster, medoid in enumerate(state.medoids):
            rows = np.append(np.argsort(costs[cluster], kind="stable")[:_SHORTLIST], medoid)
            costs[cluster] = np.inf
            costs[cluster, rows] = self.objects.matrix[rows] @ weights[cluster]
        return costs

    def move(self, state: State) -> Ints:
        """Move each medoid to the object that serves its cluster best."""
        medoids = state.medoids.copy()
        for cluster, costs in enumerate(self.candidate_costs(state)):
            medoids[cluster] = self.choose(medoids, cluster, costs)
        return medoids

    def choose(self, medoids: Ints, cluster: int, costs: Floats) -> int:
        """Pick the cheapest allowed medoid for a cluster; the present one wins a tie."""
        allowed = self.allowed(medoids, cluster)
        present = medoids[cluster]
        if not allowed.any():
            return present
        best = first_minimum(np.where(allowed, costs, np.inf))
        return present if allowed[present] and costs[present] <= costs[best] * (1 + TIE) else best

    def allowed(self, medoids: Ints, cluster: int) -> Bools:
        """Mark the objects of the cluster's group that are no other medoid, nor a twin of one."""
        others = np.delete(medoids, cluster)
        if self.objects.is_dense:
            allowed = np.asarray(self.objects.matrix[others].all(axis=0))
        else:
            allowed = ~np.isin(np.arange(len(self.objects)), others)
        if (groups := self.objects.groups) is not None:
            allowed &= groups == groups[medoids[cluster]]
        return allowed


def pair_differences(to_member: Floats) -> Floats:
    """Sum |τ_k - τ_l| over all pairs of members, the second axis, without listing the pairs."""
    size = to_member.shape[1]
    if size == 2:
        return np.abs(to_member[:, 0] - to_member[:, 1])
    gaps, below = np.diff(np.sort(to_member, axis=1), axis=1), np.arange(1.0, size)
    return (below * (size - below)) @ gaps
