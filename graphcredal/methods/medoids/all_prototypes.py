"""ECMdd with every member as a weighted prototype of its cluster."""

import math
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.belief.masses import update_masses
from graphcredal.belief.partition import CredalPartition
from graphcredal.methods.medoids.classes import Classes
from graphcredal.methods.medoids.members import Members
from graphcredal.methods.medoids.objects import Objects, Start
from graphcredal.methods.medoids.settings import OUTLIER_DISTANCE, check_settings
from graphcredal.methods.medoids.starts import first_clusters, given_medoids, recorded
from graphcredal.support.arrays import Floats, blocks
from graphcredal.support.checks import Seed, check_number, check_seed, check_whole
from graphcredal.support.version import VERSION

# A class's mean is as close to its objects as a cluster's is, so the paper's 1 would hide overlap.
_GAMMA = 0.2
# The default β leaves the other clusters about this share of a typical object's mass.
_TYPICAL_DOUBT = 0.05
_KEPT_SETS, _NEGLIGIBLE = 16, 1e-4


def with_all_prototypes(
    objects: Objects,
    count: int,
    alpha: float,
    beta: float | None,
    delta: float | None,
    gamma: float | None,
    init: Any,
    focal_sets: Any,
    max_iter: int,
    seed: Seed,
) -> CredalPartition:
    """Settle the clusters' members, and then give every object its masses."""
    gamma = _GAMMA if gamma is None else check_number("gamma", gamma, 0)
    max_iter, seed = check_whole("max_iter", max_iter, 0), check_seed(seed)
    # Masses are kept sparsely, so memory goes with the clusters and not with the sets.
    check_settings(alpha, beta or 2, delta or 1, focal_sets, count, len(objects) // 8)
    init = init if isinstance(init, Start | str) else given_medoids(init, count)
    members = Members(objects, first_clusters(objects, count, init, seed))
    n_iter, converged = 0, False
    while n_iter < max_iter and not converged:
        after, n_iter = members.moved(), n_iter + 1
        members, converged = after or members, after is None
    finite = members.costs[np.isfinite(members.costs)]
    beta = _sharpness(members.costs) if beta is None else beta
    typical = finite.mean() + members.gaps.mean()
    delta = math.sqrt(2 * OUTLIER_DISTANCE * typical or 1) if delta is None else delta
    settings = check_settings(alpha, beta, delta, focal_sets, count, 0)
    classes = Classes.of(members, settings.focal_sets, gamma)
    masses = _masses(classes, settings.alpha, settings.beta, settings.delta)
    params = {
        "n_clusters": count,
        "init": recorded(objects, init),
        "max_iter": max_iter,
        "seed": seed,
    }
    return CredalPartition(
        objects.names,
        classes.family,
        masses,
        [objects.names[row] for row in classes.medoids.tolist()],
        method="ecmdd",
        params=params | settings._asdict() | {"gamma": gamma, "n_medoids": "all"},
        objective=members.objective,
        n_iter=n_iter,
        converged=converged,
        details={"version": VERSION},
    )


def _sharpness(costs: Floats) -> float:
    """Choose β from how much farther a typical object's second cluster is than its first.

    In many dimensions all costs are alike, and β = 2 would spread the mass evenly over all sets.
    """
    if len(costs) < 2:
        return 2.0
    first, second = np.partition(costs, 1, axis=0)[:2]
    contested = np.isfinite(second) & (first > 0) & (second > first * (1 + 1e-9))
    if not contested.any():
        return 2.0
    contrast = np.median(np.log(second[contested] / first[contested]))
    rivals = np.isfinite(costs[:, contested]).sum(axis=0).mean() - 1
    excess = float(f"{min(contrast / math.log(rivals / _TYPICAL_DOUBT), 1):.3g}")
    return round(1 + excess, 14)


def _masses(classes: Classes, alpha: float, beta: float, delta: float) -> sparse.csr_array:
    """Apply the paper's update, and keep each object's heaviest sets."""
    family, medoid_of = classes.family, np.full(len(classes.members.objects), -1)
    medoid_of[classes.medoids] = np.arange(len(classes.medoids))
    parts = []
    for part in blocks(len(medoid_of), len(family), 1 << 20):
        costs = classes.costs(part)
        costs[0] = delta**2
        masses = update_masses(costs, family, alpha, beta)[0]
        own = medoid_of[part]
        masses[:, own >= 0] = np.arange(len(family))[:, None] == own[own >= 0] + 1
        heaviest = masses.max(axis=0)
        least = _NEGLIGIBLE * heaviest
        if len(family) > _KEPT_SETS:
            # A margin, so that rounding does not decide among sets that tie.
            beyond = np.partition(masses, -_KEPT_SETS - 1, axis=0)[-_KEPT_SETS - 1]
            least = np.clip(beyond * (1 + 1e-6), least, heaviest * (1 - 1e-6))
        masses[masses < least] = 0
        parts.append(sparse.csr_array((masses / masses.sum(axis=0)).T))
    return sparse.vstack(parts, format="csr")
