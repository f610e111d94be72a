"""Evidential c-means, for feature vectors."""

from typing import Any

import numpy as np
import scipy

from graphcredal.belief.focal import Family, build_family
from graphcredal.belief.masses import update_masses
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError
from graphcredal.methods.medoids.objects import as_objects
from graphcredal.methods.medoids.settings import OUTLIER_DISTANCE, Settings, check_settings
from graphcredal.methods.medoids.starts import first_medoids
from graphcredal.support.arrays import Floats, first_minimum, incidence
from graphcredal.support.checks import (
    Seed,
    check_count,
    check_number,
    check_seed,
    check_whole,
    strict_options,
)
from graphcredal.support.version import VERSION
from graphcredal.tables.matrices import as_features

_START_SAMPLE = 2000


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
    >>> ecm([[0], [1], [2], [6], [10], [11], [12]], 2).imprecise
    {3: frozenset({0, 1})}
    """
    names, points = as_features(X)
    count = check_count("n_clusters", n_clusters, len(points), "objects")
    scale = float(np.sqrt(2 * points.var(axis=0).sum())) or 1.0
    delta = OUTLIER_DISTANCE * scale if delta is None else delta
    settings = check_settings(alpha, beta, delta, focal_sets, count, len(points))
    max_iter, seed = check_whole("max_iter", max_iter, 0), check_seed(seed)
    tol = check_number("tol", tol, 0)

    centers = start = _first_centers(points, count, init, seed)
    family, masses, objective = _assign(points, centers, settings)
    n_iter, converged = 0, False
    while n_iter < max_iter and not converged:
        step = _center_step(points, centers, family, masses, settings)
        centers, n_iter = centers + step, n_iter + 1
        converged = np.abs(step).max() <= tol * scale
        family, masses, objective = _assign(points, centers, settings)

    params = {"n_clusters": count, **settings._asdict(), "max_iter": max_iter, "tol": tol}
    return CredalPartition(
        names,
        family,
        masses.T,
        [names[row] for row in _nearest_objects(points, centers)],
        method="ecm",
        params={**params, "init": init if isinstance(init, str) else start.tolist(), "seed": seed},
        objective=objective,
        n_iter=n_iter,
        converged=converged,
        details={"centers": centers.tolist(), "version": VERSION},
    )


def _first_centers(points: Floats, count: int, init: Any, seed: int) -> Floats:
    if isinstance(init, str):
        size = max(_START_SAMPLE, count)
        sample = points[np.sort(np.random.default_rng(seed).permutation(len(points))[:size])]
        return sample[
            first_medoids(
                as_objects(scipy.spatial.distance.cdist(sample, sample)), count, init, seed
            )
        ]
    given = np.asarray(init)
    if given.shape == (count, points.shape[1]):
        return as_features(given)[1]
    if given.shape == (count,) and np.isin(given, np.arange(len(points))).all():
        return points[given.astype(int)]
    raise InputError(
        f"init must be a start's name, {count} row numbers, or centres of shape "
        f"{count, points.shape[1]}; got {init!r}."
    )


def _averaging(family: Family, count: int) -> Floats:
    """Build the matrix that takes centres to the barycentres of the non-empty focal sets."""
    members = incidence(family[1:], count).toarray()
    return members / members.sum(axis=1, keepdims=True)


def _assign(points: Floats, centers: Floats, settings: Settings) -> tuple[Family, Floats, float]:
    family = build_family(settings.focal_sets, scipy.spatial.distance.cdist(centers, points))
    costs = scipy.spatial.distance.cdist(
        _averaging(family, len(centers)) @ centers, points, "sqeuclidean"
    )
    costs = np.vstack([np.full(len(points), settings.delta**2), costs])
    return family, *update_masses(costs, family, settings.alpha, settings.beta)


def _center_step(
    points: Floats, centers: Floats, family: Family, masses: Floats, settings: Settings
) -> Floats:
    """Solve HV = B for the change of V, so that a centre without mass stays where it is."""
    averaging = _averaging(family, len(centers))
    sizes = np.count_nonzero(averaging, axis=1).astype(float)
    weights = (sizes**settings.alpha)[:, None] * masses[1:] ** settings.beta
    H = averaging.T @ (weights.sum(axis=1)[:, None] * averaging)
    B = averaging.T @ (weights @ points)
    return np.linalg.lstsq(H, B - H @ centers, rcond=None)[0]


def _nearest_objects(points: Floats, centers: Floats) -> list[int]:
    rows: list[int] = []
    for distances in scipy.spatial.distance.cdist(centers, points):
        distances[rows] = np.inf
        rows.append(int(first_minimum(distances)))
    return rows
