"""Array types and small array routines that several layers share."""

from collections.abc import Hashable, Iterator
from itertools import chain
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Node: TypeAlias = Hashable
Floats: TypeAlias = NDArray[np.floating[Any]]
Ints: TypeAlias = NDArray[np.integer[Any]]
Bools: TypeAlias = NDArray[np.bool_]

# Values this close count as tied, so that rounding noise never decides a result.
TIE = 1e-10
#: A value that must stay the largest is put ahead by this factor, which no tie can undo.
LEAD = 1 + 1e-6


def first_minimum(values: Floats) -> Any:
    """Find the first position, along the last axis, that ties with the minimum."""
    least = values.min(axis=-1, keepdims=True)
    return (values <= least + TIE * np.abs(least)).argmax(axis=-1)


def blocks(count: int, width: int, cells: int = 1 << 16) -> Iterator[slice]:
    """Cut `count` rows of `width` cells into slices of about `cells` cells."""
    step = max(1, cells // max(width, 1))
    return (slice(start, min(start + step, count)) for start in range(0, count, step))


def unsigned(numbers: Ints) -> Ints:
    """Give numbers of at least zero a type with which kernels index without testing the sign."""
    return numbers.astype(np.int32, copy=False).view(np.uint32)


def by_group(labels: Ints) -> Ints:
    """List the places of some labels, group by group."""
    # NumPy sorts 16-bit keys in linear time.
    return np.lexsort((labels.astype(np.uint16), (labels >> 16).astype(np.uint16)))


def entry_rows(matrix: sparse.csr_array) -> Ints:
    """Give the row of each stored entry."""
    rows = np.arange(matrix.shape[0], dtype=matrix.indices.dtype)
    return np.repeat(rows, np.diff(matrix.indptr))


def row_argmax(matrix: sparse.csr_array) -> Ints:
    """Find each row's first column that ties with its largest entry; -1 for an empty row."""
    sizes = np.diff(matrix.indptr)
    filled = sizes > 0
    best = np.full(len(sizes), -1)
    if filled.any():
        starts = matrix.indptr[:-1][filled]
        largest = np.repeat(np.maximum.reduceat(matrix.data, starts), sizes[filled])
        tied = matrix.data >= largest - TIE * np.abs(largest)
        best[filled] = np.minimum.reduceat(np.where(tied, matrix.indices, matrix.shape[1]), starts)
    return best


def row_maxima(matrix: sparse.csr_array) -> Floats:
    """Find each row's largest entry, where none is negative; 0 for an empty row."""
    maxima, filled = np.zeros(matrix.shape[0], matrix.dtype), np.diff(matrix.indptr) > 0
    maxima[filled] = np.maximum.reduceat(matrix.data[: matrix.nnz], matrix.indptr[:-1][filled])
    return maxima


def one_hot(labels: Ints, count: int) -> sparse.csr_array:
    """Build the objects × labels indicator matrix; a negative label gives an empty row."""
    labelled = labels >= 0
    indptr = np.concatenate([[0], np.cumsum(labelled)], dtype=np.int32)
    parts = np.ones(indptr[-1]), labels[labelled].astype(np.int32, copy=False), indptr
    return sparse.csr_array(parts, (len(labels), count))


def narrow(matrix: sparse.csr_array) -> sparse.csr_array:
    """Give a matrix 32-bit indices, since a product with wider ones copies those of the graph."""
    if max(matrix.nnz, *matrix.shape) >= 1 << 31:
        return matrix
    indices, indptr = (
        part.astype(np.int32, copy=False) for part in (matrix.indices, matrix.indptr)
    )
    return sparse.csr_array((matrix.data, indices, indptr), matrix.shape)


def row_lists(matrix: sparse.csr_array) -> list[list[int]]:
    """List the stored columns of each row."""
    columns, bounds = matrix.indices.tolist(), matrix.indptr.tolist()
    return [columns[bounds[row] : bounds[row + 1]] for row in range(matrix.shape[0])]


def incidence(rows: Any, width: int) -> sparse.csr_array:
    """Build the indicator matrix that has each of `rows` as one row's columns."""
    indptr = np.concatenate([[0], np.fromiter(map(len, rows), np.int64).cumsum()])
    columns = np.fromiter(chain.from_iterable(rows), np.int64, indptr[-1])
    return sparse.csr_array((np.ones(len(columns)), columns, indptr), shape=(len(rows), width))


def normalised(matrix: sparse.csr_array) -> sparse.csr_array:
    """Divide each row by its sum, where it has one."""
    sums = matrix.sum(axis=1)
    values = matrix.data / np.where(sums > 0, sums, 1)[entry_rows(matrix)]
    return sparse.csr_array((values, matrix.indices.copy(), matrix.indptr.copy()), matrix.shape)


def softmax_rows(scores: sparse.csr_array) -> sparse.csr_array:
    """Turn each row's stored log scores into probabilities above zero, in place."""
    rows, tops = entry_rows(scores), np.full(scores.shape[0], -np.inf)
    np.maximum.at(tops, rows, scores.data)
    odds = np.exp(np.maximum(scores.data - tops[rows], -600))
    scores.data = odds / np.bincount(rows, odds)[rows]
    return scores


def among_largest(matrix: sparse.csr_array, count: int) -> Bools:
    """Mark the `count` largest entries of each row; of equal ones, the first."""
    sizes = np.diff(matrix.indptr)
    is_kept = np.repeat(sizes <= count, sizes)
    entries, long_sizes = np.flatnonzero(~is_kept), sizes[sizes > count]
    rows = np.repeat(np.arange(len(long_sizes)), long_sizes)
    ranks = np.arange(len(rows)) - (long_sizes.cumsum() - long_sizes)[rows]
    is_kept[entries[np.lexsort((-matrix.data[entries], rows))[ranks < count]]] = True
    return is_kept


def entries_at(matrix: sparse.csr_array, rows: Ints, columns: Ints) -> Floats:
    """Look a matrix up at some places, of which there may be none."""
    return matrix[rows, columns] if len(rows) else np.zeros(0)


def at_labels(matrix: sparse.csr_array, labels: Ints, rows: Ints | None = None) -> Floats:
    """Give the entry at each label, in all rows or the given `rows`; 0 for the label -1."""
    found, places = np.zeros(len(labels)), np.flatnonzero(labels >= 0)
    found[places] = entries_at(matrix, places if rows is None else rows[places], labels[places])
    return found


def positive_part(matrix: sparse.csr_array) -> sparse.csr_array:
    """Keep the positive entries."""
    # Not `maximum`, which in older SciPy stores zeros and shares its indices with the input.
    part = matrix.copy()
    part.data[part.data < 0] = 0
    part.eliminate_zeros()
    return part


def rows_by_label(labels: Ints) -> list[Ints]:
    """List the rows of each label; the labels run from 0."""
    return np.split(by_group(labels), np.cumsum(np.bincount(labels))[:-1])


def is_missing(value: Any) -> bool:
    """Tell None, an empty text, and the NaN, NaT or NA of an empty cell."""
    if isinstance(value, Real | np.datetime64):
        return bool(value != value)
    return (
        value is None
        or (isinstance(value, str) and not value)
        or repr(type(value)).endswith(("NAType'>", "NaTType'>"))
    )


def places_among(rows: Ints, size: int) -> Ints:
    """Give each of `size` rows its place among some `rows`, or -1."""
    places = np.full(size, -1)
    places[rows] = np.arange(len(rows))
    return places
