"""Where an edge list has its header and its rows, and which columns hold the ends and weights."""

import math
import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from graphcredal.errors import InputError, holding_warnings, warn
from graphcredal.tables.dates import DATE, are_dates, date_columns, ends_beside, with_dates_named
from graphcredal.tables.delimited import (
    MOST_TITLE_ROWS,
    SPACES,
    Head,
    Row,
    commented_headers,
    is_number,
    offset_of,
)
from graphcredal.tables.edge_table import EdgeTable
from graphcredal.tables.end_columns import (
    are_alike,
    asked_ends,
    column_cells,
    is_counting,
    paired_ends,
)
from graphcredal.tables.headings import (
    is_group,
    is_identifier,
    is_member,
    is_source,
    is_time,
    named_ends,
    plain,
    weight_column,
)
from graphcredal.tables.linked_columns import (
    check_lists,
    check_named_ends,
    likeliest_ends,
    linked_ends,
)
from graphcredal.tables.shapes import tie_column
from graphcredal.tables.weights import NO_WEIGHT

_SETTLE = "Set header=True if it is a header, or header=False if it is an edge."


class Columns(NamedTuple):
    """Column numbers, the most fields that a row may have, and the first line of data."""

    source: int
    target: int
    weight: int | None
    width: int | None
    first_line: int
    header: list[str] | None
    #: A heading for each column, from the header or a comment; empty if there is neither.
    labels: list[str]
    #: Whether the ends are only a guess, which no heading or option confirms.
    is_guess: bool
    #: A column of 0 and 1 that holds the ties, if the rows turn out to list every pair.
    tie: int | None = None
    #: Names for the columns of dates, where there are no headings.
    dates: tuple[tuple[int, str], ...] = ()

    def extras(self) -> dict[str, int]:
        """Give the other columns that have a heading, or dates."""
        used = (self.source, self.target, self.weight)
        named = self.dates or enumerate(self.labels)
        return {name: c for c, name in named if name and c not in used}


def find_columns(head: Head) -> Columns:
    """Study the first rows."""
    options, place = head.options, header_place(head)
    if place is None and _starts_with_sizes(head):
        names, first_line, body = None, head.rows[0].line + 1, head.rows[1:]
    elif place is None:
        names, first_line, body = None, options.skip_rows + 1, head.rows
    else:
        names, first_line = head.rows[place].fields, head.rows[place].line + 1
        body = head.rows[place + 1 :]
    body = [row for row in body if not row.fields[0].startswith(("#", "%"))] or body
    usual = Counter(len(row.fields) for row in body).most_common(1)[0][0] if body else 2
    labels = names or _commented_header(head)
    # R writes no heading above its row names.
    if names and usual == len(names) + 1 and _are_row_names(body, head.text):
        labels = ["", *names]
    sample = [row.fields for row in body]
    undated = with_dates_named(labels, sample)
    ends = asked_ends(labels, options.columns) if options.columns else paired_ends(undated, sample)
    is_guess = ends is None
    if labels and not ends and labels[0] == "" and len(labels) > 2:
        ends = 1, 2
    if is_guess and not labels and options.header is None and _may_be_header(sample):
        # Only its refusal is wanted, which names a column by the word above it.
        with holding_warnings():
            check_lists(sample[0], sample[1:], (0, 1))
    if not (labels and (ends or len(labels) == usual)):
        return _unnamed(head, body, usual, ends)._replace(first_line=first_line, header=names)
    if is_guess or ends is None:
        ends = likeliest_ends(undated, sample, list(head.spread_rows()) if usual > 2 else [])
    elif not options.columns:
        check_named_ends(labels, sample, ends)
    numeric = [c for c in range(len(labels)) if _is_numeric(_cells(body, c))]
    tie = tie_column(labels, ends, numeric, sample) if options.weight == "auto" else None
    weight = weight_column(labels, ends, numeric if tie is None else (), options.weight)
    # Only a true header fixes the width; a comment may name fewer columns than there are.
    width = len(labels) if names and (usual <= len(labels) or head.delimiter == SPACES) else None
    return Columns(*ends, weight, width, first_line, names, labels, is_guess, tie)


