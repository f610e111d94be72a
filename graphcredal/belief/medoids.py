"""A node to stand for each community of a finished cover."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from graphcredal.errors import InputError
from graphcredal.support.arrays import Bools, Ints, entry_rows, row_argmax


def medoid_rows(
    adjacency: sparse.csr_array,
    members: sparse.csr_array,
    wanted: Sequence[int] | None = None,
    taken: Sequence[int] = (),
    is_preferred: Bools | bool = True,
) -> Ints:
    """Pick each `wanted` community's best linked core member, or else one that no other needs."""
    is_free = ~np.isin(np.arange(members.shape[0]), taken)
    is_core = np.diff(members.indptr) == 1
    members = members if wanted is None else members[:, wanted]
    cores, offers = (
        sparse.csr_array(members * own[:, None]) for own in (is_core & is_free, is_free)
    )
    cores.eliminate_zeros()
    offers.eliminate_zeros()
    ranked = cores.T.tocsr()
    inside = (cores * (adjacency @ cores)).sum(axis=1)
    ranked.data = np.where(is_preferred, inside, -1)[ranked.indices]
    medoids = row_argmax(ranked)
    if len(lacking := np.flatnonzero(medoids < 0)):
        # These have only bridges, which are no other community's best core member.
        offers = offers.T.tocsr()[lacking]
        places = entry_rows(offers).astype(np.int32), offers.indices.astype(np.int32)
        offers = sparse.csr_array((offers.data, places), offers.shape)
        medoids[lacking] = sparse.csgraph.maximum_bipartite_matching(offers, "column")
    if (medoids < 0).any():
        raise InputError(
            "Some communities would have no member of their own to stand for them. Lower "
            "n_communities, or give each name in known a node that has no other name."
        )
    return medoids
