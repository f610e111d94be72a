"""Numbers and attribute values, from the text that files hold."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from graphcredal.disk.files import MAX_IMPLIED, check_implied
from graphcredal.errors import InputError
from graphcredal.support.text import from_xml_safe
from graphcredal.tables.edge_table import Attributes

_PLAIN_NUMBER = re.compile(
    r"[-+]?(?:(?:0|[1-9][0-9]*+)(\.[0-9]*+)?|(\.[0-9]++))([eE][-+]?[0-9]++)?"
)
_TRUTHS = {"true": True, "1": True, "false": False, "0": False}
_XML_TYPES: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(["int", "integer", "long", "short", "byte", "biginteger"], int),
    **dict.fromkeys(["float", "double", "bigdecimal"], float),
    "boolean": lambda text: _TRUTHS[text.strip().lower()],
}


def number_or_text(text: str) -> Any:
    """Give the number that a text plainly is; ``007`` stays text."""
    if len(text) > 100 or not (match := _PLAIN_NUMBER.fullmatch(text)):
        return text
    return float(text) if match.lastindex else int(text)


def typed_column(texts: Sequence[Any]) -> list[Any]:
    """Give a column as numbers if it holds nothing else, and with None where it is empty."""
    values = {text: number_or_text(text) for text in set(texts) if text not in (None, "", "-")}
    is_text = not values or any(isinstance(value, str) for value in values.values())
    return [text or None for text in texts] if is_text else list(map(values.get, texts))


def json_objects(value: Any, name: str) -> list[Attributes]:
    """Refuse anything but a list of objects."""
    if not (isinstance(value, list) and all(isinstance(item, dict) for item in value)):
        raise InputError(f"{name} must be a list of objects, got {value!r:.80}.")
    return value


def xml_value(text: str, kind: str) -> Any:
    """Give a value of a declared type; one that does not fit stays text, and a blank is None."""
    if kind not in _XML_TYPES:
        return from_xml_safe(text)
    with suppress(ValueError, KeyError):
        return _XML_TYPES[kind](text)
    return number_or_text(text.strip()) if text.strip() else None


def whole(field: str, line: int | None, low: int, high: int = MAX_IMPLIED) -> int:
    """Give a count or a node's number, from `low` to `high`."""
    if not re.fullmatch(r"[0-9]{1,18}", field) or not low <= int(field) <= high:
        place = f"line {line}: " if line else ""
        raise InputError(
            f"{place}{field[:40]!r} is no whole number from {low} to the limit, {high:,}."
        )
    return int(field)


def check_entries(found: int, declared: int) -> None:
    """Refuse a file with another number of entries than it declares."""
    if found != declared:
        raise InputError(
            f"the file declares {declared:,} entries but has {found:,}. Is it cut short?"
        )


def fill_defaults(records: Sequence[Attributes], defaults: Attributes) -> None:
    """Give each record the default of every attribute that it lacks."""
    check_implied(len(records) * len(defaults) - sum(map(len, records)), "default values")
    for name, value in defaults.items():
        for record in records:
            record.setdefault(name, value)


def show_names(nodes: dict[Any, Attributes]) -> None:
    """Make a node's ``name`` its ``label`` too, where it has none and its id says less."""
    for node, data in nodes.items():
        if isinstance(name := data.get("name"), str) and name != node:
            data.setdefault("label", name)
