"""Step 5 of the block model, and the last of every method: which community each edge counts for.

An edge whose ends i and j are both in several communities goes to the one with the highest

    x(i, k) x(j, k) / (V(k) √n(k))

Here x(i, k) is the weight of i's edges that lie in k, V(k) sums that over all nodes, and n(k) is
the size of k. Each of x and the odds follows from the other, so they are found in turns. Without
the root this is the model of Ball, Karrer and Newman (2011), in which a team's edges would drift to
the department that holds it. An edge whose ends share no community counts, at each end, for the
label of the other.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from graphcredal.support.arrays import (
    Floats,
    Ints,
    at_labels,
    blocks,
    entry_rows,
    narrow,
    one_hot,
    row_argmax,
)

_ROUNDS = 4


class Division(NamedTuple):
    """The community that holds both ends of each entry of an adjacency array, or -1."""

    adjacency: sparse.csr_array
    communities: Ints
    n_communities: int
    #: The entries that had a choice, in order, and the chance of the community that each went to.
    open_entries: Ints
    chances: Floats

    def weights(self, labels: Ints | None = None) -> sparse.csr_array:
        """Give nodes × communities: the weight inside them; with `labels`, also that between."""
        adjacency, parts = self.adjacency, []
        for rows in blocks(adjacency.shape[0], adjacency.nnz // adjacency.shape[0] + 1, 1 << 21):
            bounds = adjacency.indptr[rows.start : rows.stop + 1]
            span = slice(bounds[0], bounds[-1])
            columns = self.communities[span]
            if labels is not None:
                columns = np.where(columns < 0, labels[adjacency.indices[span]], columns)
            entries = (
                adjacency.data[span],
                np.arange(len(columns), dtype=np.int32),
                bounds - bounds[0],
            )
            by_entry = sparse.csr_array(entries, (len(bounds) - 1, len(columns)))
            parts.append(by_entry @ one_hot(columns, self.n_communities))
        return sparse.csr_array(sparse.vstack(parts, format="csr")).sorted_indices()


def divide_edges(adjacency: sparse.csr_array, members: sparse.csr_array) -> Division:
    """Give each edge to one of the communities that hold both its ends, if any does."""
    members, counts = narrow(members.sorted_indices()), np.diff(members.indptr)
    cores = np.where(counts == 1, row_argmax(members), -1).astype(np.int32)
    communities = cores.repeat(np.diff(adjacency.indptr))
    communities[communities != cores[adjacency.indices]] = -1
    # Only the edges of bridges need a closer look.
    is_bridge = counts > 1
    entries = np.flatnonzero(
        is_bridge.repeat(np.diff(adjacency.indptr)) | is_bridge[adjacency.indices]
    )
    ends = np.array([entry_rows(adjacency)[entries], adjacency.indices[entries]])
    shared = at_both_ends(members, ends)
    n_shared = np.diff(shared.indptr)
    communities[entries[n_shared == 1]] = shared.indices[shared.indptr[:-1][n_shared == 1]]
    is_open = n_shared > 1
    division = Division(adjacency, communities, members.shape[1], entries[is_open], np.zeros(0))
    if not is_open.any():
        return division
    weights = adjacency.data[entries[is_open]]
    chances = _chances(members, division.weights(), ends[:, is_open], weights, shared[is_open])
    communities[entries[is_open]] = chosen = row_argmax(chances)
    return division._replace(chances=at_labels(chances, chosen))


def at_both_ends(values: sparse.csr_array, ends: Ints) -> sparse.csr_array:
    """Give edges × communities: the product of the two ends' values."""
    # From the end with fewer communities, since a hub may be in all.
    n_first, n_second = np.diff(values.indptr)[ends]
    fewer, more = np.where(n_first <= n_second, ends, ends[::-1])
    values.sort_indices()
    both = values[fewer]
    if both.nnz:
        both.data = both.data * values[more[entry_rows(both)], both.indices]
    both.eliminate_zeros()
    return both


def _chances(
    members: sparse.csr_array,
    settled: sparse.csr_array,
    ends: Ints,
    weights: Floats,
    shared: sparse.csr_array,
) -> sparse.csr_array:
    """Give open entries × communities: the odds above, as chances. Other edges are `settled`."""
    # A slot is one node's place in one community.
    numbered = sparse.csr_array(
        (np.arange(members.nnz), members.indices, members.indptr), members.shape
    )
    entries = entry_rows(shared)
    near, far = (numbered[own[entries], shared.indices] for own in ends)
    fixed, sizes = settled[entry_rows(members), members.indices], members.sum(axis=0)
    # As parts of the total, so that no unit of weight makes a product vanish.
    total = fixed.sum() + weights.sum()
    fixed, weights, odds = fixed / total, weights / total, sizes[shared.indices] ** -2.0
    for _ in range(_ROUNDS):
        x = fixed + np.bincount(
            near, odds * (weights / np.bincount(entries, odds))[entries], len(fixed)
        )
        volumes = np.bincount(members.indices, x, len(sizes)) * np.sqrt(sizes)
        odds = x[near] * x[far] / np.maximum(volumes, 1e-200)[shared.indices] + 1e-200
    chances = odds / np.bincount(entries, odds)[entries]
    return sparse.csr_array((chances, shared.indices, shared.indptr), shared.shape)
