"""Other programs' lists of communities, in which some cells are neither nodes nor labels."""

import re

from graphcredal.belief.covers import LabelledGroups
from graphcredal.errors import InputError
from graphcredal.io.readers.gmt import parse_gmt
from graphcredal.support.arrays import Node
from graphcredal.tables.delimited import is_number, lines_of
from graphcredal.tables.options import ReadOptions
from graphcredal.tables.weights import as_number

#: The count is the first in the file, and each line after it has one bare number.
_PAJEK_PARTITION = re.compile(
    r"(?im)\s*+(?:(?:[^*\s]|\*partition).*+\s*+)*+\*vertices[ \t]++(\d{1,12})\b.*+"
    r"(?=(?:\s*+%.*+)*+\s++-?\d++[ \t]*+$)"
)
_SAMPLE_ROWS = 200
_PAJEK_MISSING = "9999998"
_MEMBER = re.compile(r"[^\s,;]+")
_FRACTION = re.compile(r"-?0[.,]\d+|-?\d(?:\.\d+)?[eE]-\d+")


class NamedSets(LabelledGroups):
    """Communities whose labels are their names, and whose order is meant."""


class VertexGroups(LabelledGroups):
    """Communities of vertices that are only numbered, from 1."""

    count_of_vertices = 0


def gmt_sets(text: str, options: ReadOptions) -> NamedSets:
    """Give the sets of a GMT file."""
    return NamedSets({name: set(own.members) for name, own in parse_gmt(text, options).items()})


def is_pajek_partition(text: str) -> bool:
    """Tell a ``.clu``."""
    return bool(_PAJEK_PARTITION.match(text, 0, 100_000))


def pajek_clusters(text: str) -> VertexGroups:
    """Give the vertices of each cluster, by the clusters' numbers."""
    start, labels = next(_PAJEK_PARTITION.finditer(text)), []
    lines = enumerate(map(str.strip, lines_of(text, start.end())), text.count("\n", 0, start.end()))
    for number, line in lines:
        if line and not line.startswith("%"):
            if not re.fullmatch(r"-?\d{1,12}", line):
                raise InputError(f"line {number + 1}: expected a cluster's number: {line[:40]!r}.")
            labels.append(line)
    if len(labels) != int(start[1]):
        raise InputError(f"*Vertices says {int(start[1]):,}, but {len(labels):,} numbers follow.")
    clusters: dict[str, set[Node]] = {}
    for vertex, label in enumerate(labels, 1):
        if label != _PAJEK_MISSING:
            clusters.setdefault(label, set()).add(str(vertex))
    found = VertexGroups({label: clusters[label] for label in sorted(clusters, key=int)})
    found.count_of_vertices = len(labels)
    return found


def listed_communities(cells: list[list[str]]) -> list[set[Node]]:
    """Take each row for a community, unless its cells show that not all of them are nodes."""
    if sized := _sized_lists(cells):
        return sized
    _refuse_table(cells)
    return list(map(set, cells))


def _sized_lists(cells: list[list[str]]) -> LabelledGroups | None:
    """Read rows of a label, a size, and just so many members; None unless most rows are such."""
    first = list(map(_sized_members, cells[:_SAMPLE_ROWS]))
    if 2 * sum(map(bool, first)) <= len(first) or max(map(len, first)) < 2:
        return None
    groups: dict[str, set[Node]] = {}
    for own in cells:
        is_heading = not groups and (len(own) == 1 or (len(own) == 3 and own[2].isalpha()))
        if members := _sized_members(own):
            groups.setdefault(own[0], set()).update(members)
        elif not is_heading:
            raise InputError(
                f"most lines have a label, a size and that many members, but {' '.join(own)!r:.60} "
                "does not. If every cell is a node, set layout='lines'."
            )
    return LabelledGroups(groups)


def _sized_members(fields: list[str]) -> list[str]:
    # Among numbered nodes, the second may equal the count by chance.
    if len(fields) < 3 or (len(fields) > 3 and is_number(fields[0])):
        return []
    members = _MEMBER.findall(fields[2]) if len(fields) == 3 else fields[2:]
    return members if as_number(fields[1]) == len(members) else []


def _refuse_table(cells: list[list[str]]) -> None:
    """Refuse a table whose headings are unknown, which shows by a column of fractions or sizes."""
    # A title and a header may come first.
    rows = cells[2:_SAMPLE_ROWS]
    if len(rows) < 2 or len(set(map(len, rows))) > 1:
        return
    columns = list(zip(*rows, strict=True))
    are_fractions = [all(map(_FRACTION.fullmatch, column)) for column in columns]
    if any(are_fractions) and not all(are_fractions):
        raise InputError(
            f"column {are_fractions.index(True) + 1} holds fractions, so this looks like a table. "
            "Give two of its columns the headings 'node' and 'community', or set layout='lines' "
            "if each line is a community."
        )
    lengths = {tuple(len(_MEMBER.findall(cell)) for cell in column) for column in columns}
    for number, column in enumerate(columns, 1):
        sizes = tuple(map(as_number, column))
        # Any column of single names would bear out a column of ones.
        if sizes in lengths and max(sizes) > 1:
            raise InputError(
                f"column {number} counts the names in another, so this looks like a table. Keep "
                "just a label, the size and the members, in that order, or set layout='lines' if "
                "each line is a community."
            )
