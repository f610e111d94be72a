"""Which two columns draw on one set of names, as the ends of edges do."""

import re
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from graphcredal.errors import InputError, holding_warnings, warn
from graphcredal.support.text import in_words
from graphcredal.tables.dates import DATE, are_dates
from graphcredal.tables.end_columns import Sample, column_cells, guessed_ends
from graphcredal.tables.headings import is_measure, is_member, is_weight, plain
from graphcredal.tables.member_cells import list_separator
from graphcredal.tables.weights import NO_WEIGHT

_FEW_ROWS, _TOP_ROWS, _FEW_NAMES, _MANY_NAMES, _MOST_COLUMNS = 8, 100, 6, 20, 40
_MEASURED = re.compile(rf"[-+]?\d*+[.,]\d*[1-9]\d*+|-\d++|\d\d?:\d\d(?::\d\d)?|{DATE.pattern}")


class _Side(NamedTuple):
    """A column's cells, and the names among them."""

    cells: list[str]
    names: set[str]
    is_numeric: bool
    #: Whether the heading says that its numbers are times or amounts.
    is_called_amount: bool
    #: Whether that is so, or it holds fractions or dates.
    is_measured: bool

    @classmethod
    def of(cls, heading: str, cells: list[str]) -> "_Side":
        names = set(cells).difference(NO_WEIGHT)
        is_numeric = all(name[0] in "0123456789+-." and ";" not in name for name in names)
        is_called = is_numeric and (is_measure(heading) or is_weight(heading))
        has_fractions = is_numeric and 2 * sum(
            bool(_MEASURED.fullmatch(n[:50])) for n in names
        ) > len(names)
        return cls(
            cells, names, is_numeric, is_called, is_called or has_fractions or are_dates(cells)
        )

    def loops(self, other: "_Side") -> float:
        """Give the share of the rows in which both have the same cell."""
        return sum(map(str.__eq__, self.cells, other.cells)) / len(self.cells)

    def span(self) -> range:
        """Give the range of many whole numbers, and else an empty one."""
        if len(self.names) < _MANY_NAMES or not all(
            n.isdecimal() and len(n) < 19 for n in self.names
        ):
            return range(0)
        return range(min(map(int, self.names)), max(map(int, self.names)))

    def shares_names(self, other: "_Side") -> bool:
        """Tell whether both draw on one set of names, and seldom on the same name in a row."""
        if self.loops(other) > 0.5:
            return False
        if 2 * (shared := len(self.names & other.names)) >= max(len(self.names), len(other.names)):
            return True
        # A sample of a large graph repeats few names.
        first, second = self.span(), other.span()
        common = min(first.stop, second.stop) - max(first.start, second.start)
        return shared > 0 and 5 * common > 4 * max(len(first), len(second))


def likeliest_ends(headings: Sequence[str], first: Sample, spread: Sample) -> tuple[int, int]:
    """Choose the ends under unknown headings, from the `first` rows and some from further on."""
    with holding_warnings() as doubts:
        # A file that pandas or R wrote has its index first.
        later = [c for c, heading in enumerate(headings) if c and heading not in ("date", "time")]
        if len(headings) > 2 and headings[0] in ("", "Unnamed: 0"):
            guess = (later[0], later[1]) if len(later) > 1 else (1, 2)
        else:
            guess = guessed_ends(headings, first)
    with holding_warnings() as surer:
        ends = linked_ends(headings, [*first, *spread], guess)
    for doubt in surer or doubts:
        warn(doubt)
    _warn_of_dates(headings, first, ends)
    return ends


def _warn_of_dates(headings: Sequence[str], rows: Sample, ends: tuple[int, int]) -> None:
    """Warn of dates as an end, beside numbers that could be the other one."""
    dated = [end for end in ends if are_dates(column_cells(rows, end))]
    others = [c for c, name in enumerate(headings) if name and c not in dated]
    others = [column for column in others if not is_weight(headings[column])]
    if dated and len(others) > 1:
        warn(
            f"The dates under {headings[dated[0]]!r} are read as nodes. If the ends are elsewhere, "
            f"set columns={_named(headings, (others[0], others[1]))}; "
            f"columns={_named(headings, ends)} confirms this reading."
        )


def check_named_ends(headings: Sequence[str], rows: Sample, ends: tuple[int, int]) -> None:
    """Warn where headings name the ends, and yet another column of people tells of groups."""
    for column in (c for c, heading in enumerate(headings) if c not in ends and is_member(heading)):
        own, first, second = (_Side.of(headings[c], column_cells(rows, c)) for c in (column, *ends))
        wanted: str | list[str] = headings[column]
        if (
            len(own.names) == len(rows) >= _FEW_ROWS
            and own.shares_names(first)
            and own.shares_names(second)
        ):
            wanted = [headings[c] for c in (column, *ends)]
        elif first.shares_names(second) or not list_separator(own.cells):
            continue
        warn(
            f"The ends are read from {_named(headings, ends)}; columns={_named(headings, ends)} "
            f"confirms that. If each row is a group, set member_lists={wanted!r}."
        )
        return


