"""The cells of a table of nodes as values: measurements become numbers, and the rest stays text."""

import re
import unicodedata
from datetime import date, datetime
from typing import Any

from graphcredal.errors import InputError, warn
from graphcredal.support.arrays import is_missing
from graphcredal.tables.delimited import CELL_ERRORS, Dialect, is_number, parse_numbers
from graphcredal.tables.lookalikes import warn_of_lookalikes
from graphcredal.tables.member_cells import list_separator, split_cells

_EMPTY = ("", "n/a", "#n/a")
#: These mark an empty cell among numbers. Among words they may be Namibia, a name, or a minus.
_GAPS = ("na", "nan", "null", "none", "-", "?", ".")
# A leading zero, more digits than a float holds, or several marks that do not group thousands.
_CODE = re.compile(r"0\d|\d{16,}$|.*([.,]).*\1")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})+(?:(?!\1)[.,]\d*)?")
_YEAR_FIRST = re.compile(r"(\d{4})([-/.])(\d\d?)\2(\d\d?)([T ]\d\d:.*)?")
_YEAR_LAST = re.compile(r"\d\d?([-/.])\d\d?\1\d{4}(?: .*)?")
# With more distinct numbers than this, a column is taken for measurements and not for codes.
_FEW = 16


def column_values(cells: list[str], heading: str, dialect: Dialect) -> list[Any]:
    """Give a column as numbers, sets or texts; None where it is empty."""
    texts = [text for text in dict.fromkeys(cells) if text.lower() not in _EMPTY]
    is_names = heading.lower() in ("label", "name") and 2 * len(texts) > sum(map(bool, cells))
    if is_names:
        return [cell or None for cell in cells]
    numbers = _measurements([t for t in texts if t.lower() not in _GAPS], heading, dialect)
    return list(map(numbers.get, cells)) if numbers else categories(cells, heading, dialect)


def categories(cells: list[str], heading: str, dialect: Dialect) -> list[Any]:
    """Give a column as texts, or as sets if a cell lists several; None where it is empty."""
    texts = [text for text in dict.fromkeys(cells) if text.lower() not in _EMPTY]
    if errors := [text for text in texts if text in CELL_ERRORS]:
        warn(f"The column {heading!r} has the error {errors[0]!r}, which counts as missing.")
    texts = [t for t in texts if t not in errors and not (t == "NA" and dialect.has_bare_na)]
    for gap in [text for text in texts if text.lower() in _GAPS]:
        if 2 * cells.count(gap) > sum(map(bool, cells)) > cells.count(gap):
            warn(
                f"Most of the column {heading!r} is {gap!r}, which is read as a category. If it "
                "means that the value is missing, leave those cells empty."
            )
    warn_of_lookalikes(texts, f"values under {heading!r}", fold_case=True)
    values: list[Any] = texts
    if _are_sets(texts):
        values = list(map(_parts, texts))
    return list(map(dict(zip(texts, values, strict=True)).get, cells))


def dates_or_lists(cells: list[Any], heading: str) -> list[Any]:
    """Give a column of texts as the dates, or the sets of keywords, that they are, if any."""
    texts = list(dict.fromkeys(cell for cell in cells if isinstance(cell, str)))
    if not texts or not all(isinstance(cell, str) or is_missing(cell) for cell in cells):
        return cells
    values = _dates(texts, heading) or _keywords(texts, heading)
    return [values.get(c) if isinstance(c, str) else None for c in cells] if values else cells


def _dates(texts: list[str], heading: str) -> dict[str, date]:
    filled = [text for text in texts if text.strip().lower() not in (*_EMPTY, *_GAPS)]
    # Two values alone are categories.
    if len(filled) < 3:
        return {}
    if all(_YEAR_LAST.fullmatch(text.strip()) for text in filled):
        warn(
            f"The column {heading!r} is read as categories, since the day or the month may come "
            f"first in {filled[0]!r}. Write dates as 2020-01-31."
        )
    times = {}
    for text in filled:
        if not (found := _YEAR_FIRST.fullmatch(text.strip())):
            return {}
        year, _, month, day, hour = found.groups("")
        try:
            times[text] = datetime.fromisoformat(f"{year}-{month:0>2}-{day:0>2}{hour}")
        except ValueError:
            return {}
    has_hours = any(time != datetime(time.year, time.month, time.day) for time in times.values())
    return {text: time if has_hours else time.date() for text, time in times.items()}


def _keywords(texts: list[str], heading: str) -> dict[str, set[str]]:
    if _are_sets(texts):
        return {text: _parts(text.strip()) for text in texts}
    if list_separator(texts) == ",":
        return dict(zip(texts, map(set, split_cells(texts, heading)), strict=True))
    return {}


def _parts(text: str) -> set[str]:
    return set(filter(None, re.split(r"\s*[|;]\s*", text)))


def _are_sets(texts: list[str]) -> bool:
    """Tell cells that list categories from a few names that happen to hold a separator."""
    lists = [text for text in texts if re.search("[|;]", text)]
    parts = set().union(*map(_parts, lists))
    is_rare = 10 * len(lists) < len(texts) and 2 * len(parts.intersection(texts)) < len(parts)
    return bool(lists) and not is_rare


def _measurements(texts: list[str], heading: str, dialect: Dialect) -> dict[str, Any]:
    """Give the number that each text is, or nothing if the column holds categories."""
    plain = {text: re.sub(r"[\s'’]", "", unicodedata.normalize("NFKC", text)) for text in texts}
    plain = {text: field.replace("−", "-") for text, field in plain.items()}
    numeric = [text for text in texts if is_number(plain[text])]
    words = [text for text in texts if not is_number(plain[text])]
    fields = [plain[text] for text in numeric]
    if 2 * len(numeric) <= len(texts) or _are_codes(fields, words):
        return {}
    if any(re.search("[|;]", word) for word in words):
        return {}
    numbers = _numbers(fields, heading, dialect)
    if len(set(numbers)) < len({re.sub(r"[.,]0$", "", field) for field in fields}):
        if len(fields) > _FEW:
            warn(f"The column {heading!r} writes one number in two ways, so it is read as text.")
        return {}
    if words:
        warn(f"The column {heading!r} has numbers, so {words[0]!r:.40} counts as missing.")
    whole = [int(x) if x.is_integer() else x for x in numbers]
    return dict(zip(numeric, whole, strict=True))


def _are_codes(fields: list[str], words: list[str]) -> bool:
    """Tell ``007``, ``1.2.3``, ``1.10`` beside ``1.2``, and ``3a`` beside ``1`` and ``2``."""
    if any(_CODE.match(field) and not _GROUPED.fullmatch(field) for field in fields):
        return True
    if len(fields) > _FEW:
        return False
    decimals = [found[0] for f in fields if (found := re.search(r"(?<=\.)\d{1,2}$", f))]
    is_uneven = len(set(map(len, decimals))) > 1 and any(d[1:] == "0" for d in decimals)
    has_siblings = any(re.fullmatch(r"\d+[A-Za-z]", word) for word in words)
    return is_uneven or has_siblings or any(re.fullmatch(r"\d+[eE]\d+", f) for f in fields)


def _numbers(fields: list[str], heading: str, dialect: Dialect) -> list[float]:
    def place(index: int) -> str:
        return f"a cell under {heading!r}"

    # The mark that was given is for a column that does not tell its own.
    try:
        return parse_numbers(fields, place, True, dialect._replace(decimal=None)).tolist()
    except InputError:
        if dialect.decimal is None:
            raise
        return parse_numbers(fields, place, True, dialect).tolist()
