"""The credal Rand index, which compares two credal partitions."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.belief.covers import Cover
from graphcredal.errors import InputError
from graphcredal.given.communities import read_both
from graphcredal.support.arrays import Floats, Node, blocks, incidence
from graphcredal.support.checks import check_choice

# Over the focal sets of a pair of nodes: ∅, {same}, {different}, {same, different}.
_JACCARD = np.array([[1, 0, 0, 0], [0, 1, 0, 0.5], [0, 0, 1, 0.5], [0, 0.5, 0.5, 1]])
_DISJOINT = (_JACCARD == 0) | (np.arange(4) == 0)


def credal_rand_index(first: Any, second: Any, *, kind: str = "distance") -> float:
    """Compare what two results believe about every pair of nodes being together.

    For hard partitions both kinds equal the Rand index. The time grows with the square of the
    number of nodes.

    Parameters
    ----------
    first, second : communities in any form
        A node in several sets has all its mass on that set of communities.
    kind : {"distance", "conflict"}
        One minus the mean Jousselme distance between the pairs' mass functions, which is 1 only
        for results that agree wholly; or one minus their mean conflict, which is 1 for results
        that never contradict each other.

    References
    ----------
    T. Denœux, S. Li and S. Sriboonchitta, "Evaluating and comparing soft partitions: an approach
    based on Dempster–Shafer theory", IEEE Transactions on Fuzzy Systems 26(3), 2018.

    Examples
    --------
    >>> credal_rand_index([{1, 2}, {3, 4}], [{1, 2, 3}, {4}])
    0.5
    """
    check_choice("kind", kind, ("distance", "conflict"))
    sides = read_both(first, second, ("first", "second"))
    # A node without a label counts only if the two cannot be compared otherwise.
    named = [set().union(*s.sets()) if s.result is None else set(s.nodes) for s in sides]
    if named[0] != named[1]:
        named = [set(side.nodes) for side in sides]
    if named[0] != named[1]:
        raise InputError(
            f"Both sides need the same nodes; one lacks {(named[0] ^ named[1]).pop()!r}."
        )
    nodes = list(named[0])
    ours, theirs = (_pair_masses(side, nodes) for side in sides)
    total = 0.0
    for rows in blocks(len(nodes), len(nodes), 1 << 18):
        mine, other = ours(rows), theirs(rows)
        if kind == "conflict":
            gaps = ((mine @ _DISJOINT) * other).sum(axis=-1)
        else:
            gaps = np.sqrt((((mine - other) @ _JACCARD) * (mine - other)).sum(axis=-1).clip(0) / 2)
        total += np.triu(gaps, rows.start + 1).sum()
    return float(1 - total / max(len(nodes) * (len(nodes) - 1) / 2, 1))


def _pair_masses(side: Cover, nodes: Sequence[Node]) -> Callable[[slice], Floats]:
    """Return a function from some rows to their masses with every node: rows × nodes × 4."""
    if side.result is not None:
        masses = side.result.mass_matrix()[side.rows_of(nodes)]
        sets = incidence(side.result.focal_sets, side.result.n_communities)
    else:
        masses, sets = sparse.eye_array(len(nodes), format="csr"), side.members_of(nodes)
    sizes = np.diff(sets.indptr)
    alone = masses @ sparse.csr_array(sets.multiply((sizes == 1)[:, None]))
    somewhere = masses @ (sizes > 0)

    def with_every_node(rows: slice) -> Floats:
        used = np.unique(masses[rows].indices)
        touching = masses[rows][:, used] @ (sets[used] @ sets.T).sign()
        possible = (masses @ touching.toarray().T).T
        same = (alone[rows] @ alone.T).toarray()
        placed = np.outer(somewhere[rows], somewhere)
        return np.stack([1 - placed, same, placed - possible, possible - same], axis=-1)

    return with_every_node
