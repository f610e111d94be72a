"""Clustering a matrix of dissimilarities, or of features, with no graph behind it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from graphcredal.api.options import checked
from graphcredal.api.plan import matrix_settings
from graphcredal.belief.fit import Fit
from graphcredal.belief.partition import CredalPartition, as_partition
from graphcredal.errors import Caveat, warn_of
from graphcredal.methods.common import Settings
from graphcredal.methods.medoids.ecm import EcmSettings
from graphcredal.methods.medoids.objects import Objects, as_objects
from graphcredal.support.arrays import Node
from graphcredal.support.checks import Seed, check_count, check_number, strict_options
from graphcredal.support.version import VERSION
from graphcredal.tables.matrices import as_features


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

    Minimises ``Σ_i [Σ_A |A|^α m_i(A)^β d(i, A) + δ² m_i(∅)^β]``, where d(i, A) is the dissimilarity
    of object i to the medoids of the set of clusters A.

    Parameters
    ----------
    D : array-like
        A square matrix, a condensed vector, or a data frame whose index names the objects. For a
        graph, pass ``dissimilarity_matrix(G, named=True)``.
    n_clusters : int
    alpha : float
        The penalty on large sets. Lower values give more bridges.
    beta : float, optional
        Above 1. Lower values give sharper masses. By default 2.
    delta : float, optional
        The empty set costs δ². By default δ² is five times the mean positive dissimilarity.
    eta : float
        How much the medoid of a set of clusters must be close to its members, besides even.
    gamma : float, optional
        The weight of the members' medoids, next to its own, in the cost of a set.
        By default 1.
    init : {"pam", "farthest", "random"} or list
        The start: a k-medoids solution, the paper's farthest-first, random, or the medoids given.
        Those are the graph's nodes if `D` was made with ``named=True``. Otherwise a whole number
        is a row, and anything else a name.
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
        How unevenness is measured when the medoid of a set is chosen.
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
    >>> ecmdd(pdist([[0], [1], [2], [6], [10], [11], [12]]), 2).bridges
    {3: frozenset({0, 1})}
    """
    options = dict(locals())
    return cluster_matrix(options.pop("D"), "ecmdd", options)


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
    options = dict(locals())
    return cluster_matrix(options.pop("D"), "fcmdd", options)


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
    ``(γ · mean τ_k² + ρ · min τ_k²) / (1 + γ)``, where ``ρ = Σ |τ_k - τ_l| / (η Σ τ(v_k, v_l))``
    over its pairs. This form has not been checked against the article that introduced MECM.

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
    >>> mecm(pdist([[0], [1], [2], [6], [10], [11], [12]]), 2).bridges
    {3: frozenset({0, 1})}
    """
    options = dict(locals())
    return cluster_matrix(options.pop("D"), "mecm", options)


@strict_options
def ecm(
    X: Any,
    n_clusters: int,
    *,
    alpha: float = 1.0,
    beta: float = 2.0,
    delta: float | None = None,
    init: Any = "pam",
    focal_sets: Any = "auto",
    max_iter: int = 300,
    tol: float = 1e-6,
    seed: Seed = 0,
) -> CredalPartition:
    """Cluster feature vectors by evidential c-means (Masson and Denœux, 2008).

    A set of clusters costs the squared distance to the mean of its members' centres.

    Parameters
    ----------
    X : array-like, objects × features
        A data frame's index names the objects.
    n_clusters, alpha, beta, focal_sets, max_iter, seed
        As for `ecmdd`.
    delta : float, optional
        The distance to the empty set; by default five times the root mean square distance.
    init : {"pam", "farthest", "random"}, list of int, or array
        A start found on at most 2,000 sampled rows, the rows to start from, or the centres.
    tol : float
        Stop when no centre moves by more than this share of the root mean square distance.

    Returns
    -------
    CredalPartition
        The centres are in ``details["centers"]``; a medoid is the object nearest to a centre.

    References
    ----------
    M.-H. Masson and T. Denœux, "ECM: an evidential version of the fuzzy c-means algorithm",
    Pattern Recognition 41(4), 1384–1397, 2008.

    Examples
    --------
    >>> ecm([[0], [1], [2], [6], [10], [11], [12]], 2).bridges
    {3: frozenset({0, 1})}
    """
    names, points = as_features(X)
    count = check_count("n_clusters", n_clusters, len(points), "objects")
    shared = {"alpha": alpha, "beta": beta, "delta": delta, "focal_sets": focal_sets}
    options = checked(shared | {"max_iter": max_iter, "seed": seed})
    settings = EcmSettings(
        n_communities=count, init=init, tol=check_number("tol", tol, 0), **options
    )
    return matrix_result(settings.fit(points, count), "ecm", settings, Objects(names, points, 1.0))


def cluster_matrix(D: Any, method: str, options: dict[str, Any]) -> CredalPartition:
    """Run a medoid method with the arguments of its function above."""
    objects = as_objects(D)
    count = check_count("n_clusters", options.pop("n_clusters"), len(objects), "objects")
    settings = matrix_settings(method, objects, count, options)
    fit = settings.fit(objects, count, settings.init).with_caveats(*objects.caveats)
    return matrix_result(fit, method, settings, objects)


def matrix_result(
    fit: Fit,
    method: str,
    settings: Settings,
    objects: Objects,
    count_name: str = "n_clusters",
    prefix: str = "",
) -> CredalPartition:
    """Give a fit the objects' names and the record of the run, and warn of its caveats."""
    params, names = settings.params | fit.params, objects.names
    del params["n_communities"]
    params = {count_name: len(fit.medoids), **params}
    rows = _rows_in(settings.params["init"])
    if objects.is_by_name and rows:
        params["init"] = [names[row] for row in rows]
    else:
        fit = fit.with_caveats(*_namesakes(rows, names))
    details = fit.details | {"version": VERSION}
    if objects.origin is not None and list(names) == list(range(len(names))):
        details["rows"] = objects.origin
    warn_of(fit.caveats, prefix)
    return as_partition(replace(fit, params=params, details=details), names, method)


def _rows_in(init: Any) -> list[int]:
    """List the rows that a start gives, if it is neither a word nor centres."""
    return [] if isinstance(init, str) or np.ndim(init) != 1 else list(map(int, init))


def _namesakes(rows: list[int], names: Sequence[Node]) -> list[Caveat]:
    """Point out a row in ``init`` whose number is the name of another."""
    for row in rows:
        if names[row] != row and row in names:
            message = (
                f"The {row} in init is taken as a row, which is named {names[row]!r}, though "
                f"another row is named {row}. For that one, give {names.index(row)}."
            )
            return [Caveat("init_rows", message)]
    return []
