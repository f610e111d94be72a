"""The one reader of the communities that a user gives, to whichever call."""

from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import chain
from numbers import Real
from typing import Any

import networkx as nx

from graphcredal.belief.covers import Cover, exported_names, one_level
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError, InputTypeError, UnknownNodeError, warn, warn_of
from graphcredal.given.clusterings import igraph_nodes, is_of_cdlib, is_of_igraph
from graphcredal.given.files import FileOptions, file_cover
from graphcredal.given.node_table import (
    INDEX_THE_ROWS,
    check_numbers,
    check_rows,
    counts_its_rows,
    is_file,
    node_data,
)
from graphcredal.graph.roster import NO_NODES, Roster
from graphcredal.graph.rows import is_of_rows, lined_up, nodes_of_numbers, nodes_of_origin
from graphcredal.support.arrays import Node, row_argmax
from graphcredal.support.text import counted, nearest_hint
from graphcredal.tables.columns import is_frame
from graphcredal.tables.node_layout import community_columns

_FORMS = (
    "a CredalPartition, a dict from node to label or from label to nodes, a series or a data "
    "frame, a list of sets of nodes, a list of labels in the nodes' order, the name of a node "
    "attribute, a file, or a clustering of igraph or cdlib"
)


def read_cover(
    given: Any,
    argument: str,
    roster: Roster = NO_NODES,
    reading: FileOptions | None = None,
) -> Cover:
    """Read communities in any form, in terms of a roster's nodes. They may name others too."""
    given, caveats = one_level(given)
    warn_of(caveats)
    if is_file(given, roster):
        given = file_cover(given, roster, reading or FileOptions())
    if isinstance(given, CredalPartition):
        given = Cover.of_result(given)
    if isinstance(given, Cover):
        if given.result is not None and is_of_rows(given.result):
            return Cover.of_result(lined_up(given.result, roster))
        return _by_rows(given, roster)
    try:
        return _of_any_form(given, argument, roster)
    except InputError:
        raise
    except TypeError as error:
        # Only what cannot be a node or a label gets here, such as a dict of weights.
        raise InputTypeError(f"{argument} must be {_FORMS}; this holds an {error}.") from error


def read_both(
    first: Any, second: Any, arguments: tuple[str, str], order: Sequence[Node] | None = None
) -> tuple[Cover, Cover]:
    """Read two answers that have no graph at hand; the one that says more names the nodes."""
    sides = [list(own) if isinstance(own, Iterator) else own for own in (first, second)]
    leader = min((0, 1), key=lambda side: _need_of_names(sides[side]))
    roster = NO_NODES if order is None else Roster(order)
    if _need_of_names(sides[leader]) < 2:
        roster = NO_NODES
    elif order is None and all(map(_is_list_of_labels, sides)):
        roster = Roster(range(len(sides[leader])))
    covers = {leader: read_cover(sides[leader], arguments[leader], roster)}
    if (result := covers[leader].result) is not None:
        roster = Roster.of_result(result)
    elif roster is NO_NODES:
        roster = Roster(covers[leader].nodes, is_ordered=False)
    covers[1 - leader] = read_cover(sides[1 - leader], arguments[1 - leader], roster)
    return covers[0], covers[1]


def check_nodes(cover: Cover, roster: Roster, argument: str) -> None:
    """Refuse nodes that the roster lacks. A table or an earlier result may have a few."""
    if cover.is_table:
        return check_rows(cover.nodes, roster)
    strangers = [node for node in cover.nodes if node not in roster.known]
    if strangers and (cover.result is None or 2 * len(strangers) >= len(cover.nodes)):
        raise UnknownNodeError(
            f"{argument} names {strangers[0]!r}, which is not in the graph. Are they of another "
            f"graph?{nearest_hint(strangers[0], roster.nodes)}"
        )
    if strangers:
        lacking = counted(len(strangers), "node")
        warn(f"The graph lacks {lacking} of the result, such as {strangers[0]!r}.")


