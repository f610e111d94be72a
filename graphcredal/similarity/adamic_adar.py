"""The Adamic–Adar index."""

import numpy as np
from scipy import sparse

from graphcredal.similarity.neighbours import reciprocal, scale_to_largest, shared_products
from graphcredal.support.arrays import Floats


def adamic_adar(adjacency: sparse.csr_array) -> Floats:
    """Sum 1 / log(number of neighbours) over shared neighbours; the largest sum is one."""
    worth = reciprocal(np.log(np.maximum(np.diff(adjacency.indptr), 1)))
    return scale_to_largest(shared_products(adjacency, worth))
