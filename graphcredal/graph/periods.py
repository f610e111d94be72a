"""Windows of time: their names, and which of them hold each time."""

import re
from collections.abc import Callable, Collection
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from graphcredal.errors import InputError
from graphcredal.graph.times import as_dates, as_numbers

MOST_SNAPSHOTS = 1000
_SPAN = re.compile(r"(\d*) *(y|m|w|d|h|(?:year|month|week|day|hour)s?)", re.IGNORECASE)


class Clock(NamedTuple):
    """Whole units of the calendar: the number of a date's unit, and how such a number reads."""

    tick: Callable[[datetime], int]
    name: Callable[[int], str]


def _day(tick: int) -> str:
    return date.fromordinal(min(tick, date.max.toordinal())).isoformat()


_CLOCKS = {
    "y": Clock(lambda at: at.year, str),
    "m": Clock(lambda at: 12 * at.year + at.month - 1, lambda n: f"{n // 12}-{n % 12 + 1:02}"),
    "d": Clock(datetime.toordinal, _day),
    "h": Clock(lambda at: 24 * at.toordinal() + at.hour, lambda n: f"{_day(n // 24)} {n % 24:02}h"),
}
#: A unit's length in the ticks of each clock that can count it, the coarsest first.
_TICKS = {
    "y": {"y": 1, "m": 12},
    "m": {"m": 1},
    "w": {"d": 7, "h": 168},
    "d": {"d": 1, "h": 24},
    "h": {"h": 1},
}


class Span(NamedTuple):
    """A length of time: a plain number, or a number of the calendar's `unit`."""

    length: Decimal
    unit: str | None

    @classmethod
    def of(cls, name: str, given: Any) -> "Span":
        """Read ``5``, ``"5"``, ``"10y"`` or ``"2 weeks"``."""
        span = None
        if found := _SPAN.fullmatch(str(given).strip()):
            span = cls(Decimal(found[1] or 1), found[2][0].lower())
        elif numbers := as_numbers([str(given)]):
            span = cls(numbers[str(given)], None)
        if span is None or not 1e-9 <= span.length < 1e18:
            raise InputError(
                f"{name} must be a number above 0, or for dates a text such as '10y', '3m', '2w', "
                f"'1d' or '6h'; got {given!r:.60}."
            )
        return span


def periods_of(
    values: Collection[Any], window: Any, step: Any
) -> tuple[list[str], dict[Any, range]]:
    """Name the windows in order, and give each value the numbers of those that hold it."""
    if window is None:
        if step is not None:
            raise InputError("step needs a window. Give one, or leave step out.")
        return _one_for_each(values)
    width = Span.of("window", window)
    stride = width if step is None else Span.of("step", step)
    if width.unit is None and stride.unit is None:
        return _by_numbers(values, width.length, stride.length)
    units = [_TICKS.get(span.unit or "", {}) for span in (width, stride)]
    unit = next((unit for unit in units[0] if unit in units[1]), None)
    if unit is None:
        raise InputError(
            f"window={window!r} and step={step!r} do not go together. Give both in years and "
            "months, both in weeks, days and hours, or both as numbers."
        )
    clock = _CLOCKS[unit]
    ticks = {value: clock.tick(at) for value, at in _dates(values, window).items()}
    size, shift = int(width.length) * units[0][unit], int(stride.length) * units[1][unit]
    return _windows(ticks, size, shift, clock.name, 1)


def _dates(values: Collection[Any], window: Any) -> dict[Any, datetime]:
    """Read dates, of which 1999 and 19991231 are the only ones that are numbers too."""
    for number in (as_numbers(values) or {}).values():
        if not re.fullmatch(r"\d{4}|\d{8}", _plain(number)):
            raise InputError(
                f"window={window!r} is for dates, and these times are numbers, such as "
                f"{_plain(number)}. Give a number, such as 86400 for a day in seconds."
            )
    return as_dates(values)


def _by_numbers(
    values: Collection[Any], size: Decimal, shift: Decimal
) -> tuple[list[str], dict[Any, range]]:
    numbers = as_numbers(values)
    if numbers is None:
        # This refuses those that are no dates either.
        example = next(iter(as_dates([value for value in values if as_numbers([value]) is None])))
        raise InputError(
            f"The times include dates, such as {str(example)!r}, so the window needs a unit: "
            f"'{_plain(size)}y', or m, w, d or h for months, weeks, days or hours."
        )
    is_whole = all(own == own.to_integral() for own in (size, shift, *numbers.values()))
    return _windows(numbers, size, shift, _plain, int(is_whole))


def _windows(
    ticks: dict[Any, Any], size: Any, shift: Any, name: Callable[[Any], str], grain: int
) -> tuple[list[str], dict[Any, range]]:
    """Lay windows from the first tick on, until one holds the last. A tick is `grain` long."""
    first, last = min(ticks.values()), max(ticks.values())

    def windows_past(tick: Any) -> int:
        """Count the windows that have ended by then."""
        return 0 if tick - first < size else int((tick - first - size) / shift) + 1

    count = windows_past(last) + 1
    _check_count(count, name(first), name(last), "a larger window or step")
    names = []
    for start in (first + number * shift for number in range(count)):
        ends = name(start), name(start + size - grain)
        names.append(ends[0] if size == grain else "–".join(ends))
    return names, {
        value: range(windows_past(tick), min(int((tick - first) / shift) + 1, count))
        for value, tick in ticks.items()
    }


def _one_for_each(values: Collection[Any]) -> tuple[list[str], dict[Any, range]]:
    times: dict[Any, Any] = as_numbers(values) or as_dates(values)
    places = {time: place for place, time in enumerate(sorted(set(times.values())))}
    names = [
        _plain(time) if isinstance(time, Decimal) else str(time).removesuffix(" 00:00:00")
        for time in places
    ]
    _check_count(len(names), names[0], names[-1], "a window")
    return names, {value: range(places[time], places[time] + 1) for value, time in times.items()}


def _check_count(count: int, first: str, last: str, remedy: str) -> None:
    if count > MOST_SNAPSHOTS:
        raise InputError(
            f"The times from {first} to {last} would make {count:,} snapshots, and the most is "
            f"{MOST_SNAPSHOTS:,}. Give {remedy}."
        )


def _plain(number: Decimal) -> str:
    return f"{number.normalize():f}"
