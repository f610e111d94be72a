"""Fuzzy c-medoids."""

from typing import Any

from graphcredal.belief.partition import CredalPartition
from graphcredal.methods.medoids.model import MedoidModel
from graphcredal.methods.medoids.objects import as_objects
from graphcredal.methods.medoids.search import as_partition, search_medoids
from graphcredal.methods.medoids.settings import check_beta
from graphcredal.support.checks import Seed, check_count, strict_options


@strict_options
def fcmdd(
    D: Any,
    n_clusters: int,
    *,
    beta: float = 2.0,
    init: Any = "pam",
    search: str = "alternate",
    max_iter: int = 100,
    seed: Seed = 0,
) -> CredalPartition:
    """Cluster a dissimilarity matrix by fuzzy c-medoids, which minimises Σ u_ik^β τ(i, v_k).

    Parameters
    ----------
    D, n_clusters, beta, init, search, max_iter, seed
        As for `ecmdd`.

    Returns
    -------
    CredalPartition
        With mass on single clusters only, so that ``pignistic()`` holds the memberships.

    References
    ----------
    R. Krishnapuram, A. Joshi, O. Nasraoui and L. Yi, "Low-complexity fuzzy relational clustering
    algorithms for web mining", IEEE Transactions on Fuzzy Systems 9(4), 595–607, 2001.

    Examples
    --------
    >>> fcmdd([[0, 1, 4], [1, 0, 3], [4, 3, 0]], 2, init=[0, 2]).pignistic()[1]
    array([0.75, 0.25])
    """
    objects = as_objects(D)
    count = check_count("n_clusters", n_clusters, len(objects), "objects")
    model = MedoidModel(objects, check_beta(beta))
    run = search_medoids(model, count, init, search, max_iter, seed)
    return as_partition(model, run, "fcmdd", {"beta": model.beta})
