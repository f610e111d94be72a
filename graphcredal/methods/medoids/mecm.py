"""Median evidential c-means, the comparator of the ECMdd paper."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from graphcredal.belief.partition import CredalPartition
from graphcredal.methods.medoids.model import MedoidModel, State, pair_differences
from graphcredal.methods.medoids.objects import as_objects
from graphcredal.methods.medoids.search import as_partition, search_medoids
from graphcredal.methods.medoids.settings import OUTLIER_DISTANCE, check_settings
from graphcredal.support.arrays import Floats, Ints, blocks
from graphcredal.support.checks import Seed, check_count, check_number, strict_options


@dataclass(frozen=True)
class MedianModel(MedoidModel):
    """Costs an imprecise class from its members' medoids alone."""

    eta: float = 0.9
    gamma: float = 0.05

    def singleton_costs(self, to_cluster: Floats) -> Floats:
        """Square the dissimilarities."""
        return to_cluster**2

    def imprecise_costs(self, to_member: Floats, member_medoids: Ints) -> Floats:
        """Give (γ · mean τ² + ρ · min τ²) / (1 + γ), with ρ the relative unevenness."""
        between = self.objects.matrix[member_medoids[:, :, None], member_medoids[:, None, :]]
        apart = self.eta * between.sum(axis=(1, 2))[:, None] / 2
        rho = pair_differences(to_member) / np.where(apart > 0, apart, np.inf)
        squares = to_member**2
        return (self.gamma * squares.mean(axis=1) + rho * squares.min(axis=1)) / (1 + self.gamma)

    def move(self, state: State) -> Ints:
        """Move each medoid in turn to where the objective is least at fixed masses."""
        medoids = state.medoids.copy()
        for cluster in range(len(medoids)):
            medoids[cluster] = self.choose(medoids, cluster, self._trials(state, medoids, cluster))
        return medoids

    def _trials(self, state: State, medoids: Ints, cluster: int) -> Floats:
        """Give the objective's terms that hold `cluster`, with each object as its medoid."""
        matrix = self.objects.matrix
        totals = np.zeros(len(matrix))
        for members, masses in zip(state.family, state.masses, strict=True):
            if cluster not in members:
                continue
            weights = len(members) ** self.alpha * masses**self.beta
            for rows in blocks(len(matrix), len(members) * len(matrix)):
                trial = np.tile(medoids[list(members)], (rows.stop - rows.start, 1))
                trial[:, members.index(cluster)] = np.arange(rows.start, rows.stop)
                if len(members) == 1:
                    totals[rows] += self.singleton_costs(matrix[rows]) @ weights
                else:
                    totals[rows] += self.imprecise_costs(matrix[trial], trial) @ weights
        return totals


@strict_options
def mecm(
    D: Any,
    n_clusters: int,
    *,
    alpha: float = 1.5,
    beta: float = 2.0,
    delta: float | None = None,
    eta: float = 0.9,
    gamma: float = 0.05,
    init: Any = "pam",
    search: str = "alternate",
    focal_sets: Any = "auto",
    max_iter: int = 100,
    seed: Seed = 0,
) -> CredalPartition:
    """Cluster a dissimilarity matrix by median evidential c-means.

    With τ_k the dissimilarity to medoid k, a single cluster costs τ_k², and a set costs
    (γ · mean τ_k² + ρ · min τ_k²) / (1 + γ), where ρ = Σ |τ_k - τ_l| / (η Σ τ(v_k, v_l)) over its
    pairs. This form has not been checked against the article that introduced MECM.

    Parameters
    ----------
    D, n_clusters, alpha, beta, init, search, focal_sets, max_iter, seed
        As for `ecmdd`.
    delta : float, optional
        The empty set costs δ². By default δ is five times the mean positive dissimilarity.
    eta, gamma : float
        As in the formula.

    Returns
    -------
    CredalPartition

    References
    ----------
    K. Zhou, A. Martin, Q. Pan and Z. Liu, "Median evidential c-means algorithm and its application
    to community detection", Knowledge-Based Systems 74, 69–88, 2015.

    Examples
    --------
    >>> from scipy.spatial.distance import pdist
    >>> mecm(pdist([[0], [1], [2], [6], [10], [11], [12]]), 2).imprecise
    {3: frozenset({0, 1})}
    """
    objects = as_objects(D)
    count = check_count("n_clusters", n_clusters, len(objects), "objects")
    delta = OUTLIER_DISTANCE * objects.scale if delta is None else delta
    settings = check_settings(alpha, beta, delta, focal_sets, count, len(objects))
    own = {"eta": check_number("eta", eta, 0, above=True), "gamma": check_number("gamma", gamma, 0)}
    model = MedianModel(
        objects, settings.beta, settings.alpha, settings.delta**2, settings.focal_sets, **own
    )
    run = search_medoids(model, count, init, search, max_iter, seed)
    return as_partition(model, run, "mecm", {**settings._asdict(), **own})
