"""What is known of each node, from its attributes or from a table of nodes in any form."""

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from graphcredal.errors import InputError, InputTypeError, warn
from graphcredal.graph.roster import Roster
from graphcredal.graph.rows import warn_of_numbers
from graphcredal.io.node_table import read_node_table
from graphcredal.support.arrays import Node, is_missing
from graphcredal.support.text import counted
from graphcredal.tables.columns import Frame, cell_text, is_frame
from graphcredal.tables.node_layout import names_key

#: Attributes that name a node or tell a member from a group, and so describe no community.
_NOT_DESCRIPTIVE = ("label", "bipartite")
_SUREST = 3
INDEX_THE_ROWS = "Put the nodes in the index, or in a first column called 'node'."


class NodeData(NamedTuple):
    """The node of each row, each attribute's cells, and those that are marked as categories."""

    owners: Sequence[Node]
    columns: dict[Hashable, list[Any]]
    categorical: frozenset[Hashable] = frozenset()
    #: Whether the `owners` are only the numbers that a table counts its rows with.
    is_numbered: bool = False

    def by_node(self, roster: Roster) -> dict[Hashable, list[Any]]:
        """Give the columns with a cell for each of the roster's nodes."""
        if self.owners is roster.nodes:
            return self.columns
        places: dict[Any, int] = {}
        for row, node in enumerate(self.owners):
            if places.setdefault(node, row) != row:
                raise InputError(f"The table of nodes has several rows for {node!r}.")
        if self.is_numbered and len(places) == len(roster.nodes) and [*roster.nodes] != [*places]:
            warn_of_numbers("The table's rows", INDEX_THE_ROWS)
        check_rows(self.owners, roster)
        rows = list(map(places.get, roster.nodes))
        return {
            name: [None if row is None else cells[row] for row in rows]
            for name, cells in self.columns.items()
        }


def node_data(given: Any, roster: Roster) -> NodeData:
    """Take attributes by name or all of them, a frame, a series, a file, or columns by node."""
    if given is None:
        return NodeData(roster.nodes, {name: roster.values(name) for name in _all_names(roster)})
    if is_frame(given):
        return _from_frame(given, roster)
    if hasattr(given, "to_frame"):
        return _from_frame(given.to_frame(), roster)
    if is_file(given, roster):
        return _from_records(read_node_table(given, roster.nodes), roster)
    if isinstance(given, Mapping) and given:
        return _from_columns(given)
    names = [given] if isinstance(given, str) else given
    if not isinstance(names, Iterable) or not (names := list(names)):
        raise InputTypeError(
            "attributes must name node attributes, or be a table of nodes: a data frame, a series, "
            f"a file, or a dict from a heading to a dict by node; got {given!r:.80}."
        )
    return NodeData(roster.nodes, {name: roster.values(name) for name in names})


def is_file(given: Any, roster: Roster | None) -> bool:
    """Tell a path from the name of a node attribute, which comes first."""
    if not isinstance(given, str):
        return isinstance(given, os.PathLike)
    return (given == "-" or os.path.isfile(given)) and not (roster and roster.has_attribute(given))


def check_rows(owners: Sequence[Node], roster: Roster) -> None:
    """Warn of a table's rows for other nodes, and refuse a table that has no others."""
    strangers = [node for node in owners if node not in roster.known]
    if roster.nodes and len(strangers) == len(owners):
        raise InputError(
            f"The table names no node of the graph; those are like {roster.nodes[0]!r}. "
            + INDEX_THE_ROWS
        )
    if strangers:
        warn(
            f"The table has {counted(len(strangers), 'row')} for nodes that are not in the "
            f"graph, such as {strangers[0]!r}."
        )


def _all_names(roster: Roster) -> list[str]:
    present = {
        key: None for own in roster.records for key, cell in own.items() if not is_missing(cell)
    }
    unused = (*_NOT_DESCRIPTIVE, "kind") if "bipartite" in present else _NOT_DESCRIPTIVE
    if not (names := [name for name in present if name not in unused]):
        raise InputError("The nodes have no attributes to profile. Give a table of nodes.")
    return names


def _from_records(records: Mapping[Node, Mapping[str, Any]], roster: Roster) -> NodeData:
    headings = dict.fromkeys(name for own in records.values() for name in own if name != "label")
    rows = [records.get(node, {}) for node in roster.nodes]
    return NodeData(roster.nodes, {name: [row.get(name) for row in rows] for name in headings})


