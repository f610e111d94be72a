"""Times as people write them: all numbers, or all dates."""

import math
import re
from collections.abc import Collection
from datetime import datetime
from decimal import Decimal
from numbers import Real
from typing import Any

from dateutil import parser

from graphcredal.errors import InputError
from graphcredal.support.arrays import is_missing

_YEAR_LAST = re.compile(r"(?<![\d:])(\d\d?)[-./ ]+(\d\d?)[-./ ]+\d{4}")
_REMEDY = "Write dates as 2024-03-31."


def may_be_time(value: Any) -> bool:
    """Tell a value that may be a time from an empty one, and from words such as ``in press``."""
    return not is_missing(value) and re.search(r"\d", str(value)) is not None


def as_numbers(values: Collection[Any]) -> dict[Any, Decimal] | None:
    """Give each value's number, unless one is none. Decimals, so that 0.3 starts its own window."""
    numbers = {}
    for value in values:
        if not isinstance(value, Real | Decimal | str):
            return None
        try:
            number = Decimal(str(value))
        except ArithmeticError:
            return None
        if not math.isfinite(number):
            return None
        numbers[value] = number
    return numbers


def as_dates(values: Collection[Any]) -> dict[Any, datetime]:
    """Give each value's date and time as written, whatever its time zone."""
    texts = {value: str(value).strip().removesuffix(".0") for value in values}
    is_day_first = _is_day_first(texts.values())
    return {value: _date(text, is_day_first) for value, text in texts.items()}


def _date(text: str, is_day_first: bool) -> datetime:
    if re.match(r"\d{4}-\d\d-\d\d", text):
        # The same result, fifty times as fast.
        try:
            return datetime.fromisoformat(text).replace(tzinfo=None)
        except ValueError:
            pass
    is_day_first = is_day_first and _YEAR_LAST.search(text) is not None
    try:
        date = parser.parse(text, default=datetime(4, 1, 1), ignoretz=True, dayfirst=is_day_first)
    except (ValueError, OverflowError):
        raise InputError(f"The time {text!r:.60} is no number and no date. {_REMEDY}") from None
    if f"{date.year:04}" not in text:
        raise InputError(
            f"The date {text!r:.60} has no year of four digits, so it could be read in several "
            f"ways. {_REMEDY}"
        )
    return date


def _is_day_first(texts: Collection[str]) -> bool:
    """Let the dates that can be read only one way, such as 31/03/2024, decide for all."""
    by_day = by_month = open_one = None
    for text in texts:
        if found := _YEAR_LAST.search(text):
            first, second = map(int, found.groups())
            if first > 12:
                by_day = text
            elif second > 12:
                by_month = text
            elif first != second:
                open_one = open_one or text
    if by_day and by_month:
        raise InputError(
            f"The date {by_day!r} has its day first, and {by_month!r} its month. {_REMEDY}"
        )
    if open_one and not (by_day or by_month):
        raise InputError(
            f"The date {open_one!r} could be read two ways, with the day or the month first, and "
            f"no other date tells which. {_REMEDY}"
        )
    return by_day is not None
