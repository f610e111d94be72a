"""A graph as node names and a SciPy array."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from graphcredal.support.arrays import Ints, Node


@dataclass(frozen=True, eq=False, repr=False)
class SparseGraph:
    """A graph as node names and a SciPy adjacency array; accepted wherever a graph is.

    Parameters
    ----------
    nodes : sequence
        The name of each row.
    adjacency : scipy.sparse.csr_array
        Edge weights, symmetric for an undirected graph.

    Examples
    --------
    >>> from scipy.sparse import csr_array
    >>> SparseGraph(["a", "b"], csr_array([[0, 2], [2, 0]]))
    <SparseGraph: 2 nodes, 1 edges>
    """

    nodes: Sequence[Node]
    adjacency: sparse.csr_array

    def __len__(self) -> int:
        return len(self.nodes)

    def __repr__(self) -> str:
        cells = self.adjacency
        is_undirected = cells.shape[0] == cells.shape[1] and is_symmetric(cells)
        n_edges = (sparse.triu(cells) if is_undirected else cells).nnz
        return f"<SparseGraph: {len(self):,} nodes, {n_edges:,} edges>"

    def subgraph(self, rows: Ints) -> "SparseGraph":
        """Keep the given rows, in the given order."""
        adjacency, places = self.adjacency[rows], np.full(len(self), -1, np.int32)
        places[rows] = np.arange(len(rows))
        if (columns := places[adjacency.indices]).min(initial=0) < 0:
            adjacency = adjacency[:, rows]
        else:
            # No edge leaves, so renaming the columns is enough.
            parts = adjacency.data, columns, adjacency.indptr
            adjacency = sparse.csr_array(parts, (len(rows),) * 2)
        adjacency.sort_indices()
        if np.array_equal(adjacency.data, self.adjacency.data):
            adjacency.data = self.adjacency.data
        return SparseGraph([self.nodes[row] for row in rows.tolist()], adjacency)


def is_symmetric(adjacency: sparse.csr_array) -> bool:
    """Tell whether a square array equals its transpose, up to rounding."""
    # Two products with one random vector tell, at a fraction of the cost of a transpose.
    probe = np.random.default_rng(0).uniform(1, 2, adjacency.shape[0])
    return bool(
        (np.abs(adjacency @ probe - probe @ adjacency) <= 1e-11 * (abs(adjacency) @ probe)).all()
    )
