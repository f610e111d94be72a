"""Edge weights as evidence: how many independent edges each is worth."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.graph.edges import Edges
from graphcredal.support.arrays import Floats, entry_rows

# Bounds on the weights' variance over their squared mean. Above the first, a few heavy edges look
# like communities in any graph; below the second, more damping changes little.
_MOST_SPREAD = 2.5
_LEAST_SPREAD = 0.05
# Where nearly every pair is linked, all the evidence and all the noise lie in the weights.
_COMPLETE_DENSITY = 0.9
_DENSE = 0.5
_MOST_SPREAD_IF_COMPLETE = 1.0


def reading_of(adjacency: sparse.csr_array, read: sparse.csr_array) -> dict[str, Any]:
    """Give the details of a result that say how the weights were `read`; see `as_read`."""
    details: dict[str, Any] = {}
    if read.nnz < adjacency.nnz:
        sizes = (backbone.nnz for backbone in backbones(adjacency))
        details["backbone"] = next(
            (
                kept
                for kept, nnz in zip(_kept_edges(adjacency), sizes, strict=False)
                if nnz == read.nnz
            ),
            0,
        )
        adjacency = adjacency * read.sign()
    if adjacency.nnz and (span := np.ptp(np.log([adjacency.data.min(), adjacency.data.max()]))):
        details["weight_power"] = round(float(np.log(read.data.max() / read.data.min()) / span), 6)
    return details


def as_read(adjacency: sparse.csr_array, details: Mapping[str, Any]) -> sparse.csr_array:
    """Give the edges as the method of a result counted them, at a mean weight of one."""
    if (adjacency.data == 1).all():
        return adjacency
    kept = details.get("backbone")
    read = _backbone(adjacency, kept) if kept else adjacency.copy()
    full = read.data.mean() if details.get("weights_capped") else read.data.max()
    read.data = np.minimum(read.data / full, 1) ** details.get("weight_power", 1)
    read.data /= read.data.mean()
    return read


def backbones(adjacency: sparse.csr_array) -> Iterator[sparse.csr_array]:
    """Yield the graph; or, if most pairs are linked, ever fewer of each node's heaviest edges.

    Among correlations or similarities, the many light edges together outweigh the few that tell.
    """
    counts = _kept_edges(adjacency)
    yield from (_backbone(adjacency, kept) for kept in counts) if counts else [adjacency]


def _kept_edges(adjacency: sparse.csr_array) -> list[int]:
    size = adjacency.shape[0]
    if adjacency.nnz < _DENSE * size * (size - 1) or (adjacency.data == 1).all() or size < 12:
        return []
    counts = [min(int(2 * np.sqrt(size)), size // 3)]
    while counts[-1] // 2 >= np.sqrt(size) / 2:
        counts.append(counts[-1] // 2)
    return counts


def _backbone(adjacency: sparse.csr_array, kept: int) -> sparse.csr_array:
    rows = entry_rows(adjacency)
    descending = adjacency.data[np.lexsort((-adjacency.data, rows))]
    least = descending[np.minimum(adjacency.indptr[:-1] + kept, adjacency.indptr[1:]) - 1]
    heavy = adjacency.copy()
    heavy.data = (adjacency.data >= least[rows]).astype(float)
    heavy.eliminate_zeros()
    # Through `Edges`, since an older SciPy takes only 32-bit indices here.
    lightness = Edges.of(adjacency)._replace(weights=1 / adjacency.data).matrix()
    # The heaviest spanning tree keeps every component in one piece.
    heavy = heavy + sparse.csgraph.minimum_spanning_tree(lightness).sign()
    backbone = adjacency * (heavy + heavy.T).sign()
    backbone.sort_indices()
    return backbone


def readings(adjacency: sparse.csr_array) -> Iterator[sparse.csr_array]:
    """Yield the graph with its weights ever more damped, by square roots.

    Weights may hold the communities, or only blur them. Left-out edges tell which.
    """
    weights = adjacency.data
    if (weights == 1).all():
        yield adjacency
        return
    density = adjacency.nnz / (adjacency.shape[0] * (adjacency.shape[0] - 1))
    complete = density > _COMPLETE_DENSITY
    while _spread(weights) > (_MOST_SPREAD_IF_COMPLETE if complete else _MOST_SPREAD):
        weights = np.sqrt(weights)
    while True:
        # The third moment, since chance groupings of heavy edges live in the tail.
        tail = _moment(weights, 3) / (_moment(weights, 2) * weights.mean())
        dispersion = _spread(weights) + 1 - density if complete else tail
        weights = weights / (weights.mean() * max(dispersion, 0.1))
        yield sparse.csr_array(
            (weights, adjacency.indices, adjacency.indptr), shape=adjacency.shape
        )
        if complete or _spread(weights) <= _LEAST_SPREAD:
            return
        weights = np.sqrt(weights)


def _spread(weights: Floats) -> float:
    return max(_moment(weights, 2) / float(weights.mean()) ** 2 - 1, 0)


def _moment(weights: Floats, order: int) -> float:
    # With no copy of the weights, which may take gigabytes.
    return float(np.einsum(",".join("i" * order) + "->", *[weights] * order)) / len(weights)
