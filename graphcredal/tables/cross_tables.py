"""Tables with a node for each row and each column: adjacency and incidence matrices."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any
from unicodedata import normalize

import numpy as np
from scipy import sparse

from graphcredal.errors import InputError, warn
from graphcredal.support.arrays import Floats
from graphcredal.tables.edge_table import EdgeTable, numbers_as_names
from graphcredal.tables.headings import plain

#: In a table of measurements, fewer of the cells than this are zero.
SPARSE_SHARE = 0.25
_TOTAL = re.compile("(grand)?totals?|sum|all")


def loose(name: Any) -> str:
    """Reduce a name to what is left of it after R has made a column's heading of it."""
    return re.sub(r"^x(?=\d)", "", plain(normalize("NFKC", str(name)))) or str(name)


def is_numbering(names: Sequence[Any]) -> bool:
    """Tell names that only count, from 0 or 1, such as pandas's and R's own."""
    numbers = [re.sub(r"^[VX]", "", str(name)) for name in names]
    return any(numbers == [str(n + start) for n in range(len(names))] for start in (0, 1))


def is_adjacency(cells: Floats) -> bool:
    """Tell a square of numbers from as many edges as it has columns."""
    size, diagonal = len(cells), cells.diagonal()
    if size < 3 or cells.shape != (size, size):
        return False
    is_level, is_symmetric = (diagonal == diagonal[0]).all(), np.array_equal(cells, cells.T)
    if size == 3:
        return bool(is_level and (is_symmetric or not diagonal[0]))
    return bool(size > 8 or is_level or is_symmetric or np.isin(cells, (0, 1)).all())


def cross_table(
    cells: sparse.coo_array,
    rows: list[Any] | None,
    columns: list[Any] | None,
    *,
    two_mode: bool = False,
) -> EdgeTable:
    """Give an edge for each cell. Unless `two_mode`, the names tell if there is one mode or two."""
    for side, names in (("row", rows), ("column", columns)):
        if names and len(set(map(str, names))) < len(names):
            repeated = Counter(map(str, names)).most_common(1)[0][0]
            raise InputError(f"the {side} name {repeated!r} is repeated; each needs its own.")
    cells, rows = _without_totals(cells, rows)
    turned, columns = _without_totals(cells.T, columns)
    cells = turned.T
    height, width = cells.shape
    unnamed = rows is None or columns is None
    rows, columns = rows or numbers_as_names(height), columns or numbers_as_names(width)
    ends = np.column_stack([cells.row, cells.col])
    table = EdgeTable([], ends, cells.data, weight_origin="the cells")
    if two_mode:
        return with_two_modes(table, rows, columns)
    places = {str(name): place for place, name in enumerate(rows)}
    shared = [str(name) in places for name in columns]
    if height == width and not all(shared) and (unnamed or _same_nodes(cells, rows, columns)):
        names = columns if is_numbering(rows) and not is_numbering(columns) else rows
        return replace(table, nodes=names).as_matrix_cells()
    if height != width and is_numbering(rows) and is_numbering(columns):
        shape = f"matrix has {height:,} rows and {width:,} columns"
        if abs(height - width) == 1:
            raise InputError(
                f'the {shape}. Has it lost one? For two kinds of node, set format="incidence".'
            )
        warn(f'The {shape}, which are taken as two kinds of node; format="incidence" confirms it.')
    elif any(shared):
        extra = [name for name, known in zip(columns, shared, strict=True) if not known]
        places |= {str(name): place for place, name in enumerate(extra, height)}
        ends[:, 1] = np.array([places[str(name)] for name in columns])[ends[:, 1]]
        if extra and height == width:
            warn(f"The matrix has a column {extra[0]!r} but no such row. Is a name misspelt?")
        elif extra and all(shared[:height]):
            warn(f"The matrix ends before the row of {extra[0]!r}. Is it cut short?")
        return replace(table, nodes=[*rows, *extra]).as_matrix_cells()
    return with_two_modes(table, rows, columns)


def two_modes_notice(matrix: Any = None) -> str:
    """Say how a matrix that is not square is read, and if it looks like a list of edges."""
    notice = "The matrix is not square, so its rows and columns are taken as two kinds of node."
    if isinstance(matrix, np.ndarray) and min(matrix.shape) in (2, 3) and matrix.max() > 1:
        return notice + " If it lists edges, make it a table with the columns source and target."
    return notice


def with_two_modes(table: EdgeTable, rows: list[Any], columns: list[Any]) -> EdgeTable:
    """Take each edge's first end among the `rows`, and its second among the `columns`."""
    if not set(map(str, rows)).isdisjoint(map(str, columns)):
        rows, columns = [f"row {name}" for name in rows], [f"column {name}" for name in columns]
    modes = [{"bipartite": 0}] * len(rows) + [{"bipartite": 1}] * len(columns)
    ends = table.ends + np.array([0, len(rows)])
    nodes = [*rows, *columns]
    return replace(table, nodes=nodes, ends=ends, node_data=modes, directed=False, mutual=True)


def _without_totals(
    cells: sparse.coo_array, rows: list[Any] | None
) -> tuple[sparse.coo_array, list[Any] | None]:
    """Drop a last row that is called a total, and is one."""
    if not rows or len(rows) < 3 or not _TOTAL.fullmatch(plain(str(rows[-1]))):
        return cells, rows
    above, last = cells.tocsr()[:-1], cells.tocsr()[[-1]].toarray()[0]
    if not np.allclose(last[last > 0], above.sum(axis=0)[last > 0]):
        return cells, rows
    warn(f"{rows[-1]!r} holds the sums of the matrix, and is no node.")
    return above.tocoo(), rows[:-1]


def _same_nodes(cells: sparse.coo_array, rows: list[Any], columns: list[Any]) -> bool:
    """Tell whether a square's rows and columns are the same nodes under other names."""
    alike = sum(loose(row) == loose(column) for row, column in zip(rows, columns, strict=True))
    if alike == len(rows):
        return True
    diagonal, is_symmetric = cells.diagonal(), not (cells.tocsr() != cells.T.tocsr()).nnz
    if is_numbering(rows) or is_numbering(columns):
        return is_symmetric or not diagonal.any()
    if is_symmetric and not diagonal.any():
        warn(
            "The matrix is symmetric, but its columns are not named as its rows; the rows' names "
            'are used. For two kinds of node, set format="incidence".'
        )
        return True
    return False
