"""Results for other tools: tables, annotated graphs and lists of communities."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

import networkx as nx

from graphcredal.analysis.edges import edge_columns
from graphcredal.analysis.ties import Ties
from graphcredal.belief.columns import COLUMNS, node_blocks, node_columns, node_frame, tree_columns
from graphcredal.belief.given import would_move_column
from graphcredal.belief.partition import CredalPartition
from graphcredal.disk import files
from graphcredal.errors import InputError, import_extra
from graphcredal.graph.conversion import as_networkx, node_labels
from graphcredal.graph.roster import Roster
from graphcredal.graph.rows import is_of_rows, lined_up, partition_rows
from graphcredal.io import writers
from graphcredal.support.arrays import Node, row_lists
from graphcredal.support.checks import check_choice
from graphcredal.support.text import csv_text

#: Heads a list of communities that could be mistaken for nodes with labels.
LINES_NOTE = "# one community a line"
EXTENSIONS = (".json", ".csv", ".parquet", ".graphml", ".gexf", ".gmt", ".txt", ".cmty")

_ROWS_IN_A_PART = 20_000
# A writer is loaded when it is first named.
_WRITERS = {
    ".graphml": lambda G: writers.graphml.graphml_lines(G),
    ".gexf": lambda G: writers.gexf.gexf_lines(G),
}


def to_frame(partition: Any) -> Any:
    """Make a pandas frame with one row for each node.

    Parameters
    ----------
    partition : CredalPartition or Hierarchy
        A hierarchy gives its tree: the columns ``node``, ``level``, ``community`` and ``parent``,
        with a row for each of a node's communities on each level.

    Returns
    -------
    pandas.DataFrame
        Indexed by node, with ``community`` (its label; -1 for an outlier),
        ``communities`` (the heaviest set, a tuple), ``status`` (precise, imprecise or outlier),
        that set's ``mass``, the community's pignistic ``probability``, and whether the
        node is a ``medoid`` and whether it is ``doubtful``. Then come its ``share`` in that
        community, and all its ``shares`` as a dict, largest first. A result of groups, and its
        tree, have each node's ``kind``. If communities have names, a last column has the ``names``
        of that set, and a tree has each community's ``name``. A result of `soften` has
        ``would_move``, as in `describe_nodes`.

    Examples
    --------
    >>> from graphcredal import datasets, detect_communities
    >>> to_frame(detect_communities(datasets.karate()[0], 2)).loc[9, "communities"]
    (0, 1)
    """
    if isinstance(partition, CredalPartition):
        return node_frame(partition)
    frame = import_extra("pandas", "pandas").DataFrame(tree_columns(partition))
    return frame.astype({"parent": "Int64"})


def annotate(G: Any, partition: CredalPartition, *, prefix: str = "") -> nx.Graph:
    """Copy a graph, with the columns of `to_frame` as node attributes.

    Parameters
    ----------
    G : graph
    partition : CredalPartition
    prefix : str
        Put before each attribute's name, to keep the graph's own attributes of those names.

    Returns
    -------
    networkx.Graph
        ``communities`` is text such as ``"0|1"``, and ``shares`` such as ``"1=0.7|0=0.3"``, so that
        any file format can hold them.

    Examples
    --------
    >>> from graphcredal import datasets, detect_communities
    >>> G, _ = datasets.karate()
    >>> annotate(G, detect_communities(G, 2)).nodes[9]["communities"]
    '0|1'
    """
    partition = lined_up(partition, Roster.of_graph(G))
    graph, columns = as_networkx(G).copy(), node_columns(partition, as_text=True)
    for node, row in zip(graph, partition_rows(partition, list(graph)), strict=True):
        graph.nodes[node].update({prefix + name: columns[name][row] for name in [*columns][1:]})
    return graph


def write_result(partition: Any, path: files.PathLike, G: Any = None) -> None:
    """Write a result in the format that the extension names; `read_communities` reads each.

    Parameters
    ----------
    partition : CredalPartition or Hierarchy
    path : str or path
        ``.json`` keeps everything, as ``partition.save``. ``.csv`` and ``.parquet`` have the
        columns of `to_frame`. For one level only: ``.graphml`` and ``.gexf`` hold the annotated
        graph, with `edge_communities` on its edges, for Cytoscape and Gephi; ``.txt`` and
        ``.cmty`` have one community a line, and ``.gmt`` puts its name or number before it.
    G : graph, optional
        Needed for GraphML and GEXF. If its nodes have labels, a CSV file gets those too. The
        numbered rows of a matrix are written as its nodes, except in ``.json``.

    Examples
    --------
    >>> from graphcredal import datasets, detect_communities
    >>> G, _ = datasets.karate()
    >>> write_result(detect_communities(G, 2), "karate.gexf", G)
    """
    extension = check_result_path(path, has_graph=G is not None)
    if G is not None and extension != ".json" and isinstance(partition, CredalPartition):
        partition = lined_up(partition, Roster.of_graph(G)) if is_of_rows(partition) else partition
    if extension == ".json":
        partition.save(path)
    elif extension == ".csv":
        files.write_csv(path, *_csv_parts(partition, node_labels(G)))
    elif extension == ".parquet":
        (columns,) = _tables(partition, node_labels(G), is_typed=True)
        table = import_extra("pyarrow", "parquet").table(columns)
        with files.writing(path) as stream:
            import_extra("pyarrow.parquet", "parquet").write_table(table, stream)
    elif not isinstance(partition, CredalPartition):
        raise InputError(f"A {extension} file holds one level. Pick one, or write .csv or .json.")
    elif extension in _WRITERS:
        _names(partition)
        lines = _WRITERS[extension](_with_result(G, partition))
        with files.writing(path) as stream:
            stream.writelines(f"{line}\n".encode() for line in lines)
    elif extension == ".gmt":
        files.write_text(path, writers.gmt.gmt_text(partition, _names(partition)))
    else:
        files.write_text(path, _community_lines(partition))


def check_result_path(path: files.PathLike, *, has_graph: bool) -> str:
    """Refuse a path that `write_result` cannot write, and return its extension."""
    extension = check_choice("extension", files.check_output(path).suffix.lower(), EXTENSIONS)
    if extension in _WRITERS and not has_graph:
        raise InputError(f"A {extension} file needs the graph; without one, write .csv or .json.")
    if extension == ".parquet":
        import_extra("pyarrow", "parquet")
    return extension


def _csv_parts(result: Any, labels: dict[Node, str]) -> Iterator[str]:
    for number, columns in enumerate(_tables(result, labels, _ROWS_IN_A_PART)):
        if number == 0:
            yield csv_text([columns])
        yield csv_text(zip(*columns.values(), strict=True))


def _tables(
    result: Any, labels: dict[Node, str], size: int | None = None, *, is_typed: bool = False
) -> Iterator[dict[str, list[Any]]]:
    """Yield the columns of a file, `size` nodes at a time, with a last one for any `labels`."""
    if isinstance(result, CredalPartition):
        tables = node_blocks(result, size, as_text=True)
    else:
        tables, result = iter([tree_columns(result)]), result.best
    is_typed = is_typed and all(type(node) is int and abs(node) < 1 << 63 for node in result.nodes)
    if not is_typed:
        _names(result)
    for columns in tables:
        nodes = columns["node"]
        columns["node"] = nodes if is_typed else list(map(str, nodes))
        yield columns | ({"label": [labels.get(node, "") for node in nodes]} if labels else {})


def _names(partition: CredalPartition) -> list[str]:
    names = [str(node) for node in partition.nodes]
    if len(set(names)) < len(names):
        clash = Counter(names).most_common(1)[0][0]
        raise InputError(f"Two nodes are both written {clash!r}. Relabel one, or save as .json.")
    return names


def _community_lines(partition: CredalPartition) -> str:
    words = [
        name if name.isprintable() and re.fullmatch(r'[^\s"#%,;]+', name) else json.dumps(name)
        for name in _names(partition)
    ]
    communities = row_lists(partition.membership_matrix().T.tocsr())
    lines = ["\t".join(words[row] for row in rows) for rows in communities]
    note = [LINES_NOTE] if all(len(rows) == 2 for rows in communities) else []
    return "".join(line + "\n" for line in note + lines)


def _with_result(G: Any, partition: CredalPartition) -> nx.Graph:
    """Annotate nodes and edges, and keep its own attributes of the same names under others."""
    graph = as_networkx(G).copy()
    added = [*COLUMNS[1:], *partition.details.keys() & {"names"}, *would_move_column(partition)]
    writers.columns.set_aside(list(graph.nodes.values()), added)
    graph, names = annotate(graph, partition), ["community", "probability"]
    writers.columns.set_aside([data for *_, data in graph.edges(data=True)], names)
    rows = zip(*edge_columns(Ties.for_display(G, partition)).values(), strict=True)
    causes = {frozenset(row[:2]): row[2:4] for row in rows}
    for *ends, data in graph.edges(data=True):
        # A loop, or an edge that counts for nothing, has no cause.
        data.update(zip(names, causes.get(frozenset(ends), (-1, 1.0)), strict=True))
    return graph
