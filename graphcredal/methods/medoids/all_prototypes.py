"""ECMdd with every member as a weighted prototype of its cluster."""

import math

import numpy as np
from scipy import sparse

from graphcredal.belief.fit import Fit
from graphcredal.belief.focal import Family
from graphcredal.belief.mass_table import MassTable
from graphcredal.belief.masses import update_masses
from graphcredal.methods.medoids.classes import Classes
from graphcredal.methods.medoids.members import Members
from graphcredal.methods.medoids.no_evidence import (
    equally_far,
    has_tied_sets,
    noting_ties,
)
from graphcredal.methods.medoids.settings import OUTLIER_DISTANCE
from graphcredal.support.arrays import Floats, blocks

# A class's mean is as close to its objects as a cluster's is, so the paper's 1 would hide overlap.
_GAMMA = 0.2
# The default β leaves the other clusters about this share of a typical object's mass.
_TYPICAL_DOUBT = 0.05
_KEPT_SETS, _NEGLIGIBLE = 16, 1e-4


def with_all_prototypes(
    members: Members,
    family: str | Family,
    alpha: float,
    beta: float | None,
    delta: float | None,
    gamma: float | None,
    max_iter: int,
) -> Fit:
    """Settle the clusters' members, fit the options that are None, and give the masses."""
    members, n_iter, converged = settled(members, max_iter)
    typical = members.costs[np.isfinite(members.costs)].mean() + members.gaps.mean()
    beta, gamma = beta or _sharpness(members.costs), _GAMMA if gamma is None else gamma
    delta = delta or math.sqrt(2 * OUTLIER_DISTANCE * typical or 1)
    classes = Classes.of(members, family, gamma)
    masses = _masses(classes, alpha, beta, delta)
    table = MassTable.of(classes.family, masses, len(classes.medoids))
    fitted = {"beta": beta, "delta": delta, "gamma": gamma, "focal_sets": family}
    fit = Fit(table, classes.medoids, members.objective, n_iter, converged, fitted)
    # With a reach, the edges place a node wherever the dissimilarities tie.
    if members.start.reach:
        return fit
    is_tied = equally_far(members.costs) & has_tied_sets(table)
    return noting_ties(fit, members.objects, is_tied)


def settled(members: Members, max_iter: int) -> tuple[Members, int, bool]:
    """Move the members until none gains; also give the steps, and whether they sufficed."""
    n_iter, converged = 0, False
    while n_iter < max_iter and not converged:
        after, n_iter = members.moved(), n_iter + 1
        members, converged = after or members, after is None
    return members, n_iter, converged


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
