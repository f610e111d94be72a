"""Checks and conversions of dissimilarity, similarity and feature matrices."""

import math
from collections.abc import Callable, Sequence
from typing import Any, TypedDict

import numpy as np
import scipy
from scipy import sparse

from graphcredal.errors import Caveat, InputError, InputTypeError
from graphcredal.support.arrays import Floats, Node, blocks
from graphcredal.support.checks import check_memory
from graphcredal.tables.columns import Frame, is_frame

# Differences below this share of the largest entry are rounding, single precision included.
_ROUNDING = 1e-6
_TILE = 128


class RowOrigin(TypedDict):
    """The graph that a matrix was made from."""

    #: The node of each row, as text.
    nodes: tuple[str, ...]
    #: A hash of which of them are linked.
    edges: str


def _keeping_names(method: Callable[..., Any]) -> Any:
    def kept(self: "NamedMatrix", *arguments: Any, **options: Any) -> Any:
        result = method(self, *arguments, **options)
        is_kept = options.get("subok", True)
        return named_matrix(result, self.names, self.origin) if is_kept else result

    return kept


class NamedMatrix(np.ndarray):
    """A square array whose `names` name the objects in results.

    Arithmetic, copies and pickles keep them. Indexing does not, since it may change the order.
    """

    names: list[Any] | None = None
    #: What `dissimilarity_matrix` made it from, with or without names.
    origin: RowOrigin | None = None

    def __repr__(self) -> str:
        return repr(np.asarray(self)) if self.names is None else super().__repr__()

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        if array.shape != self.shape:
            return array[()] if array.ndim == 0 else np.asarray(array)
        return named_matrix(array, self.names, self.origin)

    def __reduce_ex__(self, protocol: Any) -> Any:
        return named_matrix, (np.asarray(self), self.names, self.origin)

    copy = _keeping_names(np.ndarray.copy)
    astype = _keeping_names(np.ndarray.astype)
    round = _keeping_names(np.ndarray.round)
    transpose = _keeping_names(np.ndarray.transpose)
    T = property(transpose)
    __copy__ = _keeping_names(np.ndarray.__copy__)
    __deepcopy__ = _keeping_names(np.ndarray.__deepcopy__)


def named_matrix(
    array: np.ndarray, names: Sequence[Any] | None, origin: RowOrigin | None = None
) -> NamedMatrix:
    """View an array as one with names."""
    named = array.view(NamedMatrix)
    named.names = None if names is None else list(names)
    named.origin = origin
    return named


def as_dissimilarities(D: Any) -> tuple[Sequence[Node], Floats, list[Caveat]]:
    """Return the objects' names and a symmetric matrix with a zero diagonal.

    The matrix may be the caller's own array, so it must never be written to.
    """
    if hasattr(D, "adjacency") or hasattr(D, "vs"):
        raise InputTypeError(
            "Expected dissimilarities, and got a graph. Turn it into those with "
            'dissimilarity_matrix, or give detect_communities an index such as "signal".'
        )
    if sparse.issparse(D):
        raise InputTypeError(
            "A dissimilarity matrix must be dense. If this is a graph's adjacency matrix, "
            "use detect_communities; otherwise call toarray()."
        )
    if is_frame(D) and not hasattr(D, "iloc"):
        D = _from_table(Frame.of(D))
    if hasattr(D, "iloc") and D.index.is_unique and _same_names(D.index, D.columns):
        D = D[list(D.index)]
    if isinstance(D, np.ndarray):
        check_memory(D.size, f"A matrix of shape {D.shape}", "Cluster a sample of the objects.")
    matrix = _as_floats(D, "dissimilarity matrix")
    if matrix.ndim == 1:
        matrix = square_from_condensed(matrix)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(
            f"A dissimilarity matrix must be square, got shape {matrix.shape}. "
            "For rows of features, use ecm or scipy.spatial.distance.pdist."
        )
    names = row_names(D, len(matrix))
    largest = _check_cells(matrix, names, "Dissimilarities")
    matrix, caveats = _symmetric(matrix, largest)
    diagonal = matrix.diagonal()
    if diagonal.max(initial=0) > _ROUNDING * largest:
        if diagonal.max() >= largest or (diagonal >= matrix.max(axis=1)).all():
            raise InputError(
                "The largest values lie on the diagonal, so this looks like a similarity matrix. "
                "Convert it first, for instance with 1 - S / S.max()."
            )
        message = "The diagonal of the dissimilarity matrix is not zero; it is read as zero."
        caveats.append(Caveat("diagonal", message))
    if diagonal.any():
        matrix = matrix.copy()
        np.fill_diagonal(matrix, 0)
    return names, matrix, caveats


