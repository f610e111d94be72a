"""A table with a row for each node, whose columns are joined to a graph as attributes."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import repeat
from pathlib import PurePosixPath
from typing import Any, NamedTuple

from graphcredal.disk import files
from graphcredal.disk.archives import NODE_PART
from graphcredal.errors import InputError, holding_warnings, warn
from graphcredal.io.content import Content, read_content
from graphcredal.io.levels import is_infomap_tree
from graphcredal.io.listings import is_pajek_partition
from graphcredal.io.readers import gmt, parquet
from graphcredal.support.arrays import Node
from graphcredal.support.text import counted, nearest_hint
from graphcredal.tables.columns import cell_text
from graphcredal.tables.delimited import (
    SPACES,
    Dialect,
    Row,
    commented_headers,
    find_delimiter,
    lines_of,
    split_rows,
)
from graphcredal.tables.edge_table import Attributes, EdgeTable
from graphcredal.tables.node_layout import NodeLayout, find_node_layout
from graphcredal.tables.node_values import categories, column_values
from graphcredal.tables.options import DEFAULTS, ReadOptions

#: How to read each sheet or member that may be the table, by its name.
Parts = Mapping[str, Callable[[], Content]]


class OwnFormatError(InputError):
    """A file's format says which cells are nodes, so the graph's nodes have no say in that."""


class NodeTable(NamedTuple):
    """A table's cells, and the node of each row."""

    layout: NodeLayout
    dialect: Dialect
    owners: list[Node]
    #: The sheet or member that it was read from.
    part: str

    def attributes(self) -> dict[Node, Attributes]:
        """Give each node's attributes. A cell such as ``a|b``, or several rows, give a set."""
        table: dict[Node, Attributes] = {node: {} for node in self.owners}
        headings = self.layout.headings
        for column, heading in enumerate(headings):
            if column != self.layout.key and heading:
                values = column_values(self.layout.cells(column), heading, self.dialect)
                for node, value in self._by_node(values).items():
                    table[node][heading] = value
        # Pictures and the terminal show the attribute "label".
        for word in ("label", "name"):
            for heading in [heading for heading in headings if heading.lower() == word]:
                for own in (own for own in table.values() if isinstance(own.get(heading), str)):
                    own.setdefault("label", own[heading])
        return table

    def communities(self) -> dict[Node, Any]:
        """Give each node's community, or its set of them, as text."""
        column = self.layout.community_column()
        heading = self.layout.headings[column]
        return self._by_node(categories(self.layout.cells(column), heading, self.dialect))

    def _by_node(self, values: list[Any]) -> dict[Node, Any]:
        found: dict[Node, Any] = {}
        for node, value in zip(self.owners, values, strict=True):
            if value is not None:
                found[node] = _joined(found.get(node, value), value)
        return found


def read_node_table(
    path: files.PathLike, nodes: Collection[Node], options: ReadOptions = DEFAULTS
) -> dict[Node, Attributes]:
    """Read the attributes of some `nodes`. A table without headings has the columns 1, 2, 3, …."""
    with files.naming(path):
        table = _find_table(_parts_of(path, options), nodes, options).attributes()
    _warn_of_strangers(table, nodes)
    return table


def read_known(
    path: files.PathLike, nodes: Collection[Node], options: ReadOptions = DEFAULTS
) -> dict[Node, Any]:
    """Read the communities of some `nodes`."""
    with files.naming(path):
        parts = _parts_of(path, options)
        if _has_own_format(next(iter(parts.values()))()):
            raise OwnFormatError("this lists communities, and is no table of nodes.")
        known = _find_table(parts, nodes, options).communities()
    _warn_of_strangers(known, nodes)
    return known


def _has_own_format(content: Content) -> bool:
    with holding_warnings(), suppress(InputError):
        text = content.text(None)
        if is_infomap_tree(text) or is_pajek_partition(text):
            return True
    return content.extension == gmt.EXTENSION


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
        found = _find_table(parts, nodes, options)
        rows = found.attributes()
    _warn_of_strangers(rows, nodes)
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
        rows = _find_table(parts, table.nodes, options).attributes()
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


