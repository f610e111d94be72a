"""A table with a row for each node, whose columns become the nodes' attributes."""

import re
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
from graphcredal.support import files
from graphcredal.support.text import counted, nearest_hint, unguarded

_EMPTY = ("", "NA", "N/A", "#N/A", "NaN", "nan")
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
                for own, value in zip(owners, _values(rows, column, delimiter), strict=True):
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
    # Nodes without an edge may come first, and a title before the headings.
    top = next((p for p in range(first) if len(rows[p].fields) >= max(width - 1, 2)), None)
    headings = [str(column + 1) for column in range(width)] if top is None else rows[top].fields
    body = padded[first if top is None else top + 1 :]
    if len(headings) < width:
        if 2 * sum(bool(row.fields[-1]) for row in body) < len(body) or (
            hits[0] < max(hits) - 1 and hits[1] < max(hits)
        ):
            line = next(row.line for row in body if row.fields[-1])
            raise InputError(f"line {line} has more fields than there are headings.")
        # R writes no heading above its row names.
        headings = ["", *headings]
    # Numbered nodes also turn up among row numbers and ages, so a heading decides a close call.
    key = max(
        range(width),
        key=lambda c: (
            hits[c] > max(hits) / 2,
            bool(_ID.fullmatch(headings[c])),
            bool(headings[c]),
            hits[c],
        ),
    )
    if len(set(filter(None, headings))) < len(list(filter(None, headings))):
        raise InputError("two columns have the same heading.")
    return headings, [row for row in body if row.fields[key] and row.fields != headings], key


def _values(rows: list[Row], column: int, delimiter: str) -> list[Any]:
    cells = [unguarded(row.fields[column]) for row in rows]
    texts = list(dict.fromkeys(cell for cell in cells if cell not in _EMPTY))
    values: list[Any] = texts
    if all(is_number(text) and not re.match(r"0\d", text) for text in texts):
        with allowing_signs():
            numbers = parse_numbers(
                texts, lambda _: f"a cell in column {column + 1}", delimiter, None
            )
        values = [int(x) if x.is_integer() else x for x in numbers.tolist()]
    elif any(re.search("[|;]", text) for text in texts):
        values = [set(filter(None, re.split(r"\s*[|;]\s*", text))) for text in texts]
    return list(map(dict(zip(texts, values, strict=True)).get, cells))


def _joined(first: Any, second: Any) -> Any:
    if first == second:
        return first
    return set().union(*(own if isinstance(own, set) else {own} for own in (first, second)))