def from_similarities(S: Any, nodes: Sequence[Node]) -> tuple[Floats, list[Caveat]]:
    """Turn what the caller's own index returned into dissimilarities."""
    if hasattr(S, "iloc") and _same_names(S.index, nodes) and _same_names(S.columns, nodes):
        S = S.loc[list(nodes), list(nodes)]
    matrix = _as_floats(S.toarray() if sparse.issparse(S) else S, "similarity matrix")
    if matrix.shape != (len(nodes), len(nodes)):
        raise InputError(
            f"The similarity function returned shape {matrix.shape} for {len(nodes)} nodes; "
            "it must return one row and one column for each node, in the graph's order."
        )
    largest = _check_cells(matrix, nodes, "Similarities")
    matrix, caveats = _symmetric(matrix, largest)
    matrix = 1 - matrix
    np.fill_diagonal(matrix, 0)
    if matrix.min(initial=0) < -_ROUNDING:
        raise InputError(
            f"The similarity function returned {1 - matrix.min():g}, but similarities must lie "
            "in [0, 1]. Divide them by the largest."
        )
    return np.maximum(matrix, 0, out=matrix), caveats


def as_features(X: Any) -> tuple[Sequence[Node], Floats]:
    """Return the objects' names and a finite objects × features array."""
    matrix = _as_floats(X, "feature matrix")
    if matrix.ndim != 2 or matrix.shape[1] == 0:
        raise InputError(f"Features must have one row for each object, got shape {matrix.shape}.")
    if not np.isfinite(matrix).all():
        row, column = np.argwhere(~np.isfinite(matrix))[0]
        raise InputError(
            f"Features must be finite; cell ({row}, {column}) is {matrix[row, column]}."
        )
    return row_names(X, len(matrix)), matrix


def _from_table(frame: Frame) -> Floats:
    """Read a table that has no index: its headings name the objects, after any first column."""
    columns = frame.columns[len(frame.columns) > len(frame.rows) :]
    cells = np.column_stack([column.numbers()[0] for column in columns] or [np.zeros((0, 0))])
    names = [column.name for column in columns]
    rows = frame.columns[0].values() if len(columns) < len(frame.columns) else frame.row_names()
    if _same_names(rows, names):
        cells = cells[[rows.index(name) for name in names]]
    return named_matrix(cells, names) if len(names) == len(cells) else cells


def _same_names(first: Any, second: Any) -> bool:
    return len(first) == len(second) and set(first) == set(second)


def _as_floats(values: Any, what: str) -> Floats:
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        cell = tuple(np.argwhere(values.mask)[0].tolist())
        raise InputError(f"A {what} needs every cell, but {cell} is masked. Use filled() first.")
    try:
        if np.iscomplexobj(values):
            raise TypeError("it holds complex numbers")
        return np.ascontiguousarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputTypeError(
            f"A {what} must hold real numbers in rows of equal length ({error})."
        ) from error


def row_names(table: Any, count: int) -> Sequence[Node]:
    """Give the names of a table's rows, or else their numbers."""
    if isinstance(table, NamedMatrix) and table.names is not None:
        return table.names
    if not hasattr(table, "iloc"):
        return range(count)
    if not table.index.is_unique:
        repeated = table.index[table.index.duplicated()][0]
        raise InputError(f"The name {repeated!r} is repeated; each row needs its own.")
    return table.index.tolist()


def square_from_condensed(vector: Floats) -> Floats:
    """Unfold the upper triangle, listed row by row."""
    size = (1 + math.isqrt(1 + 8 * len(vector))) // 2
    if not len(vector) or size * (size - 1) // 2 != len(vector):
        raise InputError(
            f"A condensed matrix has n(n - 1)/2 entries for n objects, got shape {vector.shape}."
        )
    check_memory(size * size, f"A matrix of {size:,} objects", "Cluster a sample of them.")
    return scipy.spatial.distance.squareform(vector, checks=False)


def _check_cells(matrix: Floats, names: Sequence[Node], what: str) -> float:
    """Refuse negative and non-finite cells, and return the largest."""
    largest = 0.0
    for rows in blocks(len(matrix), len(matrix)):
        block = matrix[rows]
        low, high = block.min(), block.max()
        if not (low >= 0 and high < math.inf):
            row, column = np.argwhere(~np.isfinite(block) | (block < 0))[0]
            raise InputError(
                f"{what} must be finite and at least zero, but cell "
                f"({names[rows.start + row]!r}, {names[column]!r}) is {block[row, column]}."
            )
        largest = max(largest, high)
    return largest


def _symmetric(matrix: Floats, largest: float) -> tuple[Floats, list[Caveat]]:
    tiles = list(blocks(len(matrix), 1, _TILE))
    gap = max(
        (
            np.abs(matrix[rows, columns] - matrix[columns, rows].T).max()
            for index, rows in enumerate(tiles)
            for columns in tiles[index:]
        ),
        default=0,
    )
    if gap <= 1e-14 * largest:
        return matrix, []
    averaged = matrix + matrix.T
    averaged /= 2
    message = f"The matrix is not symmetric (by up to {gap:.3g}); its two halves are averaged."
    return averaged, [Caveat("asymmetric", message)] if gap > _ROUNDING * largest else []
