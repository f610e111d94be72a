"""The parameters that every evidential method takes."""

from typing import Any, NamedTuple

from graphcredal.belief.focal import Family, check_focal_sets
from graphcredal.support.checks import check_number

#: By default, an outlier lies this many typical dissimilarities from every cluster.
OUTLIER_DISTANCE = 5.0


class Settings(NamedTuple):
    """Checked values of α, β and δ, and the family of focal sets."""

    alpha: float
    beta: float
    delta: float
    focal_sets: str | Family


def check_beta(beta: Any) -> float:
    """Return the exponent of the masses."""
    return check_number("beta", beta, 1, above=True)


def check_settings(
    alpha: Any, beta: Any, delta: Any, focal_sets: Any, n_clusters: int, n_objects: int
) -> Settings:
    """Check the shared parameters; the upper bounds keep their powers finite."""
    return Settings(
        check_number("alpha", alpha, 0, 50),
        check_beta(beta),
        check_number("delta", delta, 0, 1e154, above=True),
        check_focal_sets(focal_sets, n_clusters, n_objects),
    )
