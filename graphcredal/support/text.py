"""Keeping node names mere text in a terminal, a spreadsheet and XML."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from itertools import accumulate, islice
from typing import Any
from unicodedata import east_asian_width

# Quotes that are already there count too, so that the guard can be taken off again.
_FORMULA = re.compile(r"'*(?:[\t\r]|\s*[=+\-@])")
_PLAIN_NUMBER = re.compile(r"-\d+(\.\d+)?")
_NOT_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-F]{4})")
_MARKUP = re.compile(r"[|\\`*$~\[]|<(?![\d\s])|&(?=#?\w+;)|(?<![^\W_])_|_(?![^\W_])")
_LATEX = str.maketrans(
    {sign: "\\" + sign for sign in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "`": r"\textasciigrave{}"}
    # The default font has no straight double quote, and babel makes it a command.
    | {'"': r"\texttt{\char34}"}
)
_LIGATURE = re.compile(r"([-',])(?=\1)")
_MOST_COMPARED = 20_000
_CODED = re.compile(r"_x(00[01][0-9A-F]|005F|D[89A-F][0-9A-F]{2}|FFF[EF])_")


def printable(value: Any) -> str:
    """Spell out control characters, which a terminal would obey."""
    text = str(value)
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def width_of(text: str) -> int:
    """Count the places that a text takes; the letters of East Asian scripts take two."""
    return len(text) + sum(east_asian_width(letter) in "WF" for letter in text)


def clipped(text: str, width: int) -> str:
    """Cut a text to a width, with an ellipsis where it is cut."""
    if len(text) <= width and width_of(text) <= width:
        return text
    ends = accumulate(map(width_of, text[:width]))
    return text[: sum(end < width for end in ends)] + "…"


def in_words(parts: Sequence[str], last: str = "and", most: int | None = None) -> str:
    """List some things as ``a, b and c``; beyond the `most`, as ``a, b and others``."""
    if most is not None and len(parts) > most:
        parts = [*parts[:most], "others"]
    return f"{', '.join(parts[:-1])} {last} {parts[-1]}" if len(parts) > 1 else "".join(parts)


def nearest_hint(name: Any, known: Iterable[Any]) -> str:
    """Give a sentence, after a space, with the known name that is most like a wrong one."""
    wanted, texts = str(name).casefold(), {str(node).casefold(): node for node in known}
    holding = sorted((text for text in texts if wanted in text), key=len)
    found = holding or get_close_matches(wanted, list(islice(texts, _MOST_COMPARED)), 1, 0)
    return f" The nearest name is {texts[found[0]]!r}." if found else ""


def set_name(members: Iterable[int]) -> str:
    """Write a focal set as ``{0, 1}``."""
    return "{" + ", ".join(map(str, sorted(members))) + "}"


def counted(count: int, noun: str) -> str:
    """Write a count with its noun, in the plural where needed."""
    plural = noun[:-1] + "ies" if noun.endswith("y") else noun + "s"
    return f"{count:,} {noun if count == 1 else plural}"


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


def markdown_text(text: str) -> str:
    """Write the signs that would start a tag, a link, a style or a new cell as character codes."""
    return _MARKUP.sub(lambda match: f"&#{ord(match[0])};", text)


def latex_text(text: str) -> str:
    """Write the signs that LaTeX would obey, or join into another, so that it prints them."""
    return _LIGATURE.sub(r"\1{}", text.translate(_LATEX))


def xml_safe(text: str) -> str:
    """Write characters that XML cannot hold as ``_x001B_``, the way office formats do."""
    return _NOT_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def from_xml_safe(text: str) -> str:
    """Undo `xml_safe`."""
    return _CODED.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text
