"""Median evidential c-means, the comparator of the ECMdd paper."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from graphcredal.belief.fit import Fit
from graphcredal.belief.focal import check_focal_sets
from graphcredal.methods.medoids.model import MedoidModel, State, pair_differences
from graphcredal.methods.medoids.objects import Objects, Start
from graphcredal.methods.medoids.search import search_medoids
from graphcredal.methods.medoids.settings import OUTLIER_DISTANCE, MedoidSettings
from graphcredal.support.arrays import Floats, Ints, blocks
from graphcredal.support.checks import check_number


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


@dataclass(frozen=True, kw_only=True)
class MecmSettings(MedoidSettings):
    """The options of median evidential c-means."""

    method = "mecm"
    alpha: float = 1.5
    beta: float = 2.0
    delta: float | None = None
    eta: float = 0.9
    gamma: float = 0.05
    focal_sets: Any = "auto"

    def __post_init__(self) -> None:
        check_number("eta", self.eta, 0, above=True)

    def fit(self, objects: Objects, count: int, start: str | list[int] | Start) -> Fit:
        """Search under the `MedianModel`."""
        delta = self.delta or OUTLIER_DISTANCE * objects.scale
        family = check_focal_sets(self.focal_sets, count, len(objects))
        model = MedianModel(objects, self.beta, self.alpha, delta**2, family, self.eta, self.gamma)
        return search_medoids(model, count, start, self).as_fit(
            model, delta=delta, focal_sets=family
        )
