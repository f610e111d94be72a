"""Joining a table of nodes to the graph of a file."""

from dataclasses import replace
from itertools import repeat
from pathlib import PurePosixPath

from graphcredal.disk import files
from graphcredal.disk.archives import NODE_PART
from graphcredal.errors import InputError, warn
from graphcredal.io.node_table import Parts, find_node_table, read_node_table, warn_of_strangers
from graphcredal.support.arrays import Node
from graphcredal.support.text import counted
from graphcredal.tables.edge_table import Attributes, EdgeTable
from graphcredal.tables.options import ReadOptions


def with_node_table(
    table: EdgeTable, path: files.PathLike, others: Parts, options: ReadOptions
) -> tuple[EdgeTable, str]:
    """Join the table of nodes that the options name, or that the file at `path` has among `others`.

    Also give the name of the sheet or member of that file that it was in, if any.
    """
    wanted, nodes = options.nodes, table.nodes
    if wanted is None:
        return _with_own_table(table, others, options)
    if files.is_same_file(wanted, path) and others:
        parts = others
    elif files.as_path(wanted).exists():
        parts = {}
    else:
        parts = {n: read for n, read in others.items() if str(wanted) in (n, PurePosixPath(n).name)}
        if others and not parts:
            raise InputError(
                f"There is no file {wanted}, and {path} has only {', '.join(others):.300} "
                "beside its edges."
            )
    if not parts:
        return _joined_to(table, read_node_table(wanted, nodes, options), options.adds_nodes), ""
    with files.naming(path):
        found = find_node_table(parts, nodes, options)
        rows = found.attributes()
    warn_of_strangers(rows, nodes)
    return _joined_to(table, rows, options.adds_nodes), found.part


def own_tables(others: Parts, options: ReadOptions) -> Parts:
    """Give the one part that is named for nodes, unless the options pick a part of the file."""
    parts = {name: read for name, read in others.items() if NODE_PART.search(name)}
    return parts if len(parts) == 1 and options.sheet is None and options.member is None else {}


def _with_own_table(table: EdgeTable, others: Parts, options: ReadOptions) -> tuple[EdgeTable, str]:
    """Join a part that is named for nodes. Nobody asked for it, so it stops and adds nothing."""
    if not (parts := own_tables(others, options)):
        return table, ""
    (name,), known = parts, set(table.nodes)
    try:
        rows = find_node_table(parts, table.nodes, options).attributes()
    except InputError as error:
        warn(f"The table {name!r} is left out: {error}")
        return table, name
    if strangers := [node for node in rows if node not in known]:
        warn(
            f"The table {name!r} has {counted(len(strangers), 'node')} with no edge, such as "
            f"{strangers[0]!r}. To keep such nodes, set nodes={name!r}."
        )
    return _joined_to(table, rows, False), name


def _joined_to(table: EdgeTable, rows: dict[Node, Attributes], adds_nodes: bool) -> EdgeTable:
    given = zip(table.nodes, table.node_data or repeat({}), strict=False)
    data = {node: own | rows.get(node, {}) for node, own in given}
    data |= {node: own for node, own in rows.items() if adds_nodes and node not in data}
    return replace(table, nodes=list(data), node_data=list(data.values()))
