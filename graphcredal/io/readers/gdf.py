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

SIGNATURE = r'(?im)^[ \t"]*+(?:node|edge)def>'

_DECLARATION = re.compile(r'(?i)\s*+("?)(node|edge)def>')
# Either quote may enclose a value, and an apostrophe within it is seldom escaped.
_FIELD = re.compile(
    r"""\s*+(?:(["'])((?:\\.|\1\1|(?!\1\s*+(?:,|$)).){0,10000}+)\1\s*+(?=,|$)|([^,]*+))(,?)"""
)
_COLUMN = re.compile(
    r"(?i)(.+?)(?: ++(varchar|text|string|boolean|bool|double|float|integer|(?:tiny|big)?int|long)"
    r"(?: ?\(\d++\))?)?(?: ++default ++(.*))?"
)
_TYPES = {"bool": "boolean", "tinyint": "int", "bigint": "int"}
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
    section = None
    for number, line in enumerate(map(str.strip, lines_of(text)), 1):
        if found := _DECLARATION.match(line):
            section = found[2].lower()
            declared[section] = _columns(found[1] + line[found.end() :], section, number)
        elif section and line.strip(", ") and not is_remark(line):
            names, data = _record(line, declared[section], 1 if section == "node" else 2, number)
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
    """Read a declaration, and keep the columns of the names in front."""
    columns = []
    for field in _fields(line):
        if len(field) > _LONGEST_COLUMN or not (found := _COLUMN.fullmatch(field)):
            raise InputError(f"line {number}: {field!r:.40} declares no column.")
        name, kind, default = found.groups()
        name = name.strip("'\"")
        name = name.lower() if name.lower() in ("label", "weight", "directed") else name
        columns.append(_Column(name, (kind or "").lower(), default and default.strip("'\"")))
    if len(columns) < (1 if section == "node" else 2):
        raise InputError(f"line {number}: too few columns are declared; GDF parts them by commas.")
    return columns


def _record(
    line: str, columns: list[_Column], n_names: int, number: int
) -> tuple[list[str], Attributes]:
    """Give a row's node, or its two ends, and its other values."""
    fields = _fields(line)
    if len(fields) > len(columns):
        raise InputError(
            f"line {number}: there are {len(fields)} values for {len(columns)} columns. "
            "Put quotes around a value that holds a comma."
        )
    if len(fields) < n_names or not all(fields[:n_names]):
        raise InputError(f"line {number}: a node's name is missing in {line!r:.80}.")
    values = zip(columns[n_names:], fields[n_names:], strict=False)
    return fields[:n_names], {column.name: column.value(text) for column, text in values if text}


def _fields(line: str) -> list[str]:
    fields = []
    for quote, quoted, bare, comma in map(re.Match.groups, _FIELD.finditer(line)):
        if quote:
            fields.append(quoted.replace(2 * quote, quote).replace("\\" + quote, quote))
        else:
            fields.append(bare.strip())
        if not comma:
            break
    while fields and not fields[-1]:
        fields.pop()
    return fields