def header_place(head: Head) -> int | None:
    """Find the header among the first rows; what lies above it is a title."""
    rows, options = head.rows, head.options
    if options.header is False:
        return None
    by_number = not options.columns or all(str(column).isdigit() for column in options.columns)
    wanted = None if by_number else list(map(str, options.columns or ()))
    for place, row in enumerate(rows[:MOST_TITLE_ROWS]):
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
    if (named := _names_kinds(head)) is not None:
        return named
    # Lone cells above a header are a title, as in a spreadsheet.
    place = next((place for place, row in enumerate(rows) if len(row.fields) > 1), 0)
    return place if rows and _differs_in_kind(rows[place:]) else None


def _names_kinds(head: Head) -> int | None:
    """Find a header such as ``person,committee``, whose words are no nodes anywhere below."""
    rows, edge = (
        head.rows,
        r'\s"' if head.delimiter == SPACES else rf'\n"{re.escape(head.delimiter)}',
    )
    for place, (line, fields) in enumerate(rows[: min(MOST_TITLE_ROWS, len(rows) - 1)]):
        words = [field for field in fields if is_member(field) or is_group(field)]
        if len(words) > 1 and not any(map(is_number, fields)):
            start = offset_of(head.text, line)
            cells = (
                rf"{word}(?<![^{edge}]{word})(?![^{edge}])" for word in map(re.escape, words[:2])
            )
            return None if any(re.compile(c).search(head.text, start) for c in cells) else place
        if len(fields) == len(rows[-1].fields):
            break
    return None


def _may_be_header(rows: list[list[str]]) -> bool:
    """Tell a first row of plain words, none of which is a name in any later cell."""
    if len(rows) < 3 or len(rows[0]) < 2 or any(re.search(r"^$|[\d;|]", word) for word in rows[0]):
        return False
    names = (name for row in rows[1:] for cell in row for name in re.split("[;|]", cell))
    return set(rows[0][:2]).isdisjoint(map(str.strip, names))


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
    if len(first) > 2 and set(first).isdisjoint(
        field for fields in rest for field in fields if field
    ):
        for column, name in enumerate(first[:10]):
            is_word = name not in NO_WEIGHT and not DATE.fullmatch(name)
            cells = column_cells(rest, column)
            if is_word and (are_dates(cells) or (is_time(name) and _is_numeric(cells))):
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


def _unnamed(head: Head, body: list[Row], usual: int, ends: tuple[int, int] | None) -> Columns:
    """Place the columns of a list whose headings, if it has any, are of no use."""
    asked, is_guess = head.options.weight, ends is None
    dates = date_columns([""] * usual, [row.fields for row in body])
    if ends is None and ends_beside(dates) != (0, 1):
        ends, is_guess = ends_beside(dates), False
    if ends is None and usual > 2 and _starts_with_times(body):
        warn(
            "The first column looks like times, so the edges are read from columns 2 and 3. "
            "If that is wrong, set columns=(1, 2)."
        )
        ends, is_guess = (1, 2), False
    if ends is None:
        spread = head.spread_rows() if usual > 3 else ()
        linked_ends([""] * usual, [*(row.fields for row in body), *spread], (0, 1))
    ends = ends or (0, 1)
    weight: int | None = max(ends) + 1
    if ends == (0, 2) and usual > 3 and set(_cells(body, 3)) == set(_cells(body, 1)):
        # Each end has its layer behind it.
        weight = 4
    cells = _cells(body, max(ends) + 1)
    # Between spaces, a word in that place may be the rest of a name.
    is_clear = head.delimiter != SPACES or _is_numeric(_cells(body, ends[1]))
    is_words = bool(cells) and usual > max(ends) + 1 and not any(map(_is_weight, cells))
    if asked is None or (is_words and (is_clear or not is_guess or DATE.fullmatch(cells[0]))):
        weight = None
    if asked not in ("auto", None):
        if not re.fullmatch(r"[1-9][0-9]{0,3}", asked) or not _cells(body, int(asked) - 1):
            raise InputError(f"there is no header with the column {asked!r}.")
        weight = int(asked) - 1
    # A row that is too long may have a name with the delimiter in it.
    is_safe = head.delimiter == "\t" or _is_numeric(_cells(body, 0) + _cells(body, 1))
    is_free = head.delimiter == SPACES or (
        is_safe and usual > 3 and (is_words or head.delimiter == "\t")
    )
    width, repeats = None if is_free else max(usual, 3), len(set(dates.values())) < len(dates)
    named = tuple((c, f"{name} {c + 1}" if repeats else name) for c, name in dates.items())
    return Columns(*ends, weight, width, 0, None, [], is_guess, dates=named)


