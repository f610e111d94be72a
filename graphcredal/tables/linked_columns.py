"""Which two columns draw on one set of names, as the ends of edges do."""

import re
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from graphcredal.errors import InputError, holding_warnings, warn
from graphcredal.support.text import in_words
from graphcredal.tables.delimited import DATE
from graphcredal.tables.end_columns import Sample, column_cells, guessed_ends
from graphcredal.tables.headings import is_measure, is_weight, plain
from graphcredal.tables.member_cells import list_separator
from graphcredal.tables.weights import NO_WEIGHT

_FEW_ROWS, _FEW_NAMES, _MANY_NAMES, _MOST_COLUMNS = 8, 6, 20, 40
_MEASURED = re.compile(rf"[-+]?\d*+[.,]\d*[1-9]\d*+|-\d++|\d\d?:\d\d(?::\d\d)?|{DATE.pattern}")


class _Side(NamedTuple):
    """A column's cells, and the names among them."""

    cells: list[str]
    names: set[str]
    #: Whether it holds times or amounts, by its heading or its cells.
    is_measured: bool

    @classmethod
    def of(cls, heading: str, cells: list[str]) -> "_Side":
        names = set(cells).difference(NO_WEIGHT)
        is_measured = 2 * sum(bool(_MEASURED.fullmatch(name[:50])) for name in names) > len(names)
        return cls(cells, names, is_measured or is_measure(heading) or is_weight(heading))

    def span(self) -> range:
        """Give the range of many whole numbers, and else an empty one."""
        if len(self.names) < _MANY_NAMES or not all(
            n.isdecimal() and len(n) < 19 for n in self.names
        ):
            return range(0)
        return range(min(map(int, self.names)), max(map(int, self.names)))

    def shares_names(self, other: "_Side") -> bool:
        """Tell whether both draw on one set of names, and seldom on the same name in a row."""
        if 2 * sum(map(str.__eq__, self.cells, other.cells)) > len(self.cells):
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
        is_indexed = len(headings) > 2 and headings[0] in ("", "Unnamed: 0")
        guess = (1, 2) if is_indexed else guessed_ends(headings, first)
    ends = linked_ends(headings, [*first, *spread], guess)
    for doubt in doubts if ends == guess else ():
        warn(doubt)
    return ends


def linked_ends(headings: Sequence[str], rows: Sample, ends: tuple[int, int]) -> tuple[int, int]:
    """Hold a guess at the ends against the cells; take or name two columns that fit better.

    A table without headings has an empty text for each.
    """
    if len(rows) < _FEW_ROWS or max(ends) >= min(len(headings), _MOST_COLUMNS):
        return ends
    sides = [_Side.of(h, column_cells(rows, c)) for c, h in enumerate(headings[:_MOST_COLUMNS])]
    first, second = (sides[end] for end in ends)
    is_named = not any(is_measure(headings[end]) for end in ends)
    if is_named and first.shares_names(second):
        return ends
    if any(headings):
        _check_lists(headings, sides, ends)
        _check_nominations(headings, sides, ends)
    is_wrong = any(headings) and (first.is_measured or second.is_measured)
    least = _FEW_NAMES if is_wrong else max(_FEW_NAMES, len(first.names | second.names) * 3 // 4)
    usable = [c for c, side in enumerate(sides) if not side.is_measured and len(side.names) > 2]
    sizes = {
        (a, b): size
        for a, b in combinations(usable, 2)
        if (size := len(sides[a].names | sides[b].names)) >= least
        and {a, b} != set(ends)
        and sides[a].shares_names(sides[b])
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


def _check_lists(headings: Sequence[str], sides: list[_Side], ends: tuple[int, int]) -> None:
    """Name the option for a table with a row for each group."""
    first, second = (sides[end] for end in ends)
    if not first.names.isdisjoint(second.names):
        return
    has_key = any(10 * len(side.names) >= 9 * len(side.cells) for side in (first, second))
    for column in [*ends, *range(len(sides))] if has_key else ends:
        if mark := list_separator(sides[column].cells):
            heading = headings[column]
            said = f"column {heading!r} lists several names in a cell. If each row is a group"
            if column in ends and mark in ";|":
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
