"""Rules that turn each node's masses into one set of communities."""

import numpy as np

from graphcredal.belief.mass_table import MassTable
from graphcredal.support.arrays import TIE, entry_rows, one_hot, row_lists, row_maxima


def by_mass(table: MassTable) -> list[frozenset[int]]:
    """Give each node its heaviest set."""
    used, places = np.unique(table.heaviest, return_inverse=True)
    sets = list(map(frozenset, row_lists(table.sets[used])))
    return [sets[place] for place in places.tolist()]


def by_pignistic(table: MassTable) -> list[frozenset[int]]:
    """Give each node its most probable community, and an outlier none."""
    sets = [*(frozenset([k]) for k in range(table.count)), frozenset[int]()]
    return [sets[label] for label in table.most_probable.tolist()]


def by_interval_dominance(table: MassTable) -> list[frozenset[int]]:
    """Give each node the communities whose plausibility reaches its highest belief."""
    highest = row_maxima(table.spread(table.set_sizes == 1))
    # Mass on the whole set adds to every plausibility. Kept apart, it leaves the rest sparse.
    ignorance = table.masses @ table.is_whole
    needed = highest * (1 - TIE) - ignorance
    kept = table.spread(~table.is_whole)
    rows = entry_rows(kept)
    kept.data[(kept.data < needed[rows]) | table.is_outlier[rows]] = 0
    kept.eliminate_zeros()
    is_open = (ignorance > 0) & (needed <= 0) & ~table.is_outlier
    whole = frozenset(range(table.count))
    return [
        whole if keeps_all else frozenset(own)
        for own, keeps_all in zip(row_lists(kept), is_open.tolist(), strict=True)
    ]


def by_membership(table: MassTable) -> list[frozenset[int]]:
    """Give each node its most probable community, and those that over half of its mass holds."""
    kept = table.spread(1.0)
    kept.data[(kept.data <= 0.5 + TIE) | table.is_outlier[entry_rows(kept)]] = 0
    kept.eliminate_zeros()
    return list(map(frozenset, row_lists(kept + one_hot(table.most_probable, table.count))))


DECISIONS = {
    "interval_dominance": by_interval_dominance,
    "mass": by_mass,
    "pignistic": by_pignistic,
}
