"""Keeping node names mere text in a terminal, a spreadsheet and XML."""

import csv
import io
import re
from collections.abc import Iterable, Mapping
from typing import Any

# Quotes that are already there count too, so that the guard can be taken off again.
_FORMULA = re.compile(r"'*(?:[\t\r]|\s*[=+\-@])")
_PLAIN_NUMBER = re.compile(r"-\d+(\.\d+)?")
_NOT_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-F]{4})")
_CODED = re.compile(r"_x(00[01][0-9A-F]|005F|D[89A-F][0-9A-F]{2}|FFF[EF])_")


def printable(value: Any) -> str:
    """Spell out control characters, which a terminal would obey."""
    text = str(value)
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def set_name(members: Iterable[int]) -> str:
    """Write a focal set as ``{0, 1}``."""
    return "{" + ", ".join(map(str, sorted(members))) + "}"


def counted(count: int, noun: str) -> str:
    """Write a count with its noun, in the plural where needed."""
    plural = noun[:-1] + "ies" if noun.endswith("y") else noun + "s"
    return f"{count:,} {noun if count == 1 else plural}"


def levels_hint(details: Mapping[str, Any], way: str) -> list[str]:
    """Give the line, if one is due, that tells of a result's other strong levels."""
    counts = details.get("other_levels")
    if not isinstance(counts, tuple) or not counts:
        return []
    listed = " and ".join(map(str, counts))
    return [f"The graph also has strong levels of about {listed} communities; see {way}."]


def csv_text(rows: Iterable[Iterable[Any]]) -> str:
    """Write CSV in which no cell is a spreadsheet formula; a leading quote guards such cells."""

    def guarded(cell: Any) -> Any:
        risky = isinstance(cell, str) and _FORMULA.match(cell) and not _PLAIN_NUMBER.fullmatch(cell)
        return "'" + cell if risky else cell

    buffer = io.StringIO()
    csv.writer(buffer).writerows(map(guarded, row) for row in rows)
    return buffer.getvalue()


def unguarded(cell: str) -> str:
    """Take off the quote that `csv_text` put before a cell."""
    guard = cell.startswith("'") and _FORMULA.match(cell) and not _PLAIN_NUMBER.fullmatch(cell[1:])
    return cell[1:] if guard else cell


def xml_safe(text: str) -> str:
    """Write characters that XML cannot hold as ``_x001B_``, the way office formats do."""
    return _NOT_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def from_xml_safe(text: str) -> str:
    """Undo `xml_safe`."""
    return _CODED.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text