def _find_table(parts: Parts, nodes: Collection[Node], options: ReadOptions) -> NodeTable:
    """Read the part that is named for nodes, or else the first that has a row for each."""
    # A text file cannot tell 5 from "5".
    by_text = {str(node): node for node in nodes}
    names = list(filter(NODE_PART.search, parts)) or list(parts)
    if len(names) == 1:
        return _parsed(names[0], parts[names[0]](), by_text, options)
    found, faults = [], []
    for name in names:
        with holding_warnings() as notes:
            try:
                table = _parsed(name, parts[name](), by_text, options)
                if not table.layout.is_of_edges():
                    found.append((table, notes))
            except InputError as error:
                faults.append(f" In {name}, {error}")
    if not found:
        raise InputError(
            f"none of {', '.join(names):.300} is a table of nodes.{''.join(faults):.400}"
        )
    (table, notes), *rest = found
    for note in notes:
        warn(note)
    if rest:
        others = ", ".join(repr(other.part) for other, _ in rest)
        warn(
            f"The nodes are read from {table.part!r}, and not from {others:.300}. "
            "To read another, name it 'nodes'."
        )
    return table


def _parts_of(path: files.PathLike, options: ReadOptions) -> Parts:
    content = read_content(path, ReadOptions(max_bytes=options.max_bytes), any_member=True)
    return {content.part: lambda: content, **content.others}


def _parsed(part: str, content: Content, nodes: dict[str, Node], options: ReadOptions) -> NodeTable:
    if content.data.startswith(parquet.MAGIC):
        rows, comments, dialect = _parquet_rows(content, options), [], Dialect("\t")
    else:
        text = content.text(options.encoding if not files.tells_encoding(content.data) else None)
        delimiter = find_delimiter(text, content.delimiter)
        # The delimiter that was given is for a table that does not tell its own.
        if delimiter == SPACES and options.delimiter and options.delimiter not in "\t;,|":
            given = find_delimiter(text, options.delimiter)
            delimiter = given if given in next(lines_of(text), "") else SPACES
        rows = list(split_rows(lines_of(text), delimiter))
        comments = commented_headers(text, delimiter)
        has_bare_na = text.startswith('"') and '"NA"' not in text and '"' in text.partition("\n")[2]
        dialect = Dialect(delimiter, options.decimal, content.exact, has_bare_na)
    try:
        layout = find_node_layout(rows, comments, nodes)
    except InputError as error:
        # pandas writes 7.0 for 7 in a column with gaps.
        nodes = {_respelt(name): node for name, node in nodes.items()}
        try:
            layout = find_node_layout(rows, comments, nodes)
        except InputError:
            raise error from None
    owners = [nodes.get(name, name) for name in layout.cells(layout.key)]
    return NodeTable(layout, dialect, owners, part)


def _respelt(name: str) -> str:
    return f"{name}.0" if name.isdecimal() else re.sub(r"^(\d+)\.0$", r"\1", name)


def _parquet_rows(content: Content, options: ReadOptions) -> list[Row]:
    with parquet.opened_parquet(content.data, options._replace(attributes=True)) as frame:
        columns = [[column.name, *column.values()] for column in frame.columns]
        columns += [] if frame.is_numbered else [["id", *frame.row_names()]]
    return [
        Row(line, list(map(cell_text, row))) for line, row in enumerate(zip(*columns, strict=True))
    ]


def _warn_of_strangers(named: Iterable[Node], nodes: Collection[Node]) -> None:
    """Warn of nodes that a table names and the graph does not have."""
    known = set(nodes)
    if strangers := [node for node in named if node not in known]:
        warn(
            f"The table has {counted(len(strangers), 'node')} with no edge, such as "
            f"{strangers[0]!r}.{nearest_hint(strangers[0], nodes)}"
        )


def _joined(first: Any, second: Any) -> Any:
    if first == second:
        return first
    return set().union(*(own if isinstance(own, set) else {own} for own in (first, second)))
