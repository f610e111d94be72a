"""The signal propagation index, in a form inferred from its description."""

import math

from scipy import sparse

from graphcredal.similarity.profiles import Profiles, with_loops
from graphcredal.support.checks import check_whole


def signal(adjacency: sparse.csr_array, *, steps: int = 3) -> Profiles:
    """Compare the unit rows of (A + I)^steps: one minus their distance over √2."""
    step = with_loops(adjacency).__matmul__
    return Profiles(adjacency.shape[0], step, check_whole("steps", steps, 1), math.sqrt(2))
