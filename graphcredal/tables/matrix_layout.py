"""Whether delimited text is a matrix, and where its names are."""

from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from graphcredal.support.arrays import Floats
from graphcredal.tables.cross_tables import SPARSE_SHARE, is_adjacency, is_numbering, loose
from graphcredal.tables.delimited import MOST_TITLE_ROWS, Head, is_number
from graphcredal.tables.headings import is_source, is_weight, named_ends

#: How people write a cell with no tie, and one with a tie.
NO_TIE = frozenset(["0", "0.0", "", "-", ".", "NA", "NaN", "nan", "FALSE", "False", "false"])
TIE = frozenset(["TRUE", "True", "true", "x", "X"])
# A mistyped cell or name should give an error, and not another reading.
_MOST = 0.8
_WIDE = 50


class Layout(NamedTuple):
    """The columns' names, whether the rows have names, and the first rows of cells."""

    columns: list[str] | None
    has_row_names: bool
    body: list[list[str]]
    first_line: int
    #: Whether the heading above the rows' names is empty or missing, as pandas and R leave it.
    has_blank_corner: bool = False
    #: The column of the rows' names, and the other columns of words, with their headings.
    name_column: int = 0
    word_columns: tuple[tuple[int, str], ...] = ()

    def arranged(self, fields: list[str]) -> list[str]:
        """Put a row's name first, and leave its other words out."""
        if not (self.name_column or self.word_columns):
            return fields
        moved = {self.name_column, *dict(self.word_columns)}
        name = "".join(fields[self.name_column : self.name_column + 1])
        return [name, *(field for column, field in enumerate(fields) if column not in moved)]


def find_layout(head: Head) -> Layout:
    """Place the names, taking it for granted that this is a matrix."""
    rows = [row.fields for row in head.rows]
    width, wanted = max(map(len, rows), default=0), head.options.header
    place = _first_full_row(rows, width)
    if not rows or (place and len(rows[0]) == 1 and _is_cell(rows[0][0])):
        return Layout(None, False, rows, head.options.skip_rows + 1)
    first, body = rows[place], rows[place + 1 :]
    firsts, width = [fields[0] for fields in body], max(map(len, rows[place:]))
    if not (_is_header(first, body, width) if wanted is None else wanted):
        is_named = _share_of_cells([first[0], *firsts]) < 0.5
        return Layout(None, is_named, rows[place:], head.rows[place].line)
    line, lacks_corner = head.rows[place].line + 1, len(first) < width
    full = first
    if lacks_corner:
        full = ["", *first] if _share_of_cells(firsts) < 0.5 else [*first, ""]
    if len(full) == width and (layout := _with_word_columns(full, body, line)):
        return layout
    if lacks_corner or not first[0]:
        return Layout(first[not lacks_corner :], True, body, line, True)
    is_square = len(body) == width if head.is_whole else len(body) < width
    are_ids = len(set(firsts)) == len(firsts) and (not is_square or _echoes(firsts, first))
    is_named = _share_of_cells(firsts) < 0.5 or are_ids
    return Layout(first[is_named:], is_named, body, line)


def _with_word_columns(header: list[str], body: list[list[str]], line: int) -> Layout | None:
    """Place a square whose names are not in the first column, or which has notes beside it."""
    cells = [list(filter(None, column)) for column in zip_longest(*body)]
    words = [c for c, column in enumerate(cells) if column and _share_of_cells(column) < 0.5]
    names = next((c for c in words if len(cells[c]) > 2 and _echoes(cells[c], header)), None)
    if names is None or words == [0]:
        return None
    headed = {loose(name) for name in cells[names]}
    notes = tuple((c, header[c]) for c in words if c != names and loose(header[c]) not in headed)
    layout = Layout(None, True, [], line, True, names, notes)
    return layout._replace(
        columns=layout.arranged(header)[1:], body=list(map(layout.arranged, body))
    )


