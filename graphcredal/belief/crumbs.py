"""The communities that are just a small separate component, and are therefore counted apart."""

import numpy as np
from scipy import sparse

from graphcredal.support.arrays import Bools

#: A component of at most this many nodes is small.
MOST_NODES = 32


def small_components(members: sparse.csr_array, shares: sparse.csr_array | None) -> Bools:
    """Mark the small communities that no edge leaves, in a graph that has more than those."""
    sizes = members.sum(axis=0)
    if shares is None:
        return np.zeros(len(sizes), bool)
    inside, everywhere = (shares * members).sum(axis=0), shares.sum(axis=0)
    is_separate = np.isclose(inside, sizes, 0, 1e-9) & np.isclose(everywhere, sizes, 0, 1e-9)
    is_small = is_separate & (sizes <= MOST_NODES)
    return is_small & (sizes[~is_small].sum() > MOST_NODES)
