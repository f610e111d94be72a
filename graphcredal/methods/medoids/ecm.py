"""Evidential c-means, for feature vectors."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy

from graphcredal.belief.fit import Fit
from graphcredal.belief.focal import Family, build_family, check_focal_sets
from graphcredal.belief.mass_table import MassTable
from graphcredal.belief.masses import update_masses
from graphcredal.errors import InputError
from graphcredal.methods.common import Settings
from graphcredal.methods.medoids.objects import as_objects
from graphcredal.methods.medoids.settings import OUTLIER_DISTANCE
from graphcredal.methods.medoids.starts import first_medoids
from graphcredal.support.arrays import Floats, first_minimum, incidence
from graphcredal.tables.matrices import as_features

_START_SAMPLE = 2000


@dataclass(frozen=True, kw_only=True)
class EcmSettings(Settings):
    """The options of evidential c-means."""

    alpha: float
    beta: float = 2.0
    delta: float | None = None
    init: Any
    focal_sets: Any
    max_iter: int
    tol: float

    def fit(self, points: Floats, count: int) -> Fit:
        """Find masses and centres in turns, until the centres rest."""
        scale = float(np.sqrt(2 * points.var(axis=0).sum())) or 1.0
        delta = self.delta or OUTLIER_DISTANCE * scale
        kind = check_focal_sets(self.focal_sets, count, len(points))

        def assigned(centers: Floats) -> tuple[Family, Floats, float]:
            family = build_family(kind, scipy.spatial.distance.cdist(centers, points))
            barycentres = _averaging(family, count) @ centers
            costs = scipy.spatial.distance.cdist(barycentres, points, "sqeuclidean")
            costs = np.vstack([np.full(len(points), delta**2), costs])
            return family, *update_masses(costs, family, self.alpha, self.beta)

        centers = start = _first_centers(points, count, self.init, self.seed)
        family, masses, objective = assigned(centers)
        n_iter, converged = 0, False
        while n_iter < self.max_iter and not converged:
            step = _center_step(points, centers, family, masses, self)
            centers, n_iter = centers + step, n_iter + 1
            converged = np.abs(step).max() <= self.tol * scale
            family, masses, objective = assigned(centers)
        init = self.init if isinstance(self.init, str) else start.tolist()
        table, medoids = MassTable.of(family, masses.T, count), _nearest_objects(points, centers)
        fitted = {"delta": delta, "focal_sets": kind, "init": init}
        fit = Fit(table, np.array(medoids), objective, n_iter, converged, fitted)
        return replace(fit, per_community={"centers": centers.tolist()})


def _first_centers(points: Floats, count: int, init: Any, seed: int) -> Floats:
    if isinstance(init, str):
        size = max(_START_SAMPLE, count)
        sample = points[np.sort(np.random.default_rng(seed).permutation(len(points))[:size])]
        objects = as_objects(scipy.spatial.distance.cdist(sample, sample))
        return sample[first_medoids(objects, count, init, seed)]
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


def _center_step(
    points: Floats, centers: Floats, family: Family, masses: Floats, settings: EcmSettings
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