def _of_any_form(given: Any, argument: str, roster: Roster) -> Cover:
    if isinstance(given, str):
        return _of_attribute(given, argument, roster)
    if is_frame(given):
        return _of_table(given, argument, roster)
    if is_of_igraph(given):
        nodes = igraph_nodes(given, roster)
        return Cover.of_sets([[nodes[vertex] for vertex in group] for group in given])
    if is_of_cdlib(given):
        return _by_rows(Cover.of_sets(given.communities), roster)
    if isinstance(given, dict) and _has_columns(given, roster):
        raise InputTypeError(f"{argument} must be {_FORMS}; got a dict of columns.")
    if hasattr(given, "items"):
        return _of_items(given, argument, roster)
    if getattr(given, "ndim", 1) != 1 and not _is_array_of_nodes(given, roster):
        raise InputTypeError(f"{argument} must be one column, got an array of shape {given.shape}.")
    if not isinstance(given, Iterable) or isinstance(given, bytes | nx.Graph):
        raise InputTypeError(f"{argument} must be {_FORMS}; got a {type(given).__name__}.")
    cells = _listed(given)
    if isinstance(given, set | frozenset) and _is_list_of_labels(cells):
        raise InputTypeError(f"{argument} must be {_FORMS}; got just one set.")
    if _are_rows(cells):
        raise InputTypeError(f"{argument} must be {_FORMS}; got the rows of a matrix or a table.")
    return _of_list(cells, argument, roster)


def _has_columns(given: dict[Any, Any], roster: Roster) -> bool:
    """Tell what a data frame is made from, whose headings would pass for labels."""
    has_ids = any(own in given and not roster.has(own) for own in ("node", "id"))
    cells = given.values()
    return has_ids and all(map(_is_collection, cells)) and len(set(map(len, cells))) == 1


def _are_rows(cells: list[Any]) -> bool:
    """Tell records, or rows of memberships, whose headings or marks would pass for nodes."""
    if len(cells) < 2:
        return False
    if all(isinstance(cell, dict) for cell in cells):
        return all(cell.keys() == cells[0].keys() for cell in cells)
    return (
        all(isinstance(cell, list) and 1 < len(cell) == len(cells[0]) for cell in cells)
        and max(len(cells), len(cells[0])) > 2
        and all(isinstance(x, Real) and 0 <= float(x) <= 1 for x in chain.from_iterable(cells))
    )


def _of_attribute(name: str, argument: str, roster: Roster) -> Cover:
    if roster.graph is None:
        fault = f"No graph is at hand whose attribute {name!r} could be."
    else:
        try:
            return _of_column(roster.nodes, {name: roster.values(name)}, name)
        except InputError as error:
            fault = str(error)
    raise InputError(f"{fault} Nor is there such a file. {argument} must be {_FORMS}.")


def _of_table(table: Any, argument: str, roster: Roster) -> Cover:
    data = node_data(table, roster)
    headings = list(data.columns)
    found = [headings[place] for place in community_columns(list(map(str, headings)))]
    if len(found) > 1:
        raise InputError(f"{argument} has the columns {found!r:.120}. Pass just one of them.")
    cover = _of_column(data.owners, data.columns, found[0])._replace(is_table=True)
    return _numbered(cover, roster) if data.is_numbered else _by_rows(cover, roster)


def _of_column(owners: Sequence[Node], columns: Mapping[Any, list[Any]], heading: Any) -> Cover:
    """Read one column of labels. Our own exports write several as ``0|1``, and name them."""
    cells = columns[heading]
    if heading != "communities":
        return Cover.of_labels(owners, cells)
    is_text = any(isinstance(cell, str) for cell in cells)
    cells = [cell.split("|") if isinstance(cell, str) else cell for cell in cells]
    cover = Cover.of_labels(owners, cells)._replace(is_text=is_text)
    if "names" not in columns:
        return cover
    sets = ("|".join(map(str, cell)) if _is_collection(cell) else cell for cell in cells)
    names = exported_names(sets, columns["names"])
    return cover._replace(names=[names.get(str(label)) for label in cover.labels])


def _of_items(given: Any, argument: str, roster: Roster) -> Cover:
    """Read a dict or a series."""
    keys, cells = list(given.keys()), [cell for _, cell in given.items()]
    if _lists_members(keys, cells, argument, roster):
        return _by_rows(Cover.of_members(zip(keys, map(_listed, cells), strict=True)), roster)
    cover = Cover.of_labels(keys, cells)
    if not counts_its_rows(getattr(given, "index", None)):
        return _by_rows(cover, roster)
    check_numbers(len(keys), roster)
    return _numbered(cover, roster)


def _lists_members(keys: list[Any], cells: list[Any], argument: str, roster: Roster) -> bool:
    """Tell a dict from each label to its nodes from one that gives each node its labels."""
    if not keys or not all(map(_is_collection, cells)):
        return False
    listed = {item for cell in cells for item in cell if isinstance(item, Hashable)}
    if not roster.nodes:
        return len(listed) > 2 * len(keys)
    n_keys, n_listed = sum(map(roster.has, keys)), sum(map(roster.has, listed))
    if not n_keys or n_listed <= n_keys:
        return not n_keys and n_listed > 0
    if n_keys < len(keys) or 2 * n_listed > len(roster.nodes):
        return True
    if n_listed > 2 * n_keys:
        warn(
            f"Both the keys of {argument} and their values could be nodes; the keys are taken. If "
            "the values are the members, pass a list of sets."
        )
    return False


