"""NumPy's ``.npy`` and SciPy's ``.npz``. Only the bytes that are there are read, and no pickle."""

import io
import math
from tokenize import TokenError
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.disk.archives import (
    check_size,
    naming_damage,
    opened_zip,
    read_member,
    sparse_prefix,
)
from graphcredal.disk.files import check_implied
from graphcredal.errors import InputError, warn
from graphcredal.tables.cross_tables import two_modes_notice, with_two_modes
from graphcredal.tables.edge_table import EdgeTable, numbers_as_names
from graphcredal.tables.options import ReadOptions
from graphcredal.tables.weights import are_weights, sign_hint

_NPY_DAMAGE = (ValueError, TypeError, OverflowError, SyntaxError, TokenError)
_NPZ_DAMAGE = (KeyError, ValueError, TypeError, OverflowError, ZeroDivisionError)
_PARTS = ("format", "shape", "data", "indices", "indptr", "row", "col", "coords", "offsets")


def read_npy(data: bytes, options: ReadOptions) -> EdgeTable:
    """Read a dense matrix, whose nodes are named from 0, or an array with the ends of each edge."""
    array = npy_array(data)
    if options.format in (None, "npy") and _lists_edges(array):
        return _edge_index(array.T if len(array) == 2 else array)
    return array_table(array, 0, options)


def _lists_edges(array: np.ndarray) -> bool:
    """Tell two rows or columns of whole numbers that draw on one set of nodes."""
    if array.ndim != 2 or min(array.shape) != 2 or array.size < 6 or array.dtype.kind not in "iu":
        return False
    sources, targets = array if len(array) == 2 else array.T
    is_linked = 2 * (sources == targets).sum() < len(sources) and np.isin(sources, targets).any()
    return bool(array.min() >= 0 and array.max() > 1 and is_linked)


def _edge_index(pairs: np.ndarray) -> EdgeTable:
    """Give an edge for each pair. PyTorch Geometric lists an undirected edge both ways."""
    names, ends = np.unique(pairs.ravel(), return_inverse=True)
    table = EdgeTable(list(map(str, names.tolist())), ends.reshape(-1, 2), np.ones(len(pairs)))
    halved = table.as_matrix_cells()
    return table if halved.directed else halved


def read_npz(data: bytes, options: ReadOptions) -> EdgeTable:
    """Read a sparse matrix; nodes are named from 0."""
    parts = {}
    with opened_zip(data) as archive:
        prefix = sparse_prefix(archive.namelist()) or ""
        entries = {part: archive.NameToInfo.get(f"{prefix}{part}.npy") for part in _PARTS}
        check_size(sum(entry.file_size for entry in entries.values() if entry), options.max_bytes)
        for part, entry in entries.items():
            if entry:
                kinds = {"format": "SU", "data": "biuf"}.get(part, "iu")
                parts[part] = npy_array(read_member(archive, entry.filename), kinds)
    with naming_damage("this .npz file holds no valid sparse matrix", _NPZ_DAMAGE):
        matrix = _assembled(parts)
    return array_table(matrix, 0, options)


def npy_array(data: bytes, kinds: str = "biuf") -> np.ndarray:
    """Read an array of some `kinds`; ``np.load`` would allocate whatever the header claims."""
    stream, npy = io.BytesIO(data), np.lib.format
    with naming_damage("this .npy file cannot be read", _NPY_DAMAGE):
        is_old = npy.read_magic(stream)[0] == 1
        read_header = npy.read_array_header_1_0 if is_old else npy.read_array_header_2_0
        shape, by_columns, dtype = read_header(stream)
        if dtype.hasobject:
            raise ValueError("it holds pickled objects, not real numbers; those are never loaded")
        if dtype.kind not in kinds:
            raise ValueError(f"it holds {dtype}, not real numbers")
        values = np.frombuffer(data, dtype, math.prod(shape), stream.tell())
        return values.reshape(shape, order="F" if by_columns else "C")


def array_table(matrix: Any, first: int, options: ReadOptions) -> EdgeTable:
    """Give an edge for each cell with a tie, between nodes that are numbered from `first`."""
    if matrix.ndim != 2:
        raise InputError(f"an adjacency matrix has two dimensions, got shape {matrix.shape}.")
    height, width = check_shape(matrix.shape)
    if sparse.issparse(matrix):
        cells = matrix.tocoo()
        rows, columns, values = cells.row, cells.col, cells.data
    else:
        values = matrix[matrix != 0]
        rows, columns = matrix.nonzero()
    with np.errstate(all="ignore"):
        weights = values.astype(float)
    if options.weight is not None and not (valid := are_weights(weights, options.signed)).all():
        wrong = valid.argmin()
        raise InputError(
            f"the cell ({rows[wrong] + first}, {columns[wrong] + first}) is {weights[wrong]}, not "
            f"a finite number of at least zero.{sign_hint(weights[wrong])}"
        )
    weights = weights if options.weight is not None else (weights != 0).astype(float)
    table = EdgeTable([], np.column_stack([rows, columns]), weights, weight_origin="the cells")
    if height == width and options.format != "incidence":
        table.nodes.extend(numbers_as_names(height, first))
        return table.as_matrix_cells()
    if options.format != "incidence":
        warn(two_modes_notice(matrix) + ' format="incidence" confirms this reading.')
    sides = numbers_as_names(height, first), numbers_as_names(width, first)
    return with_two_modes(table.without_zeros(), *sides)


def check_shape(shape: Any) -> tuple[int, int]:
    """Refuse a matrix with more nodes than a file may declare, on both sides together."""
    height, width = map(int, shape)
    check_implied(height if height == width else height + width, "nodes")
    return height, width


def compressed(kind: str, parts: tuple[np.ndarray, ...], shape: tuple[int, int]) -> Any:
    """Make a CSR, CSC or BSR array, and check its indices, which SciPy's loops would trust."""
    values, indices, starts = parts
    if indices.ndim != 1 or starts.ndim != 1 or (starts[1:] < starts[:-1]).any():
        raise ValueError("its indices are out of order")
    with np.errstate(all="ignore"):
        arrays = values.astype(float), indices.astype(np.int64), starts.astype(np.int64)
    matrix = getattr(sparse, f"{kind}_array")(arrays, shape=shape)
    matrix.check_format(full_check=True)
    return matrix


def _assembled(parts: dict[str, np.ndarray]) -> Any:
    kind = parts["format"].astype(str).item() if "format" in parts else "csr"
    shape = check_shape(parts["shape"])
    if kind in ("csr", "csc", "bsr"):
        return compressed(kind, (parts["data"], parts["indices"], parts["indptr"]), shape)
    values = parts["data"].astype(float)
    if kind == "dia":
        return sparse.dia_array((values, parts["offsets"].astype(np.int64)), shape=shape)
    places = parts["coords"] if "coords" in parts else (parts["row"], parts["col"])
    return sparse.coo_array((values, tuple(side.astype(np.int64) for side in places)), shape=shape)
