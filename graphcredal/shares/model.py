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
    unsigned,
)
from graphcredal.support.compiled import kernel, scratch

_ROUNDS = 4
_SEVERAL = -2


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
    members, communities = narrow(members.sorted_indices()), np.empty(adjacency.nnz, np.int32)
    _find_shared(communities, *_pattern(adjacency), *_pattern(members), members.shape[1])
    entries = np.flatnonzero(communities == _SEVERAL)
    communities[entries] = -1
    division = Division(adjacency, communities, members.shape[1], entries, np.zeros(0))
    if not len(entries):
        return division
    ends = np.array([entry_rows(adjacency)[entries], adjacency.indices[entries]])
    chances = _chances(members, division.weights(), ends, adjacency.data[entries])
    communities[entries] = chosen = row_argmax(chances)
    return division._replace(chances=at_labels(chances, chosen))


def _pattern(matrix: sparse.csr_array) -> tuple[Ints, Ints]:
    return unsigned(matrix.indptr), unsigned(matrix.indices)


@kernel.from_entries(200_000)
def _find_shared(
    communities: Ints, bounds: Ints, neighbours: Ints, starts: Ints, own: Ints, count: int
) -> None:
    """Give each entry the one community that holds both its ends, or -1, or `_SEVERAL`."""
    last_member = scratch(np.full(count, -1))
    for node in range(len(bounds) - 1):
        for place in range(starts[node], starts[node + 1]):
            last_member[own[place]] = node
        for edge in range(bounds[node], bounds[node + 1]):
            found, other = -1, neighbours[edge]
            for place in range(starts[other], starts[other + 1]):
                if last_member[own[place]] == node:
                    if found >= 0:
                        found = _SEVERAL
                        break
                    found = own[place]
            communities[edge] = found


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
    members: sparse.csr_array, settled: sparse.csr_array, ends: Ints, weights: Floats
) -> sparse.csr_array:
    """Give open entries × communities: the odds above, as chances. Other edges are `settled`."""
    # A slot is one node's place in one community.
    numbered = sparse.csr_array(
        (np.arange(members.nnz), members.indices, members.indptr), members.shape
    )
    shared = at_both_ends(members, ends)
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