def is_matrix(head: Head) -> bool:
    """Tell a matrix from an edge list."""
    layout = find_layout(head)
    names, firsts = layout.columns or [], [fields[0] for fields in layout.body]
    rows = [fields[layout.has_row_names :] for fields in layout.body]
    share = _share_of_cells([cell for fields in rows for cell in fields])
    if len(rows) < 2 or share < _MOST:
        return False
    if layout.has_row_names and _echoes(firsts, names):
        return True
    if share < 1 or _names_ends(head.rows[0].fields) or _names_ends(names):
        return False
    if len(names) <= 8 and any(map(is_weight, names)):
        return False
    lengths, width = list(map(len, rows)), max(len(names), *map(len, rows))
    if not names and len(set(lengths)) > 1:
        is_triangle = lengths == list(range(1, len(rows) + 1)) and len(rows) > 3
        return is_triangle and len({fields[-1] for fields in rows}) == 1
    cells = _as_numbers(rows, width)
    if is_adjacency(cells) if head.is_whole else width >= max(len(rows), _WIDE):
        return True
    if any(map(is_weight, names)) or (layout.has_row_names and len(set(firsts)) < len(firsts)):
        return False
    has_words = layout.has_row_names and _share_of_cells(firsts) < 0.5
    if np.isin(cells, (0, 1)).all():
        return width >= 4 - bool(names) - has_words
    is_sparse = (cells == 0).mean() >= SPARSE_SHARE
    evidence = has_words + layout.has_blank_corner + is_sparse + (width > 8)
    return bool(names and layout.has_row_names and width > 2 and evidence > 1)


def _names_ends(fields: list[str]) -> bool:
    # Among many nodes, two may well be called Child1 and Child2.
    ends = named_ends(fields)
    return bool(ends and (is_source(fields[ends[0]]) or max(ends) < 3))


def _is_cell(field: str) -> bool:
    return field in NO_TIE or field in TIE or is_number(field)


def _share_of_cells(fields: list[str]) -> float:
    return sum(map(_is_cell, fields)) / max(len(fields), 1)


def _first_full_row(rows: list[list[str]], width: int) -> int:
    """Pass over a title: rows that are short, or that have words below them."""
    for place, fields in enumerate(rows[:MOST_TITLE_ROWS]):
        below = rows[place + 1][1:] if place + 1 < len(rows) else []
        usual = max(map(len, rows[place + 1 :]), default=width)
        if len(fields) >= max(usual - 1, 2) and (not below or _share_of_cells(below) > 0.5):
            return place
    return 0


def _is_header(first: list[str], body: list[list[str]], width: int) -> bool:
    if _share_of_cells(first[1:]) < 0.5:
        return True
    if len(set(first)) < len(first) - 1 or not body:
        return False
    # Names that are numbers show by the corner, and by coming again down the first column.
    firsts = [fields[0] for fields in body]
    if not first[0]:
        return len(set(first)) == len(first) and all(firsts)
    if len(first) == width - 1:
        return first[: len(firsts)] == firsts[: len(first)] and len(set(firsts)) > 1
    if first[1 : len(firsts) + 1] != firsts:
        return not _is_cell(first[0]) and _share_of_cells(firsts) == 1
    is_binary = all(cell in ("0", "1") for fields in body for cell in fields[1:])
    return not _is_cell(first[0]) or (is_binary and is_numbering(firsts) and len(firsts) > 2)


def _echoes(firsts: list[str], names: list[str]) -> bool:
    """Tell whether the rows are named as the columns are."""
    rows, columns = set(map(loose, firsts)), set(map(loose, names))
    is_counted = is_numbering(firsts) and len(names) < 4 and len(firsts) != len(names)
    return len(rows) > 1 and len(rows & columns) >= _MOST * len(rows) and not is_counted


def _as_numbers(rows: list[list[str]], width: int) -> Floats:
    """Read the cells roughly, which is enough to tell their shape."""
    numbers = dict.fromkeys(NO_TIE, 0.0) | dict.fromkeys(TIE, 1.0)
    for cell in {cell for fields in rows for cell in fields} - numbers.keys():
        try:
            numbers[cell] = float(cell.replace(",", "."))
        except ValueError:
            numbers[cell] = len(numbers)
    cells = np.zeros((len(rows), width))
    for place, fields in enumerate(rows):
        cells[place, : len(fields)] = [numbers[cell] for cell in fields]
    return cells
