"""Where the edges of a graph let a node be. Within that, the dissimilarities decide."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from graphcredal.support.arrays import TIE, Bools, Floats, Ints, entry_rows, one_hot, row_maxima


class Bounds(NamedTuple):
    """What the edges allow each node, given a label for each."""

    #: Clusters × nodes: those that it may be in alone.
    single: Bools
    #: Clusters × nodes: those that it may be in together; that of its label is one.
    joint: Bools
    #: Each cluster's best linked member among those that can have no other.
    medoids: Ints


@dataclass(frozen=True, eq=False)
class Reach:
    """A graph, and the `share` of a full tie that brings a cluster within a node's reach."""

    adjacency: sparse.csr_array
    share: float

    def moved(self, labels: Ints, costs: Floats, pinned: Ints) -> Ints:
        """Move nodes to nearer clusters that they are no less tied to, but cut none in pieces."""
        ties, rows = self._ties(labels), np.arange(len(labels))
        nodes = entry_rows(ties)
        is_open = ties.data >= ties[rows, labels][nodes] * (1 - TIE)
        is_open &= costs[ties.indices, nodes] < costs[labels, rows][nodes] * (1 - TIE)
        is_open &= ~np.isin(nodes, pinned)
        nodes, targets = nodes[is_open], ties.indices[is_open]
        order = np.lexsort((targets, costs[targets, nodes].round(12), nodes))
        movers, firsts = np.unique(nodes[order], return_index=True)
        moved, allowed = labels.copy(), self._pieces(labels)
        moved[movers] = targets[order[firsts]]
        # Undoing the moves of one cluster may break another, but each round undoes some.
        while (is_broken := self._pieces(moved) > allowed).any():
            moved = np.where(is_broken[labels] | is_broken[moved], labels, moved)
        return moved

    def bounds(self, labels: Ints) -> Bounds:
        """Find the clusters within each node's reach.

        It may also be in a cluster where it has two neighbours, and a tie that exceeds what its
        fellows send there by `share` of a full one. A full tie is the geometric mean of its own
        strongest and that of a typical member there, so a hub can belong to a small cluster.
        """
        ties, rows = self._ties(labels), np.arange(len(labels))
        members, own = one_hot(labels, ties.shape[1]), ties[rows, labels]
        nodes, clusters, degrees = entry_rows(ties), ties.indices, ties.sum(axis=1)
        usual = (members.T @ ties).tocsr()[labels[nodes], clusters]
        usual *= (degrees / np.maximum(np.bincount(labels, degrees), TIE)[labels])[nodes]
        full = np.sqrt(row_maxima(ties)[nodes] * _medians(labels, own)[clusters])
        is_tied = ties.data - usual >= self.share * full * (1 - TIE)
        is_tied &= (self.adjacency.sign() @ members)[nodes, clusters] >= 2
        # One or two edges cannot show that a node is in two clusters.
        is_tied &= np.diff(self.adjacency.indptr)[nodes] > 2
        joint = members.T.toarray() > 0
        joint[clusters[is_tied], nodes[is_tied]] = True
        # A neighbour that may be a bridge leads to each of its clusters.
        wider = (self.adjacency @ sparse.csr_array(joint.T, dtype=float)).T.toarray()
        single = joint | ((wider > 0) & (wider >= self.share * wider.max(axis=0) * (1 - TIE)))
        order = np.lexsort((degrees.round(9), -own.round(9), joint.sum(axis=0) > 1, labels))
        return Bounds(single, joint, order[np.unique(labels[order], return_index=True)[1]])

    def _ties(self, labels: Ints) -> sparse.csr_array:
        ties = self.adjacency @ one_hot(labels, int(labels.max()) + 1)
        ties.sort_indices()
        return ties

    def _pieces(self, labels: Ints) -> Ints:
        """Count each cluster's connected pieces."""
        inside = self.adjacency.copy()
        inside.data = (labels[entry_rows(inside)] == labels[inside.indices]).astype(float)
        inside.eliminate_zeros()
        pieces = sparse.csgraph.connected_components(inside, connection="strong")[1]
        return np.bincount(labels[np.unique(pieces, return_index=True)[1]])


def _medians(labels: Ints, values: Floats) -> Floats:
    sizes, ordered = np.bincount(labels), values[np.lexsort((values, labels))]
    starts = np.cumsum(sizes) - sizes
    return (ordered[starts + (sizes - 1) // 2] + ordered[starts + sizes // 2]) / 2
