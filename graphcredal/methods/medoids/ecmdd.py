"""Evidential c-medoids."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from graphcredal.belief.fit import Fit
from graphcredal.belief.focal import check_focal_sets, imprecise_batches
from graphcredal.errors import InputError
from graphcredal.methods.medoids.all_prototypes import with_all_prototypes
from graphcredal.methods.medoids.members import Members
from graphcredal.methods.medoids.model import MedoidModel, State, pair_differences
from graphcredal.methods.medoids.objects import Objects, Start
from graphcredal.methods.medoids.prototypes import spread_medoids
from graphcredal.methods.medoids.search import search_medoids
from graphcredal.methods.medoids.settings import OUTLIER_DISTANCE, MedoidSettings
from graphcredal.methods.medoids.starts import first_clusters
from graphcredal.support.arrays import Bools, Floats, Ints, first_minimum


@dataclass(frozen=True)
class EvidentialModel(MedoidModel):
    """Gives each imprecise class a medoid: an object close to all its members, and evenly so."""

    eta: float = 1.0
    gamma: float = 1.0
    spread: str = "difference"

    def class_medoids(self, to_member: Floats) -> Ints:
        """Find the medoid of each imprecise class."""
        if self.spread == "variance":
            # A variance is in squared units; over the scale it adds to a mean in any unit.
            unevenness = (to_member / self.objects.scale).var(axis=1) * self.objects.scale
        else:
            unevenness = pair_differences(to_member) / math.comb(to_member.shape[1], 2)
        return first_minimum(unevenness + self.eta * to_member.mean(axis=1))

    def imprecise_costs(self, to_member: Floats, member_medoids: Ints) -> Floats:
        """Blend the dissimilarity to the class's medoid with the mean one to its members."""
        return blended_cost(
            self.objects.matrix[self.class_medoids(to_member)], to_member, self.gamma
        )

    def led_from(self, state: State, is_source: Bools) -> Bools:
        """Look up the medoid of each imprecise class."""
        has_source = np.zeros(len(state.family), bool)
        for places, members in imprecise_batches(state.family, len(self.objects)):
            has_source[places] = is_source[self.class_medoids(state.to_cluster[members])]
        return has_source[first_minimum(-state.masses.T)]


def blended_cost(to_class_medoid: Floats, to_member: Floats, gamma: float) -> Floats:
    """Weigh the two parts of an imprecise class's cost by γ."""
    return (to_class_medoid + gamma * to_member.mean(axis=1)) / (1 + gamma)


@dataclass(frozen=True, kw_only=True)
class EcmddSettings(MedoidSettings):
    """The options of evidential c-medoids, in the paper's form or with all members."""

    method = "ecmdd"
    alpha: float = 0.2
    beta: float | None = None
    delta: float | None = None
    eta: float = 1.0
    gamma: float | None = None
    focal_sets: Any = "auto"
    spread: str = "difference"
    n_medoids: int | str = 1
    reach: float | None = None

    def __post_init__(self) -> None:
        if self.has_all_prototypes and self.picks_medoids:
            raise InputError('eta, search and spread pick medoids; n_medoids="all" picks none.')
        if self.reach is not None and not (self.has_all_prototypes and self.is_from_edges):
            raise InputError('reach needs n_medoids="all" and init="edges".')

    @property
    def has_all_prototypes(self) -> bool:
        """Whether every member stands for its cluster, and not a few medoids."""
        return self.n_medoids == "all"

    @property
    def picks_medoids(self) -> bool:
        """Whether an option is set that only single medoids have a use for."""
        return (self.eta, self.search, self.spread) != (1, "alternate", "difference")

    @property
    def params(self) -> dict[str, Any]:
        """The arguments that repeat the run."""
        unused = ["eta", "search", "spread"] if self.has_all_prototypes else []
        if self.reach is None:
            unused.append("reach")
        return {name: value for name, value in super().params.items() if name not in unused}

    def fit(self, objects: Objects, count: int, start: str | list[int] | Start) -> Fit:
        """Search under the `EvidentialModel`, unless every member is a prototype."""
        if isinstance(self.n_medoids, str):
            # Masses are kept sparsely, so memory goes with the clusters and not with the sets.
            family = check_focal_sets(self.focal_sets, count, len(objects) // 8)
            members = Members(objects, first_clusters(objects, count, start, self.seed))
            return with_all_prototypes(
                members, family, self.alpha, self.beta, self.delta, self.gamma, self.max_iter
            )
        beta, gamma = self.beta or 2.0, 1.0 if self.gamma is None else self.gamma
        delta = self.delta or math.sqrt(OUTLIER_DISTANCE * objects.scale)
        family = check_focal_sets(self.focal_sets, count, len(objects))
        model = EvidentialModel(
            objects, beta, self.alpha, delta**2, family, self.eta, gamma, self.spread
        )
        run = search_medoids(model, count, start, self)
        if self.n_medoids > 1:
            run = spread_medoids(model, run, self.n_medoids, self.max_iter)
        return run.as_fit(model, beta=beta, gamma=gamma, delta=delta, focal_sets=family)
