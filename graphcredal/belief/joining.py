"""One fit from several, each of which is of other nodes."""

from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.belief.fit import Fit, placed
from graphcredal.belief.merging import with_distinct_sets
from graphcredal.support.arrays import Ints, one_hot, places_among


def side_by_side(pieces: list[tuple[Ints, Fit]], size: int) -> Fit:
    """Put finished fits at their rows of `size`; the others are outliers. The first has the say."""
    fits = [fit for _, fit in pieces]
    places = places_among(np.concatenate([rows for rows, _ in pieces]), size)
    firsts = np.cumsum([0, *(len(fit.medoids) for fit in fits)]).tolist()
    sets = _diagonal([fit.table.sets for fit in fits])
    table = with_distinct_sets(sets, _diagonal([fit.table.masses for fit in fits]))
    labels: list[Any] = [fit.labels for fit in fits]
    shifted = [
        np.where(own < 0, -1, own + first) for own, first in zip(labels, firsts, strict=False)
    ]
    lists = fits[0].per_community
    for fit, first in zip(fits[1:], firsts[1:], strict=False):
        stop = first + len(fit.medoids)
        lists = placed(lists, fit.per_community, list(range(first, stop)), stop)
    return Fit(
        table.at(places),
        np.concatenate([rows[fit.medoids] for rows, fit in pieces]),
        round(sum(fit.objective for fit in fits), 6),
        max(fit.n_iter for fit in fits),
        all(fit.converged for fit in fits),
        fits[0].params,
        fits[0].details,
        lists,
        one_hot(places, table.masses.shape[0]) @ _diagonal([fit.shares for fit in fits]),
        np.concatenate([*shifted, [-1]])[places],
    )


def _diagonal(blocks: list[Any]) -> sparse.csr_array:
    return sparse.csr_array(sparse.block_diag(blocks, "csr"))
