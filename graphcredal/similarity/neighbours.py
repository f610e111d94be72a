"""Sums over shared neighbours, from which the local indices are made."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from graphcredal.support.arrays import Floats, Ints, entry_rows

# Rows are computed in blocks of about this many paths of two steps.
_BLOCK_PATHS = 1 << 21


@dataclass(frozen=True, eq=False)
class Overlaps:
    """Scores of the pairs of nodes that are two steps apart, computed some rows at a time."""

    adjacency: sparse.csr_array
    of_rows: Callable[[Ints], sparse.csr_array]
    #: What is not exact.
    estimated = ()

    def __len__(self) -> int:
        return self.adjacency.shape[0]

    def mapped(self, function: Callable[[Ints, Ints, Floats], Floats]) -> "Overlaps":
        """Replace each score by ``function(node, other, score)``."""

        def of_rows(rows: Ints) -> sparse.csr_array:
            block = self.of_rows(rows)
            block.data = function(rows[entry_rows(block)], block.indices, block.data)
            return block

        return replace(self, of_rows=of_rows)

    def blocks(self, rows: Ints) -> Iterator[tuple[Ints, sparse.csr_array]]:
        """Yield places in `rows` with their scores, without a node's own."""
        paths = self.adjacency[rows].sign() @ np.diff(self.adjacency.indptr)
        ends = np.flatnonzero(np.diff(np.cumsum(paths) // _BLOCK_PATHS)) + 1
        for places in np.split(np.arange(len(rows)), ends):
            block = self.of_rows(rows[places])
            block.data[rows[places][entry_rows(block)] == block.indices] = 0
            yield places, block

    def similarities(self, rows: Ints | None = None) -> Floats:
        """Give some rows, or all, as a dense array."""
        rows = np.arange(len(self)) if rows is None else rows
        result = np.zeros((len(rows), len(self)))
        for places, block in self.blocks(rows):
            result[places[entry_rows(block)], block.indices] = block.data
        return result

    def squared_sums(self, weights: sparse.csr_array) -> Floats:
        """Multiply `weights` by the squared dissimilarities, which are one less 2s − s²."""
        result = weights.sum(axis=1)[:, None] - weights.toarray()
        used, columns = np.unique(weights.indices), weights.tocsc()
        for places, block in self.blocks(used):
            block.data *= 2 - block.data
            part = (columns[:, used[places]].tocsr() @ block).tocoo()
            result[part.row, part.col] -= part.data
        return result


def shared_products(adjacency: sparse.csr_array, worth: Floats | None = None) -> Overlaps:
    """Sum w(i, z) · w(j, z) · worth(z) over the neighbours z that i and j share."""
    # A root on both sides keeps the product exactly symmetric.
    rooted = adjacency if worth is None else sparse.csr_array(adjacency.multiply(np.sqrt(worth)))
    transposed = rooted.T.tocsr()
    return Overlaps(adjacency, lambda rows: rooted[rows] @ transposed)


def shared_resources(adjacency: sparse.csr_array, sizes: Floats) -> Overlaps:
    """Sum w(i, z) · w(j, z) / size(z) over the neighbours z that i and j share."""
    return shared_products(adjacency, reciprocal(sizes))


def shared_minima(adjacency: sparse.csr_array) -> Overlaps:
    """Sum min(w(i, z), w(j, z)) over the neighbours z that i and j share."""
    if (adjacency.data == 1).all():
        return shared_products(adjacency)

    def of_rows(rows: Ints) -> sparse.csr_array:
        first = adjacency[rows]
        second, edges = adjacency[first.indices], np.arange(first.nnz)
        second.data = np.minimum(second.data, first.data[entry_rows(second)])
        owners = sparse.csr_array((np.ones(first.nnz), edges, first.indptr), (len(rows), first.nnz))
        return owners @ second

    return Overlaps(adjacency, of_rows)


def divide_by_pairs(
    shared: Overlaps, sizes: Floats, divisor: Callable[[Floats, Floats, Floats], Floats]
) -> Overlaps:
    """Divide by ``divisor(size_i, size_j, shared_ij)``; zero stays zero."""
    return shared.mapped(lambda i, j, score: score / divisor(sizes[i], sizes[j], score))


def scale_to_largest(scores: Overlaps) -> Overlaps:
    """Divide by the largest score of two different nodes."""
    largest = max(block.data.max(initial=0) for _, block in scores.blocks(np.arange(len(scores))))
    return scores.mapped(lambda i, j, score: score / (largest or 1))


def reciprocal(values: Floats) -> Floats:
    """Give 1 / value, and zero for zero."""
    return np.divide(1, values, out=np.zeros(len(values)), where=values > 0)