def _from_columns(columns: Mapping[Hashable, Any]) -> NodeData:
    for name, own in columns.items():
        if not hasattr(own, "items"):
            raise InputTypeError(
                f"attributes[{name!r}] must be a dict from node to value, got {own!r:.80}."
            )
    by_node = {name: dict(own.items()) for name, own in columns.items()}
    for name, own in columns.items():
        if len(by_node[name]) < len(own):
            raise InputError(f"attributes[{name!r}] has several rows for one node.")
    owners = list(dict.fromkeys(node for own in by_node.values() for node in own))
    return NodeData(owners, {name: list(map(own.get, owners)) for name, own in by_node.items()})


def _from_frame(table: Any, roster: Roster) -> NodeData:
    frame = Frame.of(table)
    if (key := _key_column(frame, roster)) is not None:
        frame = frame.indexed_by(key)
    if not frame.columns:
        raise InputError("The table of nodes has no column besides their names.")
    columns = {}
    for column in frame.columns:
        if column.name in columns:
            raise InputError(f"The table of nodes has two columns called {column.name!r}.")
        columns[column.name] = column.values()
    kinds = {own.name: str(getattr(own.cells, "dtype", "")).lower() for own in frame.columns}
    categorical = frozenset(name for name, kind in kinds.items() if kind.startswith("categor"))
    owners = _as_nodes(frame.row_names(), roster)
    is_numbered = counts_its_rows(frame.rows)
    if is_numbered:
        check_numbers(len(owners), roster)
    return NodeData(owners, columns, categorical, is_numbered)


def counts_its_rows(index: Any) -> bool:
    """Tell the index that a table gets when nobody gives it one."""
    is_range = type(index).__name__ in ("range", "RangeIndex")
    return is_range and getattr(index, "name", None) is None and (index.start, index.step) == (0, 1)


def check_numbers(count: int, roster: Roster) -> None:
    """Refuse a row for each node if the rows' numbers are not the nodes; some may be by chance."""
    if count == len(roster.nodes) and roster.known != set(range(count)):
        raise InputError(
            f"The table names no node: its rows are only numbered from 0, and the nodes are like "
            f"{roster.nodes[-1]!r}. {INDEX_THE_ROWS}"
        )


def _key_column(frame: Frame, roster: Roster) -> int | None:
    """Find the column that names the nodes, or give None if the index does."""
    index, heading = frame.row_names(), getattr(frame.rows, "name", None)
    counts = [_n_named(column.values(), roster) for column in frame.columns]
    of_index, most = _n_named(index, roster), max(counts, default=0)
    if not most:
        return None
    is_counted = index == list(range(len(index)))
    # Whole numbers without a heading may be left over from before the rows were sorted or picked.
    is_weak = frame.is_numbered and (heading is None or (is_counted and not _claim(heading)))
    claims = [
        _claim(column.name) if 2 * count > most else 0
        for column, count in zip(frame.columns, counts, strict=True)
    ]
    place = max(range(len(counts)), key=lambda c: (claims[c], counts[c]))
    column, cells = frame.columns[place], frame.columns[place].values()
    doubt = f"Both the table's row numbers and its column {column.name!r} could name the nodes."
    settle = "To settle it, call the index or that column 'node'."
    if claims[place] == _SUREST and (is_weak or counts[place] >= of_index):
        return place
    if claims[place] and is_weak:
        rival = frame.columns[counts.index(most)]
        if counts[place] < of_index:
            warn(f"{doubt} The column is taken. {settle}")
        elif not _claim(rival.name) and rival.values() != cells:
            warn(
                f"The nodes are taken from the column {column.name!r}, though {rival.name!r} could "
                "name them too. To settle it, call one of them 'node'."
            )
        return place
    if most > of_index:
        return place if counts[place] == most else counts.index(most)
    if most < of_index or not is_weak:
        return None
    if cells == index:
        return place if is_counted else None
    if len(frame.columns) == 1 or most < len(index):
        return None
    if roster.known.isdisjoint(index) and roster.known.issuperset(cells):
        # The numbers are only written as the nodes are.
        return place
    if is_counted:
        raise InputError(f"{doubt} Put the nodes in a first column called 'node'.")
    warn(f"{doubt} The numbers are taken. {settle}")
    return None


def _claim(heading: Any) -> int:
    """Rank a heading by how surely it stands over the nodes. reset_index writes "index"."""
    text = str(heading).strip().lower()
    return _SUREST if text == "node" else 2 if names_key([str(heading)]) else int(text == "index")


def _n_named(cells: list[Any], roster: Roster) -> int:
    names = _as_nodes([cell for cell in cells if isinstance(cell, Hashable)], roster)
    return sum(map(roster.has, set(names)))


def _as_nodes(cells: list[Any], roster: Roster) -> list[Node]:
    """Match ids by their text where their type differs, as it does after a trip through a file."""
    return [
        cell if cell in roster.known else roster.by_text.get(cell_text(cell), cell)
        for cell in cells
    ]
