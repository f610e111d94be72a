"""METIS graphs: a line of sizes, and then a line of neighbours for each node in turn."""

import re
from itertools import islice
from typing import NamedTuple

import numpy as np

from graphcredal.errors import InputError
from graphcredal.io.readers.values import whole
from graphcredal.support.arrays import Floats
from graphcredal.tables.delimited import lines_of, offset_of
from graphcredal.tables.edge_table import EdgeTable, numbers_as_names, records
from graphcredal.tables.options import ReadOptions

_SIZES = re.compile(
    r"(?:\s++|%[^\n]*+)*+(\d++)[ \t]++(\d++)"
    r"(?:[ \t]++([01]{1,3})(?:[ \t]++(\d++))?)?[ \t]*+(?:\n|\Z)"
)
_COMMENT = re.compile(r"(?m)^[ \t]*+%[^\n]*+\n?")
_NUMBERS = re.compile(r"(?a)\s*+(?:\d++(?:\.\d*+)?+(?:[eE][-+]?\d++)?+(?:\s++|\Z))*+")
_EXTENSIONS = (".graph", ".metis", ".mgraph")
_SAMPLE_LINES = 200


class _Sizes(NamedTuple):
    nodes: int
    edges: int
    #: The names of the numbers that come before a node's neighbours.
    leading: list[str]
    #: How many numbers each neighbour takes: two, if a weight follows it.
    step: int
    #: Where the first node's line starts.
    start: int


def read_metis(text: str, options: ReadOptions) -> EdgeTable:
    """Parse the file; nodes are named from 1, and an empty line is a node with no edge."""
    text = text[offset_of(text, options.skip_rows) :]
    sizes = _sizes(text)
    body = _COMMENT.sub("", text[sizes.start :]).rstrip()

    def refuse(row: int, fault: str) -> InputError:
        numbered = enumerate(lines_of(text, sizes.start), text.count("\n", 0, sizes.start) + 1)
        lines = (number for number, line in numbered if not _COMMENT.match(line))
        line = next(islice(lines, row, None), text.count("\n") + 1) + options.skip_rows
        return InputError(
            f"line {line}: {fault}. If this is no METIS file, set format to what it is."
        )

    if (valid := _NUMBERS.match(body)) and valid.end() < len(body):
        raise refuse(body.count("\n", 0, valid.end()), "there is something other than a number")
    counts = np.fromiter((len(line.split()) for line in lines_of(body)), np.int64)
    n_leading = len(sizes.leading)
    if len(counts) > sizes.nodes:
        raise refuse(sizes.nodes, f"there are more lines than the {sizes.nodes:,} nodes")
    if n_leading and len(counts) < sizes.nodes:
        raise refuse(len(counts), f"the file ends before its {sizes.nodes:,} nodes do")
    degrees, odd = np.divmod(counts - n_leading, sizes.step)
    if (wrong := (degrees < 0) | (odd > 0)).any():
        raise refuse(int(wrong.argmax()), "a weight is missing")
    numbers = np.fromstring(body, sep=" ") if body else np.zeros(0)
    leading = (np.cumsum(counts) - counts)[:, None] + np.arange(n_leading)
    listed = np.delete(numbers, leading.ravel()).reshape(-1, sizes.step)
    sources, others = np.repeat(np.arange(len(counts)), degrees), listed[:, 0]
    wrong = (others < 1) | (others > sizes.nodes) | (others != others.round())
    if (wrong := wrong | ~np.isfinite(listed[:, -1])).any():
        raise refuse(sources[wrong.argmax()], f"a neighbour is no node from 1 to {sizes.nodes:,}")
    ends = np.column_stack([sources, others.astype(np.int64) - 1])
    weights = listed[:, 1] if sizes.step == 2 else np.ones(len(ends))
    kept = ends[:, 0] <= ends[:, 1]
    if (row := _first_one_way(ends, weights, sizes.nodes)) is not None:
        raise refuse(row, "an edge of this node is not listed alike at both of its ends")
    if kept.sum() != sizes.edges:
        raise InputError(
            f"the METIS file declares {sizes.edges:,} edges but has {kept.sum():,}. Correct its "
            "first line, or set format if it is something else."
        )
    origin = "the neighbours' weights" if sizes.step == 2 else None
    columns = [
        [int(x) if x.is_integer() else x for x in own] for own in numbers[leading].T.tolist()
    ]
    names, data = numbers_as_names(sizes.nodes), records(sizes.leading, columns)
    return EdgeTable(names, ends, weights, False, origin, data, mutual=True).only(kept)


def is_metis(text: str, extension: str, options: ReadOptions) -> bool:
    """Tell a file that is valid METIS, or that is named so and is no list of edges."""
    if options.header is not None or options.delimiter not in (None, " "):
        return False
    if not (found := _SIZES.match(text, offset_of(text, options.skip_rows))):
        return False
    lines = islice(lines_of(text, found.end()), _SAMPLE_LINES)
    rows = [fields for line in lines if not _COMMENT.match(line) and (fields := line.split())]
    # A line of METIS does not start with its own node, so the first numbers repeat.
    is_ragged = len(set(map(len, rows))) > 1 and len({row[0] for row in rows}) < len(rows)
    # Counting lines rules out nearly every edge list at little cost.
    count, n_lines = int(found[1][:19]), text.count("\n", found.end()) + 1
    could_be_edges = set(map(len, rows)) == {2, 3} and n_lines > 2 * count
    if extension in _EXTENSIONS and is_ragged and not could_be_edges:
        return True
    if not rows or not count <= n_lines <= 2 * count + 1000:
        return False
    try:
        table = read_metis(text, options)
    except InputError:
        return False
    return bool((table.ends[:, 0] != table.ends[:, 1]).all())


def _sizes(text: str) -> _Sizes:
    if not (found := _SIZES.match(text)):
        raise InputError("a METIS file starts with its numbers of nodes and edges.")
    has_size, has_weight, is_weighted = (digit == "1" for digit in (found[3] or "").zfill(3))
    count = max(whole(found[4] or "1", None, 0, 1000), 1)
    leading = ["size"] if has_size else []
    if has_weight:
        leading += ["weight"] if count == 1 else [f"weight {k + 1}" for k in range(count)]
    nodes, edges = whole(found[1], None, 0), whole(found[2], None, 0, 1 << 62)
    return _Sizes(nodes, edges, leading, 2 if is_weighted else 1, found.end())


def _first_one_way(ends: np.ndarray, weights: Floats, count: int) -> int | None:
    """Find a node that lists an edge which the other end does not."""
    table = EdgeTable([None] * count, ends, weights)
    cells = table.adjacency(directed=True)
    rows = (cells > cells.T).nonzero()[0]
    return int(rows[0]) if len(rows) else None
