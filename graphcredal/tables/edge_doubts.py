"""Warnings for an edge list that was read without error, and yet looks like something else."""

import re

import numpy as np

from graphcredal.errors import InputError, warn
from graphcredal.support.text import counted
from graphcredal.tables.delimited import CELL_ERRORS, Head, Row, is_number
from graphcredal.tables.edge_layout import Columns, could_be_shifted
from graphcredal.tables.edge_table import EdgeTable
from graphcredal.tables.end_columns import is_counting

_MARKS = CELL_ERRORS | {"-"}
_HANDFUL, _MANY_CELLS, _FEW_ROWS = 10, 1000, 5
# Years, dates such as 19991231, and the seconds to nanoseconds since 1970 of 1985 to 2065.
_TIMES = [(1800, 2100), (1.8e7, 2.1e7), *((4.7e8 * 1e3**k, 3e9 * 1e3**k) for k in range(4))]


def warn_of_misreading(table: EdgeTable, head: Head, columns: Columns) -> None:
    """Name the likelier reading, if there is one."""
    body = [row for row in head.rows if row.line >= columns.first_line]
    rows = [row.fields for row in body]
    if len(rows) < _FEW_ROWS - 1 or not len(table.ends):
        return
    if columns.weight is not None and not columns.labels and head.options.weight == "auto":
        _warn_of_times(table, columns.weight + 1)
    is_named = columns.labels and columns.weight is not None
    if is_named or not columns.is_guess or head.options.format:
        return
    remarks = set(re.findall(r"(?m)^# (\S+)$", head.text[:10_000]))
    if len(remarks & {fields[0] for fields in rows}) > 2:
        warn("Many comments name a node, as in LGL, which is not read. Save it as an edge list.")
    widths = [len(fields) for fields in rows]
    cells = len(table.ends) * max(widths)
    # The zeros of a matrix read as loops.
    has_loops = 4 * (table.ends[:, 0] == table.ends[:, 1]).sum() >= len(table.ends)
    is_handful = len(table.nodes) <= (_HANDFUL if cells >= _MANY_CELLS else 3)
    if max(widths) > 3 and (is_handful or has_loops):
        warn(
            f"Only {len(table.nodes)} nodes were found in {cells:,} cells. If this is a matrix, "
            'set format="matrix" or "incidence"; if the ends are elsewhere, set columns.'
        )
    elif min(widths) > 2 and len(table.ends) >= _FEW_ROWS and not np.ptp(table.ends, axis=0).all():
        node = table.nodes[table.ends[0, np.ptp(table.ends, axis=0).argmin()]]
        warn(
            f"The node {node!r} is in every row. If the ends are in other columns, set columns, "
            "as in columns=(1, 3)."
        )
    elif not columns.labels and _could_list_neighbours(rows, columns):
        warn(
            "Only the first two names of each row are read as nodes. If a row lists a node's "
            'neighbours, set format="adjlist"; format="edgelist" confirms this reading.'
        )
    elif columns.source == 0 and not columns.labels and _has_row_ids(body):
        warn(
            "The first column counts the rows, and the second and third share names. If those two "
            "are the ends, set columns=(2, 3); columns=(1, 2) confirms this reading."
        )
    elif columns.source == 0 and could_be_shifted(body) and _is_one_sided(table):
        warn(
            "No name in the first column comes again in the second, but the second and third share "
            "names. If those two are the ends, set columns=(2, 3)."
        )


def check_marks(table: EdgeTable) -> None:
    """Stop at nodes that are a spreadsheet's errors, and warn of one that marks an empty cell."""
    for mark in [node for node in table.nodes if node in _MARKS]:
        rows = np.flatnonzero((table.ends == table.nodes.index(mark)).any(axis=1))
        found = (
            f"{mark} stands for a node in {counted(len(rows), 'row')}, first in edge {rows[0] + 1}"
        )
        if mark in CELL_ERRORS:
            raise InputError(f"the error {found}. Correct those cells, or drop their rows.")
        warn(f"The mark {found}. If it means an empty cell, drop those rows.")


def _has_row_ids(body: list[Row]) -> bool:
    if len(body) < _FEW_ROWS or not could_be_shifted(body):
        return False
    return is_counting([row.fields[0] for row in body]) and not is_counting(
        [row.fields[1] for row in body[:-1]]
    )


def _is_one_sided(table: EdgeTable) -> bool:
    sources, targets = (np.bincount(side, minlength=len(table.nodes)) > 0 for side in table.ends.T)
    return 10 * (sources & targets).sum() <= sources.sum()


def _could_list_neighbours(rows: list[list[str]], columns: Columns) -> bool:
    nodes = {name for fields in rows for name in fields[:2]}
    thirds = sum(fields[2] in nodes for fields in rows if len(fields) > 2)
    if columns.weight is None and 2 * thirds > len(rows) and not is_number(rows[0][-1]):
        return True
    widths, firsts = set(map(len, rows)), {fields[0] for fields in rows}
    has_nodes = max(widths) > 3 or any(firsts.intersection(fields[2:]) for fields in rows)
    return len(firsts) == len(rows) and len(widths) > 1 and has_nodes


def _warn_of_times(table: EdgeTable, column: int) -> None:
    weights = np.zeros(1) if table.weights is None else table.weights
    least, most = weights.min(), weights.max()
    if least < most and any(low <= least and most <= high for low, high in _TIMES):
        warn(
            f"Column {column} is read as weights, but looks like times. Set weight=None to ignore "
            f"it, or weight='{column}' to confirm it."
        )
