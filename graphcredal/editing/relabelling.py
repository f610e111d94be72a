"""The last step of an edit: labels and shares for the new communities."""

from graphcredal.analysis.ties import Ties
from graphcredal.belief.base import groups_of
from graphcredal.belief.fit import Fit
from graphcredal.belief.given import SOFTENED
from graphcredal.shares.nodes import with_shares
from graphcredal.support.arrays import Ints

#: The other methods keep the paper's decision, which goes by the probabilities.
_LABELLED_BY_SHARES = ("blockmodel", "affiliation", SOFTENED)


def relabelled(fit: Fit, ties: Ties, kept: Ints | None = None) -> Fit:
    """Find the shares anew, and the labels too, but for those that are `kept`."""
    if kept is None and ties.result.method not in _LABELLED_BY_SHARES:
        kept = fit.table.likeliest_own
    return with_shares(fit, ties.adjacency, ties.rows, groups_of(ties.result), kept)
