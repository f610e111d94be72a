"""An earlier result as evidence: its communities last until the edges clearly say otherwise."""

import numpy as np
from scipy import sparse
from scipy.special import entr, xlogy

from graphcredal.methods.blockmodel.evidence.attributes import Attribute
from graphcredal.support.arrays import Floats, Ints, one_hot, row_argmax

# Two groups are one if this share of the edges that chance would put between them is there, and
# two if under the second share is. In between, they stay as they were.
_JOINED, _PARTED = 0.7, 0.3
# A split must save this many nats for each node, beyond its labels and a fixed cost.
_SPLIT_NATS, _SPLIT_COST = 0.25, 10.0
_LEAST_PART = 3


class Previous(Attribute):
    """Each node's earlier communities are its tokens."""

    def __init__(self, members: sparse.csr_array, labels: Ints) -> None:
        super().__init__("previous", members[:, np.flatnonzero(members.sum(axis=0))])
        self.labels, self.prior_tokens = labels, 1.0

    def updated(self, adjacency: sparse.csr_array, fresh: Ints) -> Ints:
        """Take the clear merges, splits and births that a `fresh` partition suggests."""
        labels, count = self.labels.copy(), int(self.labels.max()) + 1
        groups = one_hot(fresh, fresh.max() + 1)
        old = one_hot(labels, count)
        held = sparse.csr_array(groups.T @ old)
        # However many newcomers it has, a group with most of an old community is that one, grown.
        held.data = (2 * held.data > old.sum(axis=0)[held.indices]).astype(float)
        is_born = (groups.T @ (labels >= 0) < groups.sum(axis=0) / 2) & (held.sum(axis=1) == 0)
        newcomers = (labels < 0) & np.append(is_born, False)[fresh]
        labels[newcomers] = count + fresh[newcomers]
        labels = _merged(adjacency, labels, fresh)
        members = one_hot(labels, labels.max() + 1).T.tocsr()
        for community in np.flatnonzero(np.diff((members @ groups).indptr) > 1):
            rows = members[[community]].indices
            parts = _parts(adjacency[rows][:, rows], fresh[rows])
            labels[rows] = np.where(parts > 0, labels.max() + parts, np.where(parts, -1, community))
        return labels


def _between(adjacency: sparse.csr_array, labels: Ints) -> sparse.csr_array:
    members = one_hot(labels, labels.max() + 1)
    return sparse.csr_array(members.T @ adjacency @ members)


def _crossing(blocks: sparse.csr_array) -> tuple[Ints, Ints, Floats]:
    """For each two linked groups, taken alone: the weight between them over that of chance."""
    pairs, inner = sparse.triu(blocks, 1, format="coo"), blocks.diagonal()
    first, second = inner[pairs.row] + pairs.data, inner[pairs.col] + pairs.data
    return pairs.row, pairs.col, pairs.data * (first + second) / (first * second)


def _joined(count: int, first: Ints, second: Ints) -> Ints:
    links = sparse.coo_array((np.ones(len(first)), (first, second)), (count, count))
    return sparse.csgraph.connected_components(links, directed=False)[1]


def _merged(adjacency: sparse.csr_array, labels: Ints, fresh: Ints) -> Ints:
    """Join pairs that are each other's closest, and look again: one between two joins only one."""
    while True:
        blocks = _between(adjacency, labels)
        first, second, crossing = _crossing(blocks)
        groups = row_argmax(
            (one_hot(labels, blocks.shape[0]).T @ one_hot(fresh, fresh.max() + 1)).tocsr()
        )
        # A few edges can look mixed by chance.
        is_clear = np.minimum(*blocks.diagonal()[[first, second]]) >= 2 * _SPLIT_COST
        is_one = (groups[first] == groups[second]) & (crossing > _JOINED) & is_clear
        if not is_one.any():
            return labels
        pairs = sparse.csr_array(
            (crossing[is_one].round(6), (first[is_one], second[is_one])), blocks.shape
        )
        closest = row_argmax((pairs + pairs.T).tocsr())
        is_one &= (closest[first] == second) & (closest[second] == first)
        labels = np.append(_joined(blocks.shape[0], first[is_one], second[is_one]), -1)[labels]


def _parts(inside: sparse.csr_array, fresh: Ints) -> Ints:
    """Label the parts of one community, with -1 for stray nodes; all are 0 if it stays whole."""
    whole = np.zeros(len(fresh), int)
    _, cells, sizes = np.unique(fresh, return_inverse=True, return_counts=True)
    is_part = (sizes >= max(_LEAST_PART, 0.1 * len(fresh)))[cells] & (fresh >= 0)
    if not is_part.any():
        return whole
    cells[~is_part] = -1
    first, second, crossing = _crossing(blocks := _between(inside, cells))
    numbers = _joined(blocks.shape[0], first[crossing > _PARTED], second[crossing > _PARTED])
    parts = np.full(len(fresh), -1)
    parts[is_part] = np.unique(numbers[cells[is_part]], return_inverse=True)[1]
    dense = _between(inside, parts).toarray()
    chance = np.outer(dense.sum(axis=0), dense.sum(axis=0)) / max(dense.sum(), 1e-9)
    gain = xlogy(dense, dense / np.maximum(chance, 1e-300)).sum() / 2
    per_node = entr(np.bincount(parts[is_part]) / is_part.sum()).sum() + _SPLIT_NATS
    return parts if gain > len(fresh) * per_node + _SPLIT_COST else whole


def kept_numbers(old: sparse.csr_array, new: sparse.csr_array) -> Ints:
    """List the new communities in the order that leaves as many as can be their old numbers."""
    shared, count = (new.T @ old).tocoo(), new.shape[1]
    order, is_placed = np.full(count, -1), np.zeros(count, bool)
    for entry in np.lexsort((shared.row, shared.col, -shared.data)).tolist():
        community, number = shared.row[entry], shared.col[entry]
        if number < count and order[number] < 0 and not is_placed[community]:
            order[number], is_placed[community] = community, True
    order[order < 0] = np.flatnonzero(~is_placed)
    return order
