"""Delimited text with a row for each membership, or for each group."""

import re

from graphcredal.errors import InputError, holding_warnings
from graphcredal.io.readers.values import typed_column
from graphcredal.tables.delimited import (
    MOST_TITLE_ROWS,
    SPACES,
    Dialect,
    Head,
    Row,
    commented_headers,
    offset_of,
)
from graphcredal.tables.edge_layout import header_place
from graphcredal.tables.edge_table import EdgeTable, numbers_as_names
from graphcredal.tables.group_columns import Cells, grouped_table
from graphcredal.tables.headings import has_headings
from graphcredal.tables.options import ReadOptions


def read_group_table(text: str, options: ReadOptions) -> EdgeTable:
    """Parse the table whose columns `groups` or `member_lists` name."""
    head, header = _headed(text, options)
    rows = [
        row
        for row in head.rows_from(max(header.line, options.skip_rows) + 1)
        if row.fields != header.fields and not _is_comment(row, head, header)
    ]
    width = max((len(row.fields) for row in rows), default=0)
    headings = header.fields or numbers_as_names(width)
    if width > len(headings):
        headings, rows = _fitted(headings, rows, head)
    columns = [
        [row.fields[column] or None if column < len(row.fields) else None for row in rows]
        for column in range(len(headings))
    ]
    dialect = Dialect(head.delimiter, options.decimal, options.exact)
    cells = Cells(headings, columns, lambda row: f"line {rows[row].line}", typed_column, dialect)
    return grouped_table(cells, options)


def _headed(text: str, options: ReadOptions) -> tuple[Head, Row]:
    """Find the header, which has no fields if there is none, and the delimiter that splits it."""
    wanted = options.group_headings()
    if wanted and options.header is False:
        raise InputError(f"with header=False there is no column {wanted[0]!r}. Give its number.")
    faults = []
    # The separator within the cells may be more frequent than the one between them.
    for delimiter in [options.delimiter] if options.delimiter or not wanted else [None, *"\t,;| "]:
        try:
            head = Head.of(text, options._replace(delimiter=delimiter))
        except InputError as error:
            faults.append(error)
            continue
        if not wanted:
            with holding_warnings():
                place = header_place(head._replace(options=options._replace(columns=None)))
            if place is None and options.header is None:
                _check_first_row(head)
            return head, Row(0, []) if place is None else head.rows[place]
        comments = commented_headers(text, head.delimiter, offset_of(text, options.skip_rows))
        rows = [*head.rows[:MOST_TITLE_ROWS], *(Row(0, fields) for fields in comments[-1:])]
        # A title may be the same word as a heading.
        if found := [row for row in rows if has_headings(row.fields, wanted)]:
            return head, next((row for row in found if len(row.fields) > 1), found[0])
        first = max(head.rows[:3], key=lambda row: len(row.fields), default=Row(0, []))
        faults.append(
            InputError(
                f"there is no header with {', '.join(map(repr, wanted))}; the table starts with "
                f"{', '.join(first.fields) or 'nothing':.300}."
            )
        )
    raise faults[0]


def _check_first_row(head: Head) -> None:
    """Stop at a first row that may be a header in unknown words."""
    fields = head.rows[0].fields if len(head.rows) > 2 else []
    if fields and all(
        re.fullmatch(r"[^\d;|]+", cell) and head.text.count(cell) == 1 for cell in fields
    ):
        raise InputError(
            f"the names in the first row, {fields!r:.80}, occur nowhere else. Set header=True if "
            "it is a header, or header=False if it is not."
        )


def _is_comment(row: Row, head: Head, header: Row) -> bool:
    if row.fields == ["```"]:
        return True
    if not row.fields[0].startswith(("#", "%")) or head.options.comments is False:
        return False
    is_lone = len(row.fields) == 1 and len(header.fields) != 1
    if head.options.comments or is_lone or (header.fields and head.delimiter != SPACES):
        return bool(head.options.comments or is_lone)
    raise InputError(
        f"line {row.line} may be a comment, or a row of {row.fields[0]!r}. "
        "Set comments=True to skip such lines, or comments=False to keep them."
    )


def _fitted(headings: list[str], rows: list[Row], head: Head) -> tuple[list[str], list[Row]]:
    """Explain rows that are longer than the header, or refuse them."""
    long, last = [row for row in rows if len(row.fields) > len(headings)], len(headings) - 1
    # R writes no heading above its row names.
    if all(len(fields) == last + 2 and fields[0].isdecimal() for _, fields in rows):
        is_counted = len({fields[0] for _, fields in rows}) == len(rows)
        if is_counted and head.text.startswith('"'):
            return ["", *headings], rows
    lists = list(map(str, head.options.member_lists or ()))
    if lists and has_headings(headings[-1:], lists) and (2 * len(long) > len(rows) or not last):
        # The members run on to the end of the line.
        mark = ";" if head.delimiter == SPACES and last else head.delimiter
        return headings, [Row(line, [*f[:last], mark.join(f[last:])]) for line, f in rows]
    raise InputError(
        f"line {long[0].line}: there are {len(long[0].fields)} fields where {len(headings)} are "
        "expected. Put quotes around a cell that holds the delimiter."
    )
