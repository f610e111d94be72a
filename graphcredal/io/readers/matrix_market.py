"""Matrix Market. SciPy's own parser can crash the process on a damaged file."""

import re
from dataclasses import replace

import numpy as np

from graphcredal.errors import InputError, warn
from graphcredal.io.readers.arrays import check_shape
from graphcredal.io.readers.edge_list import read_rows
from graphcredal.io.readers.values import check_entries, whole
from graphcredal.tables.cross_tables import two_modes_notice, with_two_modes
from graphcredal.tables.delimited import SPACES, Head, lines_of, parse_numbers, split_rows
from graphcredal.tables.edge_layout import Columns
from graphcredal.tables.edge_table import EdgeTable, numbers_as_names
from graphcredal.tables.options import ReadOptions

_COMMENTED_SIZE = re.compile(
    r"(?m)^%[ \t]*+([0-9]{1,18})[ \t]++([0-9]{1,18})[ \t]++([0-9]{1,18})\s"
)
_NO_BANNER = ["", "", "coordinate", "real", "general"]


def read_matrix_market(text: str, options: ReadOptions) -> EdgeTable:
    """Parse a matrix; nodes are named by their numbers, from 1. An oblong one has two modes."""
    first = text[:1000].lstrip().partition("\n")[0].lower()
    banner = first.split() if "matrixmarket" in first else _NO_BANNER
    lines = ("\n" if line.lstrip().startswith("%") else line for line in lines_of(text))
    rows = split_rows(lines, SPACES)
    size = next(rows, None)
    if len(banner) != 5 or size is None or banner[2] not in ("coordinate", "array"):
        raise InputError("the Matrix Market banner or its size line is missing or malformed.")
    if banner[3] == "complex" or banner[4] not in ("general", "symmetric"):
        raise InputError(f"a {banner[3]} {banner[4]} matrix is no adjacency matrix.")
    line, fields = size
    is_sparse, is_symmetric = banner[2] == "coordinate", banner[4] == "symmetric"
    commented = _COMMENTED_SIZE.search(text, 0, 10_000)
    if is_sparse and commented and (len(fields) != 3 or fields[0] != fields[1]):
        # Network Repository puts the sizes in a comment, with the entries first.
        sizes, below = list(commented.groups()), sum(1 for _ in rows)
        sizes = sizes[1:] + sizes[:1] if sizes[0] != sizes[1] else sizes
        if fields[2:] != [str(below)] or (sizes[0] == sizes[1] and int(sizes[2]) == below + 1):
            line, fields = line - 1, sizes
    if len(fields) != 2 + is_sparse or (is_symmetric and fields[0] != fields[1]):
        raise InputError(f"line {size.line}: {' '.join(fields):.80} is no size for this matrix.")
    height, width = check_shape(whole(size, line, 0) for size in fields[:2])
    if is_sparse:
        table = _listed(
            text, line, (height, width), whole(fields[2], line, 0, 1 << 62), options.signed
        )
    else:
        cells = [(row.line, field) for row in rows for field in row.fields]
        table = _dense(cells, height, width, is_symmetric, options.signed)
    if height != width:
        warn(two_modes_notice())
        return with_two_modes(table, numbers_as_names(height), numbers_as_names(width))
    table = replace(table, nodes=numbers_as_names(height))
    return replace(table, mutual=True) if is_symmetric else table.as_matrix_cells()


def _listed(text: str, skip: int, shape: tuple[int, int], count: int, signed: bool) -> EdgeTable:
    head = Head(text, SPACES, ReadOptions(signed=signed, decimal=".", comments=True), [], False)
    table = read_rows(head, Columns(0, 1, 2, None, skip + 1, None, [], False))
    check_entries(len(table.ends), count)
    numbers = np.array([whole(name, None, 1, max(shape)) - 1 for name in table.nodes], np.int64)
    ends = numbers[table.ends]
    if (ends >= shape).any():
        raise InputError(f"an entry lies outside the {shape[0]:,} × {shape[1]:,} matrix.")
    return replace(table, ends=ends).without_zeros()


def _dense(
    cells: list[tuple[int, str]], height: int, width: int, is_symmetric: bool, signed: bool
) -> EdgeTable:
    check_entries(len(cells), height * (height + 1) // 2 if is_symmetric else height * width)
    fields = [field for _, field in cells]
    values = parse_numbers(fields, lambda i: f"line {cells[i][0]}: the entry", signed)
    # The entries run down the columns.
    columns, rows = (
        np.triu_indices(height) if is_symmetric else np.divmod(np.arange(len(cells)), height or 1)
    )
    ends = np.column_stack([rows, columns])
    return EdgeTable([], ends, values, weight_origin="the cells").without_zeros()
