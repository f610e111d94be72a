"""Edge lists, read straight into arrays."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from graphcredal.errors import InputError
from graphcredal.io.readers.group_table import read_group_table
from graphcredal.io.readers.node_numbers import NodeNumbers, numeric_rows
from graphcredal.io.readers.values import typed_column
from graphcredal.support.arrays import Bools, Floats, Ints
from graphcredal.tables.cross_tables import with_two_modes
from graphcredal.tables.delimited import (
    SPACES,
    Head,
    Row,
    is_number,
    lines_of,
    offset_of,
    split_rows,
)
from graphcredal.tables.edge_doubts import check_marks, warn_of_misreading
from graphcredal.tables.edge_layout import Columns, check_first_edge, find_columns
from graphcredal.tables.edge_table import EdgeTable, records
from graphcredal.tables.headings import plain, weight_column
from graphcredal.tables.options import ReadOptions
from graphcredal.tables.shapes import TIE_MARKS, lists_every_pair, warn_of_groups, warn_of_synonyms
from graphcredal.tables.weights import NO_WEIGHT, warn_of_empty_weights

_CHUNK = 1 << 20
_DIRECTED = re.compile(
    r"^(?:% *asym|# *Directed graph)|[,;\t]Directed\b", re.MULTILINE | re.IGNORECASE
)
_UNDIRECTED = re.compile(r"(?im)^(?:% *sym\b|# *Undirected graph)")
# How networkx.write_edgelist writes attributes.
_DICT_WEIGHT = re.compile(r"""['"]weight['"]: *(?:np\.\w+\()?['"]?([^,}')"]*)""")


class _Fields(NamedTuple):
    """The text of some edges: their ends in turn, their weights, lines and further columns."""

    ends: list[str]
    weights: list[str] | None
    lines: range | list[int]
    extras: list[list[str]]


def read_edge_list(text: str, options: ReadOptions) -> EdgeTable:
    """Parse an edge list. Every name stays text."""
    if options.asks_for_groups():
        return read_group_table(text, options)
    head = Head.of(text, options)
    columns = find_columns(head)
    # Gephi tells each edge's direction in this column.
    kind = next((label for label in columns.extras() if plain(label) == "type"), None)
    if options.directed and kind:
        head = head._replace(options=options._replace(attributes=True))
    table = read_rows(head, columns)
    if columns.tie is not None:
        table = _with_ties(table, head, columns, columns.tie)
    check_marks(table)
    if re.match(r"% *bip\b", text):
        return _by_side(table).without_zeros()
    if options.header is None and columns.header is None:
        check_first_edge(table)
    warn_of_misreading(table, head, columns)
    if columns.is_guess and columns.labels:
        warn_of_groups(table, columns.labels[columns.source], columns.labels[columns.target])
        warn_of_synonyms(table, columns.labels, (columns.source, columns.target))
    mutual: bool | Bools = bool(_UNDIRECTED.search(text, 0, 2000))
    if options.directed and kind:
        kinds = [str(data.get(kind)).lower() for data in table.edge_data]
        mutual = mutual | (np.array(kinds, object) == "undirected")
    directed = bool(_DIRECTED.search(text, 0, 2000))
    return replace(table, directed=directed, mutual=mutual).without_zeros()


def read_rows(head: Head, columns: Columns) -> EdgeTable:
    """Give an edge for every row, and a weight of 1 where it has none."""
    text, options = head.text, head.options
    extras = columns.extras() if options.attributes else {}
    numbers, empty_lines = NodeNumbers(), []
    ends: list[Ints] = [np.zeros(0, np.int32)]
    weights: list[Floats] = [np.zeros(0)]
    cells: list[list[str]] = [[] for _ in extras]
    for line, chunk in _chunks(text, offset_of(text, columns.first_line - 1), columns.first_line):
        lines: range | list[int]
        if not extras and (numeric := _numeric(chunk, head, columns)):
            ends.append(numbers.of_values(numeric[0]))
            weights.append(numeric[1])
            lines = range(line, line + len(numeric[1]))
        else:
            layout = chunk, line, head, columns, list(extras.values())
            fields = _regular(*layout) or _by_rows(*layout)
            ends.append(numbers.of_names(fields.ends))
            if columns.tie is not None and fields.weights:
                fields = fields._replace(
                    weights=[TIE_MARKS.get(w.lower(), w) for w in fields.weights]
                )
            weights.append(_weights(fields, head))
            lines = fields.lines
            for column, more in zip(cells, fields.extras, strict=True):
                column += more
        empty_lines += [lines[place] for place in np.flatnonzero(np.isnan(weights[-1]))[:1]]
    values, origin = np.concatenate(weights), None
    if columns.weight is not None and not (empty := np.isnan(values)).all():
        heading = columns.labels[columns.weight : columns.weight + 1]
        origin = f"column {heading[0]!r}" if heading else f"column {columns.weight + 1}"
        if empty.any():
            warn_of_empty_weights(int(empty.sum()), f"line {empty_lines[0]}")
    values[np.isnan(values)] = 1
    pairs, data = (
        np.concatenate(ends).reshape(-1, 2),
        records(list(extras), list(map(typed_column, cells))),
    )
    return EdgeTable(numbers.names(), pairs, values, False, origin, (), data)


def _with_ties(table: EdgeTable, head: Head, columns: Columns, tie: int) -> EdgeTable:
    """Read the rows again with a column of 0 and 1 as the weights, if they list every pair."""
    if lists_every_pair(table):
        return read_rows(head, columns._replace(weight=tie))
    cells = [
        cell
        for row in head.rows
        if row.line >= columns.first_line
        for cell in row.fields[tie : tie + 1]
        if cell
    ]
    if all(map(is_number, cells)):
        weight_column(columns.labels, (columns.source, columns.target), [tie], "auto")
    return table


def _by_side(table: EdgeTable) -> EdgeTable:
    """Part the two sides of a KONECT file, which numbers both from 1."""
    used, places = zip(
        *(np.unique(side, return_inverse=True) for side in table.ends.T), strict=True
    )
    rows, columns = ([table.nodes[place] for place in side] for side in used)
    return with_two_modes(replace(table, ends=np.column_stack(places)), rows, columns)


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


def _numeric(chunk: str, head: Head, columns: Columns) -> tuple[Ints, Floats] | None:
    """Give a chunk's ends and weights, if it holds plain numbers in the usual columns."""
    usual = (columns.source, columns.target) == (0, 1) and head.options.decimal in (None, ".")
    repeated_header = columns.header and is_number(columns.header[0])
    rows = numeric_rows(chunk, head.delimiter) if usual and not repeated_header else None
    if rows is None or (rows[1] is not None and columns.width == 2):
        return None
    values, thirds = rows
    if thirds is None or columns.weight != 2:
        return values, np.broadcast_to(np.nan, len(values) // 2)
    return values, thirds


def _regular(
    chunk: str, line: int, head: Head, columns: Columns, extras: list[int]
) -> _Fields | None:
    """Split a chunk all at once, if its rows are plain and equally wide."""
    first, delimiter = chunk[: chunk.index("\n")], head.delimiter
    width = len(first.split(None if delimiter == SPACES else delimiter))
    header = columns.header and columns.header[columns.source]
    wrong_width = not max(columns.source, columns.target, *extras) < width <= (columns.width or 100)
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
        [fields[column::width] for column in extras],
    )


def _by_rows(chunk: str, line: int, head: Head, columns: Columns, extras: list[int]) -> _Fields:
    ends: list[str] = []
    cells: list[list[str]] = [[] for _ in extras]
    padding = [""] * (max(columns.source, columns.target, columns.weight or 0, *extras) + 1)
    weights, lines = [], []
    for row in split_rows(lines_of(chunk), head.delimiter, line):
        if row.fields == columns.header or _is_comment(row, head, columns):
            continue
        fields = row.fields + padding
        if not (fields[columns.source] and fields[columns.target]):
            if not (columns.is_guess or fields[columns.source] or fields[columns.target]):
                raise InputError(
                    f"line {row.line}: an edge needs two nodes, but both its ends are empty. If "
                    "the table lists nodes and edges together, save the rows of the edges alone, "
                    "and set nodes to a table of the others."
                )
            raise InputError(
                f"line {row.line}: an edge needs two nodes, but it has {row.fields[:4]!r:.80}. "
                "If the line is a title, set skip_rows; if it is split wrongly, set delimiter; if "
                "each row lists a group's members, set member_lists."
            )
        if columns.width and len(row.fields) > columns.width:
            raise InputError(
                f"line {row.line}: there are {len(row.fields)} fields where {columns.width} are "
                "expected. Put quotes around a name or number that holds the delimiter, or set "
                'format="adjlist" if a row lists a node\'s neighbours.'
            )
        weight = "" if columns.weight is None else fields[columns.weight]
        if weight.startswith("{"):
            weight = found[1] if (found := _DICT_WEIGHT.search(weight)) else "1"
        ends += fields[columns.source], fields[columns.target]
        weights.append(weight)
        lines.append(row.line)
        for column, place in zip(cells, extras, strict=True):
            column.append(fields[place])
    return _Fields(ends, weights, lines, cells)


def _is_comment(row: Row, head: Head, columns: Columns) -> bool:
    """Decide on a row such as ``#python,#java``, which may be a comment or an edge."""
    if not row.fields[0].startswith(("#", "%")) or head.options.comments is False:
        return False
    if head.options.comments or len(row.fields) < 2:
        return True
    if columns.header and head.delimiter != SPACES:
        return False
    if len(row.fields) > 2 and not is_number(row.fields[2]):
        return True
    raise InputError(
        f"line {row.line} may be a comment, or an edge of the node {row.fields[0]!r}. "
        "Set comments=True to skip such lines, or comments=False to keep them."
    )


def _weights(fields: _Fields, head: Head) -> Floats:
    """Give the weights, with NaN where there is none."""
    if fields.weights is None:
        return np.full(len(fields.lines), np.nan)

    def place(index: int) -> str:
        source, target = fields.ends[2 * index : 2 * index + 2]
        return f"line {fields.lines[index]}: the weight of the edge ({source!r}, {target!r})"

    filled = ["1" if weight in NO_WEIGHT else weight for weight in fields.weights]
    try:
        weights = head.numbers(filled, place)
    except InputError as error:
        way_out = "Set weight=None to ignore weights, or format if this is no edge list."
        raise InputError(f"{error} {way_out}") from None
    if filled != fields.weights:
        weights[[weight in NO_WEIGHT for weight in fields.weights]] = np.nan
    return weights
