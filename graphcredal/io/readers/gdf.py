"""GDF, of GUESS and Gephi: a table of nodes and a table of edges, each below its declaration."""

import re
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from graphcredal.errors import InputError
from graphcredal.io.readers.values import fill_defaults, xml_value
from graphcredal.tables.delimited import is_remark, lines_of
from graphcredal.tables.edge_table import Attributes, EdgeTable
from graphcredal.tables.options import ReadOptions

_DECLARATION = re.compile(r'(?i)\s*+("?)(node|edge)def>')
# Either quote may enclose a value, and an apostrophe within it is seldom escaped.
_FIELD = re.compile(
    r"""\s*+(?:(["'])((?:\\.|\1\1|(?!\1\s*+(?:,|$)).){0,10000}+)\1\s*+(?=,|$)|([^,]*+))(,?)"""
)
# A value over several lines. Where another value opens first, its quote was only an apostrophe.
_LONG_FIELD = re.compile(
    r"""(?ims)(["'])((?:\\.|\1\1|(?!\1[ \t]*+(?:,|$)|[,\n][ \t]*+\1(?!\1|[ \t]*+(?:,|$))"""
    r"""|\n[ \t"]*+edgedef>).)*+)\1[ \t]*+(?=,|$)()(,?)"""
)
_COLUMN = re.compile(
    r"(?i)(.+?)(?: ++(varchar|text|string|boolean|bool|double|float|integer|(?:tiny|big)?int|long)"
    r"(?: ?\(\d++\))?)?(?: ++default ++(.*))?"
)
_TYPES = {"bool": "boolean", "tinyint": "int", "bigint": "int"}
_EMPTY = frozenset(["", "null", "NULL"])
_LONGEST_COLUMN = 1000


class _Column(NamedTuple):
    name: str
    kind: str
    default: str | None

    def value(self, text: str) -> Any:
        return xml_value(text, _TYPES.get(self.kind, self.kind))


def read_gdf(text: str, options: ReadOptions) -> EdgeTable:
    """Parse both tables. An edge is undirected unless its column ``directed`` says otherwise."""
    nodes: dict[str, Attributes] = {}
    ends: list[str] = []
    edges: list[Attributes] = []
    declared: dict[str, list[_Column]] = {}
    section, keys, end, done = None, [0], 0, 0
    for number, line in enumerate(lines_of(text), 1):
        end += len(line)
        if end <= done:
            continue
        if found := _DECLARATION.match(line):
            section = found[2].lower()
            declared[section] = _columns(found[1] + line[found.end() :].strip(), section, number)
            keys = _key_columns(declared[section], section)
        elif section and line.strip(", \t\n") and not is_remark(line):
            fields, done = _fields(text, end - len(line), end)
            names, data = _record(fields, declared[section], keys, number)
            if section == "node":
                nodes.setdefault(names[0], {}).update(data)
            else:
                ends += names
                edges.append(data)
    if "edge" not in declared:
        raise InputError("a GDF file needs a line such as edgedef>node1,node2. Is it cut short?")
    for section, records in (("node", list(nodes.values())), ("edge", edges)):
        columns = declared.get(section, [])
        fill_defaults(records, {c.name: c.value(c.default) for c in columns if c.default})
    arcs = np.array(
        [str(data.pop("directed", "")).lower() in ("true", "1") for data in edges], bool
    )
    return replace(EdgeTable.of_records(nodes, ends, edges, bool(arcs.any())), mutual=~arcs)


def _columns(line: str, section: str, number: int) -> list[_Column]:
    """Read a declaration."""
    columns = []
    for field in _fields(line, 0, len(line))[0]:
        if len(field) > _LONGEST_COLUMN or not (found := _COLUMN.fullmatch(field)):
            raise InputError(f"line {number}: {field!r:.40} declares no column.")
        name, kind, default = found.groups()
        name = name.strip("'\"")
        name = name.lower() if name.lower() in ("label", "weight", "directed") else name
        columns.append(_Column(name, (kind or "").lower(), default and default.strip("'\"")))
    if len(columns) < (1 if section == "node" else 2):
        raise InputError(f"line {number}: too few columns are declared; GDF parts them by commas.")
    return columns


def _key_columns(columns: list[_Column], section: str) -> list[int]:
    """Find the node, or the two ends: by their declared names, or else in front."""
    names = [column.name.lower() for column in columns]
    if section == "node":
        # Beside an id, ``name`` is an attribute.
        return [names.index("name") if names[0] == "label" and "name" in names else 0]
    is_named = "node1" in names and "node2" in names
    return [names.index("node1"), names.index("node2")] if is_named else [0, 1]


def _record(
    fields: list[str], columns: list[_Column], keys: list[int], number: int
) -> tuple[list[str], Attributes]:
    """Give a row's node, or its two ends, and its other values. Gephi writes null for none."""
    if len(fields) > len(columns):
        raise InputError(
            f"line {number}: there are {len(fields)} values for {len(columns)} columns. "
            "Put quotes around a value that holds a comma."
        )
    names = [fields[key] if key < len(fields) else "" for key in keys]
    if not all(names):
        raise InputError(f"line {number}: a node's name is missing in {','.join(fields)!r:.80}.")
    for key in keys:
        fields[key] = ""
    values = zip(columns, fields, strict=False)
    return names, {column.name: column.value(text) for column, text in values if text not in _EMPTY}


def _fields(text: str, start: int, end: int) -> tuple[list[str], int]:
    """Split the row on the line from `start` to `end`, and say where its last line ends."""
    fields, comma = [], ","
    while comma and (found := _FIELD.match(text, start, end)):
        if found[3] and found[3][0] in "\"'" and (long := _LONG_FIELD.match(text, found.start(3))):
            found, end = long, max(end, text.find("\n", long.end()) + 1 or len(text))
        quote, quoted, bare, comma = found.groups()
        if quote:
            fields.append(quoted.replace(2 * quote, quote).replace("\\" + quote, quote))
        else:
            fields.append(bare.strip())
        start = found.end()
    while fields and not fields[-1]:
        fields.pop()
    return fields, end
