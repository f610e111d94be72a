"""The mass update that every c-means and c-medoids method shares."""

import numpy as np

from graphcredal.belief.focal import Family
from graphcredal.support.arrays import Floats


def update_masses(costs: Floats, family: Family, alpha: float, beta: float) -> tuple[Floats, float]:
    """Find the masses that minimise Σ |A|^α m(A)^β cost(A), and that minimum.

    `costs` and the masses are focal sets × objects. An infinite cost rules a set out. An object
    at zero cost from some sets shares its mass among them, singletons first.
    """
    sizes = np.array([max(len(members), 1) for members in family], dtype=float)
    weighted = costs * (sizes**alpha)[:, None]
    least = weighted.min(axis=0)
    # Ratios to the least cost lie in [0, 1], so no exponent can overflow them.
    with np.errstate(invalid="ignore"):
        masses = np.divide(least, weighted, out=weighted)
    masses **= 1 / (beta - 1)
    free = least == 0
    if free.any():
        at_zero = costs[:, free] == 0
        singletons = at_zero & (sizes == 1)[:, None]
        masses[:, free] = np.where(singletons.any(axis=0), singletons, at_zero)
    stranded = np.isinf(least)
    masses[:, stranded] = 0
    masses[0, stranded] = 1
    totals = masses.sum(axis=0)
    masses /= totals
    return masses, float((least * totals ** (1 - beta))[~stranded].sum())