def linked_ends(headings: Sequence[str], rows: Sample, ends: tuple[int, int]) -> tuple[int, int]:
    """Hold a guess at the ends against the cells; take or name two columns that fit better.

    A table without headings has an empty text for each.
    """
    if len(rows) < 2 or max(ends) >= min(len(headings), _MOST_COLUMNS):
        return ends
    first, second = (_Side.of(headings[end], column_cells(rows, end)) for end in ends)
    if not (first.is_called_amount or second.is_called_amount) and first.shares_names(second):
        return ends
    check_lists(headings, rows, ends)
    # Without headings, a third column is the weights.
    if len(rows) < _FEW_ROWS or not (any(headings) or len(headings) > 3):
        return ends
    sides = [_Side.of(h, column_cells(rows, c)) for c, h in enumerate(headings[:_MOST_COLUMNS])]
    _check_nominations(headings, sides, ends)
    # A number before a date is rather the id of that occasion.
    is_parted = first.is_numeric and second.is_numeric and "date" in headings[ends[0] : ends[1]]
    is_measured = first.is_measured or second.is_measured or is_parted
    is_wrong = is_measured and any(headings)
    least = max(_FEW_NAMES, 0 if is_measured else len(first.names | second.names) * 3 // 4)
    # Two counts beside two kinds of name are often equal, as the ends of an edge are not.
    most_loops = 0.5 if is_measured or (first.is_numeric and second.is_numeric) else 0.01
    usable = [c for c, side in enumerate(sides) if not side.is_measured and len(side.names) > 2]
    sizes = {
        (a, b): size
        for a, b in combinations(usable, 2)
        if (size := len(sides[a].names | sides[b].names)) >= least
        and {a, b} != set(ends)
        and sides[a].shares_names(sides[b])
        and (not sides[a].is_numeric or sides[a].loops(sides[b]) <= most_loops)
    }
    pairs = [pair for pair, size in sizes.items() if 4 * size >= 3 * max(sizes.values())]
    if not pairs:
        return ends
    chosen, *others = (_named(headings, pair) for pair in [ends, *pairs[:4]])
    if is_wrong and len(pairs) > 1:
        raise InputError(
            f"the columns {chosen} do not both hold names. Set columns to the two ends, such as "
            f"{in_words(others, 'or')}."
        )
    if is_wrong:
        warn(
            f"The ends are read from {others[0]}, which share their names. If they are the first "
            f"columns, set columns={chosen}."
        )
        return pairs[0]
    warn(
        f"The ends are read from the columns {chosen}, which share few names. If they are "
        f"elsewhere, set columns={in_words(others, 'or')}; columns={chosen} confirms this reading."
    )
    return ends


def check_lists(headings: Sequence[str], rows: Sample, ends: tuple[int, int]) -> None:
    """Name the option for a table with a row for each group."""
    first, second = (_Side.of(headings[end], column_cells(rows, end)) for end in ends)
    if not first.names.isdisjoint(second.names):
        return
    # Rows from further on may be pieces of a quoted cell.
    top = zip(rows[:_TOP_ROWS], first.cells, second.cells, strict=False)
    lacks_ends = any(any(row) and not (source and target) for row, source, target in top)
    has_key = any(10 * len(side.names) >= 9 * len(side.cells) for side in (first, second))
    for column in [*ends, *range(len(headings[:_MOST_COLUMNS]))] if has_key else ends:
        side = _Side.of(headings[column], column_cells(rows, column))
        if not side.is_numeric and (mark := list_separator(side.cells)):
            heading = headings[column] or column + 1
            said = f"column {heading!r} lists several names in a cell. If each row is a group"
            if any(headings) and (lacks_ends or (column in ends and mark in ";|")):
                raise InputError(
                    f"the {said}, set member_lists={heading!r}; if it is an edge, set columns."
                )
            warn(f"The {said}, set member_lists={heading!r}; if it is an edge, set columns.")
            return


def _check_nominations(headings: Sequence[str], sides: list[_Side], ends: tuple[int, int]) -> None:
    """Stop at a survey, whose rows name a respondent, and later several of the others."""
    key = sides[ends[0]]
    if len(key.names) < len(key.cells):
        return
    stems: dict[str, list[int]] = {}
    for column, side in enumerate(sides):
        heading = plain(headings[column])
        is_among = side.shares_names(key) or 10 * len(side.names & key.names) > 9 * len(side.names)
        if column != ends[0] and is_among and len(side.names) > 2 and re.search(r"\d", heading):
            stems.setdefault(re.sub(r"\d+", "", heading), []).append(column)
    for columns in stems.values():
        named = set().union(*(sides[column].names for column in columns))
        if len(columns) > 1 and ends[1] not in columns and 2 * len(named) >= len(key.names):
            own, others = headings[ends[0]], [headings[column] for column in columns]
            raise InputError(
                f"the columns {in_words(list(map(repr, others)))} name those under {own!r}. To "
                f"read each row as a group, set member_lists={[own, *others]!r}; for one edge a "
                f"row, set columns={(own, others[0])!r}."
            )


def _named(headings: Sequence[str], pair: tuple[int, int]) -> str:
    is_headed = all(headings[column] for column in pair)
    return repr(tuple(headings[column] if is_headed else column + 1 for column in pair))
