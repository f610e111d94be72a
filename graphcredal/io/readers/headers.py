"""Whether an edge list has a header, and where."""

import re

import numpy as np

from graphcredal.errors import InputError
from graphcredal.io.delimited import SPACES, Row, is_number
from graphcredal.io.readers.head import Head
from graphcredal.tables.edge_table import EdgeTable
from graphcredal.tables.end_columns import is_counting
from graphcredal.tables.headings import is_identifier, is_source, named_ends, plain

_SETTLE = "Set header=True if it is a header, or header=False if it is an edge."
_MOST_TITLE_ROWS = 20


def header_place(head: Head) -> int | None:
    """Find the header among the first rows; what lies above it is a title."""
    rows, options = head.rows, head.options
    if options.header is False:
        return None
    by_number = not options.columns or all(str(column).isdigit() for column in options.columns)
    wanted = None if by_number else list(map(str, options.columns or ()))
    for place, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        ends = named_ends(row.fields, wanted)
        if ends is None or any(map(is_number, row.fields)):
            continue
        if options.header or wanted:
            return place
        names, is_usual = {row.fields[column] for column in ends}, is_source(row.fields[ends[0]])
        others = [other.fields for other in rows if other.fields != row.fields]
        recurs = any(names & set(fields) for fields in others[place:])
        if recurs and place == 0 and is_usual:
            if len(row.fields) > 2:
                return place
            raise InputError(
                f"line {row.line} looks like a header, but it names nodes too. {_SETTLE}"
            )
        below = rows[place + 1].fields if place + 1 < len(rows) else row.fields
        edges_above = [r for r in rows[:place] if len(r.fields) == len(below)]
        if recurs:
            break
        if edges_above and not all(r.fields[0].startswith(("#", "%")) for r in edges_above):
            if head.delimiter == SPACES and not is_usual:
                break
            if any(
                set(r.fields[:2]) & set(fields) for r in edges_above for fields in others[place:]
            ):
                raise InputError(
                    f"line {row.line} looks like a header, below lines that look like edges. "
                    "Set skip_rows to drop those, or header=False to keep every line."
                )
        return place
    if rows and options.header:
        return 0
    # Lone cells above a header are a title, as in a spreadsheet.
    place = next((place for place, row in enumerate(rows) if len(row.fields) > 1), 0)
    return place if rows and _differs_in_kind(rows[place:]) else None


def _differs_in_kind(rows: list[Row]) -> bool:
    """Tell a first row of words above columns of numbers."""
    first, rest = rows[0].fields, [row.fields for row in rows[1:]]
    if rest and len(first) > 2 and first == ["", *map(str, range(len(first) - 1))]:
        # pandas numbers the columns that have no names.
        return True
    if not rest or len(first) < 2 or any(map(is_number, first)):
        return False
    if len(rest) > 1 and all(is_number(field) for fields in rest for field in fields[:2]):
        return True
    if (
        len(first) > 2
        and is_identifier(first[0])
        and len(rest) > 2
        and is_counting([f[0] for f in rest])
    ):
        return True
    for column, name in enumerate(first[:2]):
        if plain(name) == "weight" and all(len(f) > 1 and is_number(f[column]) for f in rest):
            return True
    if any(set(first[:2]) & set(fields[:2]) for fields in rest):
        return False
    has_letters = any(len(name) == 1 and name.isalpha() for fields in rest for name in fields[:2])
    if first[:2] in (["u", "v"], ["i", "j"]) and not has_letters:
        return True
    for column in range(2, min(len(first), 10)):
        cells = [fields[column] for fields in rest if len(fields) > column and fields[column]]
        if 2 * len(cells) > len(rest) and all(map(is_number, cells)):
            return True
    return False


def check_first_edge(table: EdgeTable) -> None:
    """Stop at a first row that may be a header in unknown words."""
    is_weighted = table.weights is not None and (table.weights[:1] != 1).any()
    if len(table.ends) < 3 or is_weighted or (table.ends[1:] < 2).any():
        return
    shapes = [re.sub(r"\d+", "0", name) for name in table.nodes[:1000]]
    like_other_names = any(len(shape) == 1 or shape in shapes[2:] for shape in shapes[:2])
    lone_pairs = (np.bincount(table.ends.ravel())[table.ends] == 1).all(axis=1).sum()
    if lone_pairs == 1 and table.ends[0, 1] == 1 and not like_other_names:
        raise InputError(
            f"the names in the first row, {table.nodes[:2]!r}, occur nowhere else. {_SETTLE}"
        )
