"""Adjacency and incidence matrices in delimited text, with or without names."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from graphcredal.errors import InputError
from graphcredal.tables.cross_tables import cross_table
from graphcredal.tables.delimited import SPACES, Head
from graphcredal.tables.edge_table import EdgeTable
from graphcredal.tables.matrix_layout import NO_TIE, TIE, find_layout
from graphcredal.tables.options import ReadOptions


def read_cross_table(text: str, options: ReadOptions) -> EdgeTable:
    """Parse a matrix, keeping only the cells with a tie."""
    head = Head.of(text, options)
    layout = find_layout(head)
    names, notes, lines, lengths, counts = [], [], [], [], []
    has_blanks = False
    columns: list[int] = []
    texts: list[str] = []
    for line, fields in head.matrix_rows(layout.first_line):
        notes.append({name: fields[c] for c, name in layout.word_columns if c < len(fields)})
        fields = layout.arranged(fields)
        if layout.has_row_names and not fields[0]:
            raise InputError(f"line {line}: the row has no name.")
        cells = fields[layout.has_row_names :]
        tied = [column for column, cell in enumerate(cells) if cell not in NO_TIE]
        has_blanks = has_blanks or "" in cells
        columns += tied
        texts += ["1" if cells[column] in TIE else cells[column] for column in tied]
        names.append(fields[0])
        lines.append(line)
        lengths.append(len(cells))
        counts.append(len(tied))
    if not lines:
        return EdgeTable([], np.zeros((0, 2), int), np.zeros(0))
    width = len(layout.columns) if layout.columns else max(lengths)
    # Where people leave cells empty, a row may end early.
    is_full = 2 * lengths.count(width) > len(lengths) and not has_blanks
    _check_lengths(lengths, lines, width, head.delimiter == SPACES or is_full)
    rows = np.repeat(np.arange(len(lines)), counts)

    def place(index: int) -> str:
        return f"line {lines[rows[index]]}: value {columns[index] + 1}"

    weights = head.numbers(texts, place)
    if not width:
        raise InputError("the matrix has no columns. If it is split wrongly, set delimiter.")
    matrix = sparse.coo_array((weights, (rows, np.array(columns, int))), (len(lines), width))
    matrix.eliminate_zeros()
    row_names, two_mode = names if layout.has_row_names else None, options.format == "incidence"
    table = cross_table(matrix, row_names, layout.columns, two_mode=two_mode)
    if not layout.word_columns or table.node_data:
        return table
    by_name = dict(zip(names, notes, strict=True))
    return replace(table, node_data=[by_name.get(node, {}) for node in table.nodes])


def _check_lengths(lengths: list[int], lines: list[int], width: int, is_strict: bool) -> None:
    """Refuse a long row, and if `is_strict` a short one that is no part of a triangle."""
    is_strict = is_strict and set(np.diff(lengths).tolist()) != {1}
    for length, line in zip(lengths, lines, strict=True):
        if length > width or (is_strict and length < width):
            raise InputError(f"line {line}: there are {length} values for {width} columns.")