def _of_list(cells: list[Any], argument: str, roster: Roster) -> Cover:
    if _is_list_of_labels(cells) or _has_a_set_for_each_node(cells, roster):
        return _in_order(cells, argument, roster)
    if _are_pairs(cells, argument, roster):
        return _by_rows(Cover.of_labels(*zip(*cells, strict=True)), roster)
    return _by_rows(Cover.of_sets(list(map(_listed, cells))), roster)


def _in_order(cells: list[Any], argument: str, roster: Roster) -> Cover:
    if not roster.is_ordered:
        raise InputTypeError(
            f"{argument} is a list of labels, and nothing here gives the order of the nodes. Pass "
            "dict(zip(nodes, labels))."
        )
    if len(cells) != len(roster.nodes):
        raise InputError(
            f"{argument} has {len(cells):,} labels for {len(roster.nodes):,} nodes. To label only "
            "some, pass dict(zip(nodes, labels))."
        )
    return Cover.of_labels(roster.nodes, cells)


def _has_a_set_for_each_node(cells: list[Any], roster: Roster) -> bool:
    """Tell each node's labels from as many communities, which would be of very few nodes."""
    if not (roster.is_ordered and cells and len(cells) == len(roster.nodes)):
        return False
    return 2 * len(set(chain.from_iterable(cells))) <= len(cells)


def _are_pairs(cells: list[Any], argument: str, roster: Roster) -> bool:
    """Tell pairs of a node and its label from communities of two."""
    if not all(isinstance(cell, tuple | list) and len(cell) == 2 for cell in cells):
        return False
    owners, labels = ({cell[side] for cell in cells} for side in (0, 1))
    if len(labels) == len(cells):
        return False
    if roster.nodes and (owners >= roster.known or not any(map(roster.has, labels))):
        return True
    warn(
        f"{argument} is read as communities of two nodes. If each pair is a node and its label, "
        "pass a dict."
    )
    return False


def _numbered(cover: Cover, roster: Roster) -> Cover:
    nodes = nodes_of_numbers(row_argmax(cover.members), roster, "The table's rows", INDEX_THE_ROWS)
    return cover._replace(nodes=list(nodes))


def _by_rows(cover: Cover, roster: Roster) -> Cover:
    """Against the rows of a graph's matrix, give the graph's nodes as their rows."""
    if roster.origin is None:
        return cover
    own = Roster(cover.nodes) if cover.result is None else Roster.of_result(cover.result)
    names = nodes_of_origin(roster.origin, own)
    if isinstance(names, range):
        return cover
    rows = {name: row for row, name in enumerate(names)}
    return cover._replace(nodes=[rows.get(node, str(node)) for node in cover.nodes])


def _need_of_names(given: Any) -> int:
    """Rank a form by how much it needs another to say what the nodes are."""
    given = one_level(given)[0]
    if isinstance(given, CredalPartition):
        # Rows that remember their graph can take the other's nodes, if it has names of its own.
        return 3 if "rows" in given.details else int(is_of_rows(given))
    if _is_list_of_labels(given):
        return 5
    if is_frame(given) or counts_its_rows(getattr(given, "index", None)):
        return 4
    if hasattr(given, "items"):
        return 4 if all(_is_collection(cell) for _, cell in given.items()) else 2
    return 2 if isinstance(given, list | tuple) or is_of_cdlib(given) else 4


def _is_list_of_labels(given: Any) -> bool:
    if not _is_collection(given) or isinstance(given, Cover) or hasattr(given, "items"):
        return False
    if is_frame(given) or is_of_igraph(given) or getattr(given, "ndim", 1) != 1:
        return False
    return not all(map(_is_collection, _listed(given)))


def _is_array_of_nodes(given: Any, roster: Roster) -> bool:
    """Tell an array with a row of members for each community from one with a row for each node."""
    if given.ndim != 2 or given.shape[0] == len(roster.nodes) or not hasattr(given, "tolist"):
        return False
    return all(len(set(row)) == len(row) for row in given.tolist())


def _is_collection(cell: Any) -> bool:
    return isinstance(cell, Collection) and not isinstance(cell, str | bytes)


def _listed(cells: Any) -> list[Any]:
    """List a column of any library as Python values."""
    for name in ("to_pylist", "tolist", "to_list"):
        if hasattr(cells, name):
            return getattr(cells, name)()
    return list(cells)
