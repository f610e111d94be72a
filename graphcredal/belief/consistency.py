"""What must hold among the parts of a credal partition."""

import numpy as np
from scipy.sparse import csr_array

from graphcredal.errors import InputError
from graphcredal.support.arrays import Node


def check_parts(
    nodes: list[Node], sets: list[tuple[int, ...]], masses: csr_array, medoids: list[Node]
) -> None:
    """Refuse parts that do not fit together."""
    known = set(nodes)
    if len(known) < len(nodes):
        raise InputError("The nodes of a partition must be distinct.")
    if len(set(medoids)) < len(medoids) or not known.issuperset(medoids):
        raise InputError("The medoids of a partition must be distinct nodes of it.")
    if not set().union(*sets) <= set(range(len(medoids))):
        raise InputError(f"Focal sets may only hold the communities 0 to {len(medoids) - 1}.")
    if len(set(sets)) < len(sets) or sum(map(len, map(set, sets))) < sum(map(len, sets)):
        raise InputError("Focal sets must be distinct, and hold each community once.")
    if masses.shape != (len(nodes), len(sets)):
        raise InputError(f"Masses must have shape {len(nodes), len(sets)}, got {masses.shape}.")
    in_range = ((masses.data >= 0) & (masses.data <= 1 + 1e-6)).all()
    if not in_range or not np.allclose(masses.sum(axis=1), 1, rtol=0, atol=1e-6):
        raise InputError("Each node's masses must lie in [0, 1] and sum to one.")
