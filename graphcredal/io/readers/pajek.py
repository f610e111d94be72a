"""Pajek networks and projects. NetworkX's parser fails on comments and on lists of neighbours."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from graphcredal.errors import InputError, warn
from graphcredal.io.readers.values import number_or_text, whole
from graphcredal.tables.delimited import (
    SPACES,
    Dialect,
    Row,
    is_number,
    lines_of,
    parse_numbers,
    split_rows,
)
from graphcredal.tables.edge_table import Attributes, EdgeTable, named_by, numbers_as_names
from graphcredal.tables.options import ReadOptions

_TIES = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix", "*links", "*bipartite")
_VALUES = ("*partition", "*vector", "*permutation")
_UNUSED = ("*cluster", "*hierarchy")
_TIMES = re.compile(r"\s\[[-\d,*\s]*+\]\s*+$")
_PLACE = r"[ \t]++[-\d.e+]++[ \t]++[-\d.e+]++(?!\S)"
_PLAIN_LABEL = re.compile(rf'\s*+\d++\s++"(?:[^"]|"")*+"(?:{_PLACE}|\s*+$)')
# NetworkX leaves the quotes in a label as they are, and older igraph puts a backslash first.
_ODD_LABELS = (
    re.compile(r'(\s*+\d++\s++)"((?:[^"\\]++|\\.)*+)"(?!\S)'),
    re.compile(rf'(\s*+\d++\s++)"(.*?)"(?={_PLACE})'),
)
_NO_LABEL = re.compile(r"(\d++ )(?= -?\d++\.\d++ -?\d++\.\d++ [a-z]++\s)")
_FIRST_SECTION = re.compile(r"(?im)^[ \t]*+\*[a-z]++(?!\S)")
_NUMBERS = re.compile(r"(?m)^[ \t]*+\d++[ \t]++\d[\d. \t]*+$")
_PARAMETER = re.compile(r"[A-Za-z]++|[hka][12]")
_CHARACTER = re.compile(r"&#([0-9]{1,6});")


class _Section(NamedTuple):
    kind: str
    heading: Row
    rows: list[Row]


def read_pajek(text: str, options: ReadOptions) -> EdgeTable:
    """Parse the first network; a project's partitions and vectors become node attributes."""
    sections, ties, values = _sections(text), [], []
    vertices, is_first = None, True
    for section in sections:
        if section.kind in _VALUES + _UNUSED:
            below = section.rows or next(sections, section).rows
            if section.kind in _VALUES and is_first:
                values.append((section, below))
        elif section.kind == "*vertices" and vertices is None:
            vertices = section
        elif section.kind == "*vertices" and is_first:
            warn(f"Another network starts at line {section.heading.line}; only the first is read.")
            is_first = False
        elif section.kind in _TIES:
            if is_first:
                ties.append(section)
        elif section.kind not in ("*network", "*vertices"):
            line, fields = section.heading
            raise InputError(f"line {line}: {fields[0]:.40} is no section of a Pajek file.")
    if vertices is None:
        raise InputError("a Pajek file needs a line such as *Vertices 5, with the number of nodes.")
    labels, data, first_mode = _vertices(vertices, ties)
    for section, rows in values:
        _add_values(
            data, len(labels), " ".join(section.heading.fields[1:]) or section.kind[1:], rows
        )
    parts = [_ties(section, len(labels), first_mode, options.signed) for section in ties]
    has_data = any(part.edge_data for part in parts)
    table = EdgeTable(
        numbers_as_names(len(labels)),
        np.concatenate([np.zeros((0, 2), int), *(part.ends for part in parts)]),
        np.concatenate([[], *(part.weights for part in parts)]),
        any(part.directed for part in parts),
        next(filter(None, (part.weight_origin for part in parts)), None),
        [data.get(place, {}) for place in range(len(labels))] if data else (),
        [d for part in parts for d in part.edge_data or [{}] * len(part.ends)] if has_data else (),
        mutual=np.concatenate([[], *(np.full(len(p.ends), p.mutual) for p in parts)]).astype(bool),
    )
    return named_by(table, labels)


def _sections(text: str) -> Iterator[_Section]:
    section = None
    # Prose may stand above the first section, but numbers there would be lost data.
    start = found.start() if (found := _FIRST_SECTION.search(text)) else 0
    start = 0 if _NUMBERS.search(text, 0, start) else start
    lines, first = map(_tidied, lines_of(text, start)), text.count("\n", 0, start) + 1
    for row in split_rows(lines, SPACES, first):
        if row.fields[0].startswith("*"):
            yield from [section] if section else []
            section = _Section(row.fields[0].lower(), row, [])
        elif section and section.kind != "*network":
            section.rows.append(row)
        else:
            raise InputError(f"line {row.line}: expected *Vertices, got {row.fields[:4]!r:.80}.")
    yield from [section] if section else []


