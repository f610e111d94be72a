"""Pajek and Matrix Market: formats that declare their nodes and number them from one."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np
from scipy import sparse

from graphcredal.errors import InputError
from graphcredal.io.delimited import SPACES, Row, lines_of, parse_numbers, split_rows
from graphcredal.io.edge_columns import EdgeListOptions
from graphcredal.io.edge_lists import EdgeArrays, read_edge_list
from graphcredal.support.arrays import Floats, Ints

#: A few bytes can declare any number of nodes, so that number has a limit of its own.
MAX_DECLARED_NODES = 10_000_000

# NetworkX's Pajek parser fails on comments and on lists of neighbours, and SciPy's Matrix Market
# parser can crash the process on a damaged file; hence these two.


def read_pajek(text: str) -> EdgeArrays:
    """Parse the vertices, and the edges, arcs, neighbour lists or matrix, of a Pajek network."""
    names: list[str] = []
    ends, weights, lines = [], [], []
    section, directed, matrix_row = "", False, 0
    for line, fields in _rows(text):
        if fields[0].startswith("*"):
            section, matrix_row = fields[0].lower(), 0
            if section == "*vertices" and not names:
                names = _numbers_as_names(_whole("".join(fields[1:2]), line, 0))
            elif section not in (
                "*network",
                "*edges",
                "*arcs",
                "*edgeslist",
                "*arcslist",
                "*matrix",
            ):
                raise InputError(
                    f"line {line}: the section {fields[0]} is not part of one network."
                )
            continue
        if section == "*matrix":
            matrix_row += 1
            found = [(str(matrix_row), str(k), w) for k, w in enumerate(fields, 1) if w.strip("0.")]
        elif section.endswith("list"):
            found = [(fields[0], other, "1") for other in fields[1:]]
        elif section in ("*edges", "*arcs") and len(fields) > 1:
            # Drawing attributes, such as "c Blue", may stand where the weight would.
            weighted = len(fields) > 2 and not (fields[2].isalpha() and len(fields) > 3)
            found = [(fields[0], fields[1], fields[2] if weighted else "1")]
        elif section == "*vertices":
            names[_whole(fields[0], line, 1, len(names)) - 1] = fields[min(1, len(fields) - 1)]
            found = []
        else:
            raise InputError(f"line {line}: expected a vertex or an edge, got {fields[:4]!r:.80}.")
        directed |= bool(found) and section.startswith("*arcs")
        for source, target, weight in found:
            ends.append([_whole(end, line, 1, len(names)) - 1 for end in (source, target)])
            weights.append(weight)
            lines.append(line)
    if len(set(names)) < len(names):
        names = distinct_names(names, _numbers_as_names(len(names)))
    numbers = parse_numbers(weights, lambda index: f"line {lines[index]}: the weight", SPACES, None)
    edges = EdgeArrays(names, np.array(ends, np.int64).reshape(-1, 2), numbers, directed)
    return _as_matrix(edges) if section == "*matrix" else edges


def read_matrix_market(text: str) -> EdgeArrays:
    """Parse a square Matrix Market matrix; nodes are named by their row numbers, from 1."""
    banner = next(lines_of(text), "").lower().split()
    size = next(_rows(text), None)
    if len(banner) != 5 or size is None or banner[2] not in ("coordinate", "array"):
        raise InputError("the Matrix Market banner or its size line is missing or malformed.")
    if banner[3] == "complex" or banner[4] not in ("general", "symmetric"):
        raise InputError(f"a {banner[3]} {banner[4]} matrix is no adjacency matrix.")
    shape = [_whole(field, size.line, 0, 1 << 62) for field in size.fields]
    if len(shape) != 2 + (banner[2] == "coordinate") or shape[0] != shape[1]:
        raise InputError(
            f"line {size.line}: an adjacency matrix must be square, but its size is {shape}."
        )
    names = _numbers_as_names(_whole(size.fields[0], size.line, 0))
    if banner[2] == "array":
        ends, weights = _dense_entries(text, size.line, len(names), banner[4] == "symmetric")
    else:
        listed = read_edge_list(
            text, EdgeListOptions("auto", SPACES, ".", False, None, size.line, True)
        )
        _check_entries(len(listed.ends), shape[2])
        rows = [_whole(name, None, 1, len(names)) - 1 for name in listed.nodes]
        ends, weights = np.array(rows, np.int64)[listed.ends], listed.weights
    edges = EdgeArrays(names, ends, weights)
    return edges if banner[4] == "symmetric" else _as_matrix(edges)


def distinct_names(labels: list[str], ids: list[str]) -> list[str]:
    """Tell nodes with the same label apart by their ids, or fall back on the ids."""
    counts = Counter(labels)
    names = [
        f"{label} ({key})" if counts[label] > 1 else label
        for label, key in zip(labels, ids, strict=True)
    ]
    return names if len(set(names)) == len(names) else ids


def _rows(text: str) -> Iterator[Row]:
    return split_rows(
        ("\n" if re.match(r"\s*%", line) else line for line in lines_of(text)), SPACES
    )


def _whole(field: str, line: int | None, low: int, high: int = MAX_DECLARED_NODES) -> int:
    if not re.fullmatch(r"[0-9]{1,18}", field) or not low <= int(field) <= high:
        place = f"line {line}: " if line else ""
        raise InputError(
            f"{place}{field[:40]!r} is no whole number from {low} to the limit, {high:,}."
        )
    return int(field)


def _numbers_as_names(count: int) -> list[str]:
    return list(map(str, range(1, count + 1)))


def _check_entries(found: int, declared: int) -> None:
    if found != declared:
        raise InputError(
            f"the file declares {declared:,} entries but has {found:,}. Is it cut short?"
        )


def _dense_entries(text: str, size_line: int, size: int, symmetric: bool) -> tuple[Ints, Floats]:
    cells = [
        (row.line, field) for row in _rows(text) if row.line > size_line for field in row.fields
    ]
    _check_entries(len(cells), size * (size + 1) // 2 if symmetric else size * size)
    values = parse_numbers(
        [c[1] for c in cells], lambda i: f"line {cells[i][0]}: the entry", SPACES, "."
    )
    ends = np.transpose(
        np.triu_indices(size) if symmetric else np.divmod(np.arange(len(cells)), size or 1)
    )
    return ends[values > 0], values[values > 0]


def _as_matrix(edges: EdgeArrays) -> EdgeArrays:
    """Keep one half of a symmetric matrix; any other matrix is a directed graph."""
    matrix = sparse.csr_array((edges.weights, edges.ends.T), shape=(len(edges.nodes),) * 2)
    if (matrix != matrix.T).nnz:
        return edges._replace(directed=True)
    half = edges.ends[:, 0] <= edges.ends[:, 1]
    return EdgeArrays(edges.nodes, edges.ends[half], edges.weights[half])
