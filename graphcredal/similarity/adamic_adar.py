"""The Adamic–Adar index."""

import numpy as np
from scipy import sparse

from graphcredal.similarity.neighbours import Overlaps, scale_to_largest, shared_resources


def adamic_adar(adjacency: sparse.csr_array) -> Overlaps:
    """Sum 1 / log(number of neighbours) over shared neighbours; the largest sum is one."""
    sizes = np.log(np.maximum(np.diff(adjacency.indptr), 1))
    return scale_to_largest(shared_resources(adjacency, sizes))
