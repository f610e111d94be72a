"""Adjacency lists: a node and then its neighbours, on each line."""

import re
from collections.abc import Iterator
from dataclasses import replace

from graphcredal.errors import InputError, warn
from graphcredal.tables.delimited import Head, Row, is_number
from graphcredal.tables.edge_table import EdgeTable
from graphcredal.tables.end_columns import is_counting
from graphcredal.tables.headings import is_identifier, is_series, named_ends, plain
from graphcredal.tables.options import ReadOptions

#: NetworkX starts with the command that wrote the file, which can look like any header.
SIGNATURE = r"\A#.*\n# GMT .*\n#"
_NEIGHBOURS = re.compile(r"neighbou?rs|friends|adjacen\w*|targets|links|contacts")
_EXTENSIONS = (".adjlist", ".adj")


def read_adjacency_list(text: str, options: ReadOptions) -> EdgeTable:
    """Parse the lists. An edge counts once, whether one of its ends lists it or both do."""
    nodes: dict[str, dict[str, str]] = {}
    pairs: dict[tuple[str, str], None] = {}
    for line, (node, *neighbours) in _lists(Head.of(text, options)):
        if not node:
            raise InputError(f"line {line}: there are neighbours, but no node.")
        if neighbours and neighbours[-1].startswith("{"):
            raise InputError(f"line {line}: this list has attributes. Save it as an edge list.")
        nodes.setdefault(node, {})
        for other in filter(None, neighbours):
            pairs[(node, other) if options.directed or node < other else (other, node)] = None
    ends = [end for pair in pairs for end in pair]
    if ends and not options.format and not re.match(SIGNATURE, text):
        _warn_of_title(next(iter(nodes)), ends)
    return replace(EdgeTable.of_records(nodes, ends, ()), node_data=())


def _warn_of_title(first_node: str, ends: list[str]) -> None:
    """Name a first node that has no neighbours, since a title looks just like one."""
    if not is_number(first_node) and first_node not in ends:
        warn(
            f"The first line, {first_node!r}, is read as a node without neighbours. If it is a "
            'title, set skip_rows; format="adjlist" confirms this reading.'
        )


def is_adjacency_list(head: Head, extension: str) -> bool:
    """Tell lists of neighbours from edges with further columns, and warn if it is a close call."""
    rows = [row.fields for row in head.rows if not row.fields[0].startswith(("#", "%"))]
    if len(rows) < 2 or any(map(named_ends, rows[:5])) or not _starts_differ(rows):
        return False
    if all(fields[0].endswith(":") for fields in rows):
        return True
    is_headed, widths = _is_header(rows[0]), {len(fields) for fields in rows}
    has_row_ids = is_counting([fields[0] for fields in rows[1:]]) and len(widths) == 1
    if has_row_ids and not is_headed and (head.options.header or is_identifier(rows[0][0])):
        return False
    further = [field for fields in rows for field in fields[2:] if field]
    could_be_weights = max(widths) == 3 and min(widths) > 1 and all(map(is_number, further))
    if not further or (could_be_weights and extension not in _EXTENSIONS):
        return False
    rows = [row.fields for row in _lists(head)]
    further = [field for fields in rows for field in fields[2:] if field]
    nodes = {field for fields in rows for field in fields[:2]}
    repeats = sum(len(set(filter(None, fields))) < sum(map(bool, fields)) for fields in rows)
    if not _starts_differ(rows) or 10 * repeats > len(rows):
        return False
    if is_headed or extension in _EXTENSIONS:
        return all(field in nodes or not re.search(r"\d\.\d", field) for field in further)
    if 3 * sum(field in nodes for field in further) < 2 * len(further):
        return False
    if min(map(len, rows[1:])) > 1:
        warn(
            'Each row is read as a node and its neighbours; format="adjlist" confirms that. '
            'If each row is one edge, set format="edgelist".'
        )
    return True


def _starts_differ(rows: list[list[str]]) -> bool:
    return len({fields[0] for fields in rows}) == len(rows)


def _is_header(fields: list[str]) -> bool:
    """Tell ``node, neighbours``, and ``name, friend 1, friend 2, friend 3``."""
    if len(fields) == 2:
        return bool(_NEIGHBOURS.fullmatch(plain(fields[1])))
    is_counted = is_series(fields[1:]) and plain(fields[1]).endswith("1")
    return is_counted and not is_series(fields) and not is_number(fields[1])


def _lists(head: Head) -> Iterator[Row]:
    has_colons = all(row.fields[0].endswith(":") for row in head.rows)
    for place, (line, fields) in enumerate(head.data_rows()):
        wanted = head.options.header
        if place or not (_is_header(fields) if wanted is None else wanted):
            yield Row(line, [fields[0][:-1], *fields[1:]] if has_colons else fields)
