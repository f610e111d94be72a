"""A table with a row for each node, whose columns become the nodes' attributes."""

import re
import unicodedata
from collections.abc import Collection
from typing import Any

from graphcredal.errors import InputError, warn
from graphcredal.inputs.edge_table import Attributes
from graphcredal.inputs.signs import allowing_signs
from graphcredal.io.content import read_content
from graphcredal.io.delimited import (
    Row,
    find_delimiter,
    is_number,
    lines_of,
    parse_numbers,
    split_rows,
)
from graphcredal.io.lookalikes import warn_of_lookalikes
from graphcredal.support import files
from graphcredal.support.text import counted, nearest_hint, unguarded

_EMPTY = ("", "na", "n/a", "#n/a", "nan")
_ID = re.compile(r"(?i)(node|vertex)?[ _]?id|node|vertex")


def read_node_table(path: files.PathLike, nodes: Collection[str]) -> dict[str, Attributes]:
    """Read the attributes of some `nodes`. A table without headings has the columns 1, 2, 3, ….

    A cell such as ``a|b``, or a node's several rows, give a set.
    """
    with files.naming(path):
        content = read_content(path, files.MAX_BYTES, None, None)
        text = content.text(None)
        delimiter = find_delimiter(text, content.delimiter)
        headings, rows, key = _layout(list(split_rows(lines_of(text), delimiter)), nodes)
        table: dict[str, Attributes] = {}
        owners = [table.setdefault(unguarded(row.fields[key]), {}) for row in rows]
        for column, heading in enumerate(headings):
            if column != key and heading:
                for own, value in zip(
                    owners, _values(rows, column, heading, delimiter), strict=True
                ):
                    if value is not None:
                        own[heading] = _joined(own.get(heading, value), value)
    if strangers := [node for node in table if node not in nodes]:
        warn(
            f"The table has {counted(len(strangers), 'node')} with no edge, such as "
            f"{strangers[0]!r}.{nearest_hint(strangers[0], list(nodes))}"
        )
    return table


def _layout(rows: list[Row], nodes: Collection[str]) -> tuple[list[str], list[Row], int]:
    """Find the headings, the rows below them, and the column that names the nodes."""
    width = max((len(row.fields) for row in rows), default=0)
    padded = [Row(row.line, row.fields + [""] * (width - len(row.fields))) for row in rows]
    hits = [len({row.fields[c] for row in padded if row.fields[c] in nodes}) for c in range(width)]
    if width < 2 or not any(hits):
        raise InputError("no column names the graph's nodes, or none stands beside that one.")
    first = next(p for p, row in enumerate(padded) if any(cell in nodes for cell in row.fields))
    # Titles may come before the headings, and nodes without an edge after them.
    filled = [sum(map(bool, row.fields)) for row in rows[:first]]
    top = filled.index(max(filled)) if max(filled, default=0) >= max(width / 2, 1) else None
    headings = [str(column + 1) for column in range(width)] if top is None else rows[top].fields
    body = padded[first if top is None else top + 1 :]
    if len(headings) < width:
        if len(headings) < width - 1 or 2 * sum(bool(row.fields[-1]) for row in body) <= len(body):
            line = next(row.line for row in body if row.fields[-1])
            raise InputError(f"line {line} has more fields than there are headings.")
        # R writes no heading above its row names.
        headings = ["", *headings]
    if len(set(named := list(filter(None, headings)))) < len(named):
        raise InputError("two columns have the same heading.")
    # Numbered nodes also turn up among row numbers and ages, so a heading decides a close call.
    likely = [column for column in range(width) if hits[column] > max(hits) / 2]
    key = max(likely, key=lambda c: (bool(_ID.fullmatch(headings[c])), bool(headings[c]), hits[c]))
    return headings, [row for row in body if row.fields[key] and row.fields != headings], key


def _values(rows: list[Row], column: int, heading: str, delimiter: str) -> list[Any]:
    """Give a column as numbers if most cells are, else as sets or texts; None where it is empty."""
    cells = [unguarded(row.fields[column]) for row in rows]
    texts = list(dict.fromkeys(cell for cell in cells if cell.lower() not in _EMPTY))
    plain = {text: re.sub(r"[\s'’]", "", unicodedata.normalize("NFKC", text)) for text in texts}
    numeric = [text for text in texts if is_number(plain[text])]
    values: list[Any] = texts
    has_sets = any(re.search("[|;]", text) for text in texts)
    # A leading zero marks a code.
    has_codes = any(re.match(r"0\d", text) for text in numeric)
    if 2 * len(numeric) > len(texts) and not (has_codes or has_sets):
        if wrong := [text for text in texts if not is_number(plain[text])]:
            warn(f"The column {heading!r} has numbers, so {wrong[0]!r:.40} counts as missing.")
        texts, fields = numeric, [plain[text] for text in numeric]
        with allowing_signs():
            numbers = parse_numbers(fields, lambda _: f"a cell under {heading!r}", delimiter, None)
        values = [int(x) if x.is_integer() else x for x in numbers.tolist()]
    elif has_sets:
        values = [set(filter(None, re.split(r"\s*[|;]\s*", text))) for text in texts]
    else:
        warn_of_lookalikes(texts, f"values under {heading!r}", fold_case=True)
    return list(map(dict(zip(texts, values, strict=True)).get, cells))


def _joined(first: Any, second: Any) -> Any:
    if first == second:
        return first
    return set().union(*(own if isinstance(own, set) else {own} for own in (first, second)))
