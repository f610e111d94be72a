"""Columns of dates, which say when an edge was and are none of its ends."""

import re
from collections.abc import Collection, Sequence

from graphcredal.tables.delimited import is_number
from graphcredal.tables.end_columns import Sample, column_cells
from graphcredal.tables.headings import is_time, is_weight
from graphcredal.tables.weights import NO_WEIGHT

_MONTH = (
    r"(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sept?(?:ember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)\.?"
)
_DAY, _YEAR = r"\d\d?(?:st|nd|rd|th|\.)?", r"(?:1[5-9]|20)\d\d"
_COMPACT = re.compile(rf"{_YEAR}[01]\d[0-3]\d")
_CLOCK = re.compile(r"\d\d?:\d\d.*")
DATE = re.compile(
    r"(?i:(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? )?(?:"
    r"(?:\d{4}|\d\d?)(?P<mark>[-/.])\d\d?(?P=mark)\d{1,4}"
    rf"|{_DAY}[-/ ]?{_MONTH}[-/, ]{{0,2}}(?:\d\d){{1,2}}"
    rf"|{_MONTH}[-/ ](?:{_DAY}[-/, ]{{1,2}})?(?:\d\d){{1,2}}"
    rf"|{_DAY} (?:de )?[^\W\d_]{{3,10}}\.? (?:de )?{_YEAR}"
    rf"|{_YEAR}[-/ ]{_MONTH}[-/ ]{_DAY}"
    rf"|{_YEAR}[-/](?:0[1-9]|1[0-2])"
    r")(?:(?:T|,? ).*)?)"
)
_MOST_COLUMNS = 40


def are_dates(cells: Sequence[str], heading: str = "") -> bool:
    """Tell dates, a few of which may be unknown. 19500124 needs a heading that says so."""
    filled = [cell for cell in cells if cell not in NO_WEIGHT]
    is_called_so, allowed = is_time(heading), len(filled) // 10
    for cell in filled:
        # 1.2.3 is rather a version, or a section.
        is_date = len(cell) > 5 and DATE.fullmatch(cell)
        if not (is_date or (is_called_so and _COMPACT.fullmatch(cell))):
            allowed -= 1
            if allowed < 0:
                return False
    return bool(filled)


def date_columns(headings: Sequence[str], rows: Sample) -> dict[int, str]:
    """Call each column of dates ``date``, and one of clock times behind it ``time``.

    Where no two other columns could be the ends, the dates are occasions that people attend, and
    none is given. A table without headings has an empty text for each.
    """
    found: dict[int, str] = {}
    others = []
    for column, heading in enumerate(headings[:_MOST_COLUMNS] if len(headings) > 2 else ()):
        cells = column_cells(rows, column)
        is_index = column == 0 and heading in ("", "Unnamed: 0") and any(headings)
        if are_dates(cells, heading):
            found[column] = "date"
        elif column - 1 in found and all(map(_CLOCK.fullmatch, cells)):
            found[column] = "time"
        elif any(cells) and not (is_index or is_weight(heading)):
            others.append(all(map(is_number, filter(None, cells))))
    is_name_and_amount = others == [False, True]
    return {} if len(others) < 2 or is_name_and_amount else found


def has_dated_rows(rows: Sample) -> bool:
    """Tell equally long rows with dates beside two ends, below any title and header."""
    later = rows[len(rows) // 2 :]
    widths = set(map(len, later))
    return len(widths) == 1 and bool(date_columns([""] * widths.pop(), later))


def ends_beside(dates: Collection[int]) -> tuple[int, int]:
    """Take the first two columns that hold no dates."""
    first, second, *_ = (column for column in range(len(dates) + 2) if column not in dates)
    return first, second


def with_dates_named(headings: Sequence[str], rows: Sample) -> list[str]:
    """Give the headings by which the ends are chosen, in which all dates are called so."""
    dates = date_columns(headings, rows)
    return [dates.get(column, heading) for column, heading in enumerate(headings)]
