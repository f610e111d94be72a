"""Evidential c-medoids."""

import math
from dataclasses import dataclass
from typing import Any

from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError
from graphcredal.methods.medoids.all_prototypes import with_all_prototypes
from graphcredal.methods.medoids.model import MedoidModel, pair_differences
from graphcredal.methods.medoids.objects import as_objects
from graphcredal.methods.medoids.prototypes import spread_medoids
from graphcredal.methods.medoids.search import as_partition, search_medoids
from graphcredal.methods.medoids.settings import OUTLIER_DISTANCE, check_settings
from graphcredal.support.arrays import Floats, Ints, first_minimum
from graphcredal.support.checks import (
    Seed,
    check_choice,
    check_count,
    check_number,
    check_whole,
    strict_options,
)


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


def blended_cost(to_class_medoid: Floats, to_member: Floats, gamma: float) -> Floats:
    """Weigh the two parts of an imprecise class's cost by γ."""
    return (to_class_medoid + gamma * to_member.mean(axis=1)) / (1 + gamma)


@strict_options
def ecmdd(
    D: Any,
    n_clusters: int,
    *,
    alpha: float = 0.2,
    beta: float | None = None,
    delta: float | None = None,
    eta: float = 1.0,
    gamma: float | None = None,
    init: Any = "pam",
    search: str = "alternate",
    focal_sets: Any = "auto",
    max_iter: int = 100,
    seed: Seed = 0,
    spread: str = "difference",
    n_medoids: int | str = 1,
) -> CredalPartition:
    """Cluster a dissimilarity matrix by evidential c-medoids.

    Minimises Σ_i [Σ_A |A|^α m_i(A)^β d(i, A) + δ² m_i(∅)^β], where d(i, A) is the dissimilarity
    of object i to the medoids of the set of clusters A.

    Parameters
    ----------
    D : array-like
        A square matrix, a condensed vector, or a data frame whose index names the objects.
    n_clusters : int
    alpha : float
        The penalty on large sets. Lower values leave more objects imprecise.
    beta : float, optional
        Above 1. Lower values give sharper masses. By default 2.
    delta : float, optional
        The empty set costs δ². By default δ² is five times the mean positive dissimilarity.
    eta : float
        How much an imprecise class's medoid must be close to its members, besides even.
    gamma : float, optional
        The weight of the members' medoids, next to its own, in an imprecise class's cost.
        By default 1.
    init : {"pam", "farthest", "random"} or list of int
        The start: a k-medoids solution, the paper's farthest-first, random, or the rows given.
    search : {"alternate", "swap"}
        The paper's Algorithm 1, or swaps of one medoid judged by the objective itself.
    focal_sets : {"auto", "full", "pairs", "neighbours", "simple"} or list of sets
        Which sets may carry mass, besides the empty set and the single clusters. Auto is full
        up to 6 clusters, pairs up to 15, and neighbouring pairs beyond.
    max_iter : int
        Zero evaluates the start unmoved.
    seed : int
        For the farthest and random starts.
    spread : {"difference", "variance"}
        How unevenness is measured when an imprecise class's medoid is chosen.
    n_medoids : int or "all"
        The most weighted medoids for a cluster; they are listed in ``details["prototypes"]``.
        ``"all"`` is our extension: every member is a prototype, and d is the squared distance to
        their mean. The members minimise the sum of d within clusters, which is the ``objective``.
        By default β is then fitted to the contrast of the distances, and γ is 0.2.

    Returns
    -------
    CredalPartition

    References
    ----------
    K. Zhou, A. Martin, Q. Pan and Z. Liu, "Evidential relational clustering using medoids".

    The same authors' "ECMdd: evidential c-medoids clustering with multiple prototypes", Pattern
    Recognition 60, 239–257, 2016, has weighted prototypes; ours were not made from it.

    Examples
    --------
    >>> from scipy.spatial.distance import pdist
    >>> ecmdd(pdist([[0], [1], [2], [6], [10], [11], [12]]), 2).imprecise
    {3: frozenset({0, 1})}
    """
    objects = as_objects(D)
    count = check_count("n_clusters", n_clusters, len(objects), "objects")
    if isinstance(n_medoids, str):
        check_choice("n_medoids", n_medoids, ["all"])
        if (eta, search, spread) != (1, "alternate", "difference"):
            raise InputError('eta, search and spread pick medoids; n_medoids="all" picks none.')
        return with_all_prototypes(
            objects, count, alpha, beta, delta, gamma, init, focal_sets, max_iter, seed
        )
    beta, gamma = 2.0 if beta is None else beta, 1.0 if gamma is None else gamma
    delta = math.sqrt(OUTLIER_DISTANCE * objects.scale) if delta is None else delta
    settings = check_settings(alpha, beta, delta, focal_sets, count, len(objects))
    own: dict[str, Any] = {
        "eta": check_number("eta", eta, 0),
        "gamma": check_number("gamma", gamma, 0),
        "spread": check_choice("spread", spread, ("difference", "variance")),
    }
    n_medoids = check_whole("n_medoids", n_medoids, 1)
    model = EvidentialModel(
        objects, settings.beta, settings.alpha, settings.delta**2, settings.focal_sets, **own
    )
    run, details = search_medoids(model, count, init, search, max_iter, seed), None
    if n_medoids > 1:
        run, details = spread_medoids(model, run, n_medoids)
    params = {**settings._asdict(), **own, "n_medoids": n_medoids}
    return as_partition(model, run, "ecmdd", params, details)