def _cells(rows: list[Row], column: int) -> list[str]:
    return [row.fields[column] for row in rows if len(row.fields) > column and row.fields[column]]


def _is_numeric(cells: list[str]) -> bool:
    return bool(cells) and all(map(is_number, cells)) and not are_dates(cells)


def _is_weight(cell: str) -> bool:
    return cell.startswith("{") or (is_number(cell) and not DATE.fullmatch(cell))


def _are_row_names(body: list[Row], text: str) -> bool:
    numbers = _cells(body, 0)
    is_counted = all(map(str.isdigit, numbers)) and len(set(numbers)) == len(body) > 1
    # A filtered frame keeps its old numbers, in quotes. A list of neighbours has neither.
    return is_counted and (numbers[:3] == ["1", "2", "3"] or text.startswith('"'))


def _starts_with_sizes(head: Head) -> bool:
    """Tell a first line such as ``nodes edges``, or ``nodes nodes edges``, and warn of it."""
    rows = [row.fields for row in head.rows]
    if head.options.header is False or len(rows) < 4 or len(rows[0]) not in (2, 3):
        return False
    numbers = [field for fields in rows[1:] for field in fields[:2]]
    if not all(re.fullmatch(r"[0-9]{1,18}", field) for field in rows[0] + numbers):
        return False
    *sizes, count = map(int, rows[0])
    if len(set(sizes)) > 1 or max(map(int, numbers)) > sizes[0]:
        return False
    # Counting rows is slow, and lines give a bound.
    if not count <= head.text.count("\n") <= 2 * count + 1000:
        return False
    if count != sum(1 for _ in head.data_rows()) - 1:
        return False
    said = f"Line {head.rows[0].line} looks like the numbers of nodes and edges"
    if len(sizes) == 1 and count <= sizes[0] and len(rows[1]) == 2:
        warn(f"{said}, but is read as an edge. To drop it, set skip_rows={head.rows[0].line}.")
        return False
    warn(f"{said}, and is skipped. If it is an edge, set header=False.")
    return True


def could_be_shifted(body: list[Row]) -> bool:
    """Tell whether the second and third columns hold the same kind of name, never twice a row."""
    sources, targets = _cells(body, 1), _cells(body, 2)
    return len(targets) == len(body) and are_alike(sources, targets)


def _starts_with_times(body: list[Row]) -> bool:
    """Tell times before two columns of nodes, as in lists of contacts."""
    if not could_be_shifted(body):
        return False
    times, sources, targets = (_cells(body, column) for column in range(3))
    if not all(re.fullmatch(r"[0-9]{1,19}", time) for time in times) or len(set(times)) < 2:
        return False
    values = list(map(int, times))
    step = math.gcd(*(value - values[0] for value in values))
    ticks = values == sorted(values) and step >= 5 and len(set(values)) > 2
    is_apart = 10 * len(set(times) & {*sources, *targets}) <= len(set(times))
    is_clock = min(values) > 5e8 and max(map(len, sources + targets)) < len(times[0])
    return is_apart and (ticks or is_clock)


def _commented_header(head: Head) -> list[str]:
    """Read a header such as SNAP's ``# FromNodeId ToNodeId`` from the leading comments."""
    start = offset_of(head.text, head.options.skip_rows)
    comments = commented_headers(head.text, head.delimiter, start)
    return next((fields for fields in comments[::-1] if named_ends(fields) == (0, 1)), [])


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