def _tidied(line: str) -> str:
    """Drop comments and times, and quote a label as delimited text does."""
    if line.lstrip().startswith(("%", "#")):
        return "\n"
    line = _TIMES.sub("\n", line) if "[" in line else line
    if line.count('"') > 2 and not _PLAIN_LABEL.match(line):
        for found in (pattern.match(line) for pattern in _ODD_LABELS):
            if found and '"' in found[2]:
                label = re.sub(r'\\?"', '""', found[2])
                return f'{found[1]}"{label}"{line[found.end() :]}'
    if "  " in line and (found := _NO_LABEL.match(line)):
        return f'{found[1]}""{line[found.end() :]}'
    return line


def _vertices(
    section: _Section, ties: list[_Section]
) -> tuple[list[str | None], dict[int, Attributes], int]:
    """Give the labels, the attributes by place, and the size of the first mode if there are two."""
    line, (_, *sizes) = section.heading
    count = whole("".join(sizes[:1]), line, 0)
    first_mode = whole(sizes[1], line, 0, count) if sizes[1:] and sizes[1].isdigit() else 0
    for line, fields in (tie.heading for tie in ties if tie.kind == "*bipartite"):
        # Infomap names the first node of the second mode.
        first_mode = whole("".join(fields[1:2]), line, 1, count) - 1
    labels: list[str | None] = [None] * count
    modes = [{"bipartite": 0}, {"bipartite": 1}]
    data: dict[int, Attributes] = {}
    if first_mode:
        data = {place: modes[place >= first_mode] for place in range(count)}
    for line, (number, *rest) in section.rows:
        place = whole(number, line, 1, count) - 1
        labels[place] = _CHARACTER.sub(lambda code: chr(int(code[1])), rest[0]) if rest else None
        if position := list(takewhile(is_number, rest[1:4])):
            data[place] = data.get(place, {}) | dict(
                zip("xyz", map(number_or_text, position), strict=False)
            )
    return labels, data, first_mode


def _add_values(data: dict[int, Attributes], count: int, name: str, rows: list[Row]) -> None:
    values = [field for row in rows for field in row.fields]
    if len(values) != count:
        warn(f"{name!r} has {len(values):,} values for {count:,} nodes, and is left out.")
        return
    name = re.sub(r"(?i)\.(clu|vec|per)$", "", name)
    for place, value in enumerate(values):
        data[place] = data.get(place, {}) | {name: number_or_text(value)}


def _ties(section: _Section, count: int, first_mode: int, signed: bool) -> EdgeTable:
    kind, title = section.kind, section.heading.fields[1:]
    relation = title[-1].lstrip(":") if title and title[0].startswith(":") else None
    ends, weights, lines, relations = [], [], [], []
    for line, source, target, weight, own in _entries(section, count, first_mode):
        ends.append([whole(end, line, 1, count) - 1 for end in (source, target)])
        weights.append(weight)
        lines.append(line)
        relations.append(own or relation)
    filled = [weight or "1" for weight in weights]
    numbers = parse_numbers(
        filled, lambda i: f"line {lines[i]}: the weight", signed, Dialect(SPACES)
    )
    table = EdgeTable(
        [None] * count if kind == "*matrix" else [],
        np.array(ends, np.int64).reshape(-1, 2),
        numbers,
        bool(ends) and kind.startswith("*arcs"),
        "the lines' values" if any(weights) else None,
        edge_data=[{"relation": name} if name else {} for name in relations]
        if any(relations)
        else [],
        mutual=kind.startswith("*edges") or (kind == "*matrix" and first_mode > 0),
    )
    return (
        replace(table.as_matrix_cells(), nodes=[]) if kind == "*matrix" else table.without_zeros()
    )


def _entries(
    section: _Section, count: int, first_mode: int
) -> Iterator[tuple[int, str, str, str, str | None]]:
    """Yield each tie's line, ends, weight and relation."""
    if section.kind == "*matrix":
        # A long row may run over several lines.
        cells = ((line, cell) for line, fields in section.rows for cell in fields)
        width, found = count - first_mode, sum(len(row.fields) for row in section.rows)
        if found % max(width, 1) or not width:
            raise InputError(f"line {section.heading.line}: the matrix needs {width} values a row.")
        if found // width != (height := first_mode or count):
            raise InputError(
                f"line {section.heading.line}: the matrix needs {height:,} rows but has "
                f"{found // width:,}. Is it cut short?"
            )
        for place, (line, cell) in enumerate(cells):
            if cell.strip("0."):
                yield line, str(place // width + 1), str(place % width + first_mode + 1), cell, None
        return
    for line, fields in section.rows:
        relation = fields.pop(0)[:-1] if fields[0].endswith(":") and len(fields) > 1 else None
        if section.kind.endswith("list"):
            # Pajek ignores the sign of a vertex's number.
            source, *others = (field.removeprefix("-") for field in fields)
            yield from ((line, source, other, "", relation) for other in others)
        elif len(fields) > 1:
            # Drawing attributes, such as "c Blue", may stand where the weight would.
            is_weighted = len(fields) > 2 and not (
                _PARAMETER.fullmatch(fields[2]) and len(fields) > 3
            )
            yield line, fields[0], fields[1], fields[2] if is_weighted else "", relation
        else:
            raise InputError(f"line {line}: expected an edge, got {fields!r:.80}.")
