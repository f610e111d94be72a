"""Edge lists, read straight into arrays."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from graphcredal.errors import InputError
from graphcredal.io.delimited import (
    SPACES,
    Row,
    find_delimiter,
    is_number,
    lines_of,
    parse_numbers,
    split_rows,
)
from graphcredal.io.edge_columns import SETTLE_HEADER, Columns, EdgeListOptions, find_columns
from graphcredal.io.node_numbers import NodeNumbers, numeric_rows
from graphcredal.support.arrays import Floats, Ints

_CHUNK = 1 << 20
_DIRECTED = re.compile(
    r"^(?:% *asym|# *Directed graph)|[,;\t]Directed\b", re.MULTILINE | re.IGNORECASE
)
# How networkx.write_edgelist writes attributes.
_DICT_WEIGHT = re.compile(r"""['"]weight['"]: *(?:np\.\w+\()?['"]?([^,}')"]*)""")


class EdgeArrays(NamedTuple):
    """Node names, each edge's two ends as edges × 2 positions among them, and its weight."""

    nodes: list[str]
    ends: Ints
    weights: Floats
    directed: bool = False


class _Fields(NamedTuple):
    """The text of some edges: their ends in turn, their weights if any, and their lines."""

    ends: list[str]
    weights: list[str] | None
    lines: range | list[int]


def read_edge_list(text: str, options: EdgeListOptions) -> EdgeArrays:
    """Parse an edge list. Every name stays text."""
    if re.match(r"% *bip\b", text):
        raise InputError(
            "this KONECT file is bipartite, and numbers both sides from 1. "
            "Give the two sides different names, and remove the first line."
        )
    start = _offset(text, options.skip_rows)
    delimiter = find_delimiter(text, options.delimiter, start)
    columns = find_columns(text, start, delimiter, options)
    numbers = NodeNumbers()
    ends: list[Ints] = [np.zeros(0, np.int32)]
    weights: list[Floats] = [np.zeros(0)]
    for line, chunk in _chunks(text, _offset(text, columns.first_line - 1), columns.first_line):
        if numeric := _numeric(chunk, delimiter, columns, options):
            ends.append(numbers.of_values(numeric[0]))
            weights.append(numeric[1])
            continue
        fields = _regular(chunk, line, delimiter, columns) or _by_rows(
            chunk, line, delimiter, columns, options
        )
        ends.append(numbers.of_names(fields.ends))
        weights.append(_weights(fields, delimiter, options.decimal))
    directed = bool(_DIRECTED.search(text, 0, 2000))
    edges = EdgeArrays(
        numbers.names(), np.concatenate(ends).reshape(-1, 2), np.concatenate(weights), directed
    )
    if options.header is None and columns.header is None:
        _check_first_edge(edges)
    return edges


def _offset(text: str, n_lines: int) -> int:
    return sum(map(len, islice(lines_of(text), n_lines)))


def _chunks(text: str, start: int, line: int) -> Iterator[tuple[int, str]]:
    """Cut the text at line ends outside quotes. The first pieces are short: comments live there."""
    size = 1 << 12
    while start < len(text):
        end, quotes = start, 0
        while end < len(text) and (end == start or quotes % 2):
            previous, end = end, text.find("\n", end + size) + 1 or len(text)
            quotes += text.count('"', previous, end)
        chunk = text[start:end]
        yield line, chunk if chunk.endswith("\n") else chunk + "\n"
        start, line, size = end, line + chunk.count("\n"), min(4 * size, _CHUNK)


def _numeric(
    chunk: str, delimiter: str, columns: Columns, options: EdgeListOptions
) -> tuple[Ints, Floats] | None:
    """Give a chunk's ends and weights, if it holds plain numbers in the usual columns."""
    usual = (columns.source, columns.target) == (0, 1) and options.decimal in (None, ".")
    repeated_header = columns.header and is_number(columns.header[0])
    rows = numeric_rows(chunk, delimiter) if usual and not repeated_header else None
    if rows is None or (rows[1] is not None and columns.width == 2):
        return None
    values, thirds = rows
    return values, np.ones(len(values) // 2) if thirds is None or columns.weight != 2 else thirds


def _regular(chunk: str, line: int, delimiter: str, columns: Columns) -> _Fields | None:
    """Split a chunk all at once, if its rows are plain and equally wide."""
    first = chunk[: chunk.index("\n")]
    width = len(first.split(None if delimiter == SPACES else delimiter))
    header = columns.header and columns.header[columns.source]
    wrong_width = not max(columns.source, columns.target) < width <= (columns.width or 100)
    if (
        wrong_width
        or (header and header in chunk)
        or any(mark in chunk for mark in ("#", "%", "{", "//"))
    ):
        return None
    if delimiter == SPACES:
        word, gap = r'[^\s"]++', r"[ \t]++"
    else:
        gap = re.escape(delimiter)
        word = rf'[^\s"{gap}]++(?: [^\s"{gap}]++)*+'
    word = f'(?:{word}|"{word}")' if '"' in chunk else word
    if not re.fullmatch(rf"(?:{word}(?:{gap}{word}){{{width - 1}}} *+\n)*+", chunk) or (
        delimiter != SPACES and " \n" in chunk
    ):
        return None
    chunk = chunk.replace('"', "")
    fields = (
        chunk.split()
        if delimiter == SPACES
        else chunk[:-1].replace("\n", delimiter).split(delimiter)
    )
    ends = fields
    if (width, columns.source, columns.target) != (2, 0, 1):
        ends = [""] * (2 * len(fields) // width)
        ends[::2], ends[1::2] = fields[columns.source :: width], fields[columns.target :: width]
    weighted = columns.weight is not None and columns.weight < width
    return _Fields(
        ends,
        fields[columns.weight :: width] if weighted else None,
        range(line, line + len(ends) // 2),
    )


def _by_rows(
    chunk: str, line: int, delimiter: str, columns: Columns, options: EdgeListOptions
) -> _Fields:
    ends: list[str] = []
    weights, lines = [], []
    for row in split_rows(lines_of(chunk), delimiter, line):
        if row.fields == columns.header or _is_comment(row, delimiter, columns, options.comments):
            continue
        fields = row.fields + [""] * (max(columns.source, columns.target, columns.weight or 0) + 1)
        if not (fields[columns.source] and fields[columns.target]):
            raise InputError(
                f"line {row.line}: an edge needs two nodes, but it has {row.fields[:4]!r:.80}. "
                "If the line is a title, set skip_rows; if it is split wrongly, set delimiter."
            )
        if columns.width and len(row.fields) > columns.width:
            raise InputError(
                f"line {row.line}: there are {len(row.fields)} fields where {columns.width} are "
                "expected. Put quotes around a name or number that holds the delimiter."
            )
        weight = "" if columns.weight is None else fields[columns.weight]
        if weight.startswith("{"):
            weight = found[1] if (found := _DICT_WEIGHT.search(weight)) else ""
        ends += fields[columns.source], fields[columns.target]
        weights.append(weight or "1")
        lines.append(row.line)
    return _Fields(ends, weights, lines)


def _is_comment(row: Row, delimiter: str, columns: Columns, comments: bool | None) -> bool:
    """Decide on a row such as ``#python,#java``, which may be a comment or an edge."""
    if not row.fields[0].startswith(("#", "%")) or comments is False:
        return False
    if comments or len(row.fields) < 2:
        return True
    if columns.header and delimiter != SPACES:
        return False
    if len(row.fields) > 2 and not is_number(row.fields[2]):
        return True
    raise InputError(
        f"line {row.line} may be a comment, or an edge of the node {row.fields[0]!r}. "
        "Set comments=True to skip such lines, or comments=False to keep them."
    )


def _weights(fields: _Fields, delimiter: str, decimal: str | None) -> Floats:
    if fields.weights is None:
        return np.ones(len(fields.lines))

    def place(index: int) -> str:
        source, target = fields.ends[2 * index : 2 * index + 2]
        return f"line {fields.lines[index]}: the weight of the edge ({source!r}, {target!r})"

    return parse_numbers(fields.weights, place, delimiter, decimal)


def _check_first_edge(edges: EdgeArrays) -> None:
    """Stop at a first row that may be a header in unknown words."""
    if len(edges.ends) < 3 or edges.weights[0] != 1 or (edges.ends[1:] < 2).any():
        return
    shapes = [re.sub(r"\d+", "0", name) for name in edges.nodes[:1000]]
    like_other_names = any(len(shape) == 1 or shape in shapes[2:] for shape in shapes[:2])
    lone_pairs = (np.bincount(edges.ends.ravel())[edges.ends] == 1).all(axis=1).sum()
    if lone_pairs == 1 and edges.ends[0, 1] == 1 and not like_other_names:
        raise InputError(
            f"the names in the first row, {edges.nodes[:2]!r}, occur nowhere else. {SETTLE_HEADER}"
        )
