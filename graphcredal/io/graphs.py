"""Reading a graph from a file in any supported format."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from graphcredal.disk import files
from graphcredal.errors import InputError, warn
from graphcredal.graph.conversion import MADE_UNDIRECTED
from graphcredal.graph.sparse_graph import SparseGraph
from graphcredal.io.attributes import with_names, with_weights
from graphcredal.io.content import read_content
from graphcredal.io.formats import (
    FORMATS,
    binary_format,
    check_frame_options,
    find_format,
    refuse_unused,
)
from graphcredal.io.node_table import own_tables, with_node_table
from graphcredal.io.readers.nodexl import is_nodexl, without_skipped
from graphcredal.support.checks import check_choice, check_options, option_names, strict_options
from graphcredal.support.text import counted
from graphcredal.tables.columns import Frame, is_frame
from graphcredal.tables.edge_table import MERGED_ATTRIBUTES, EdgeTable
from graphcredal.tables.frames import stored_frame_table
from graphcredal.tables.lookalikes import warn_of_lookalikes
from graphcredal.tables.memberships import GROUP, is_of_groups, with_kinds_of
from graphcredal.tables.options import GROUP_OPTIONS, ReadOptions
from graphcredal.tables.shapes import warn_of_distances


class Reading(NamedTuple):
    """What a file holds, and the format that it was read in."""

    table: EdgeTable
    format: str
    options: ReadOptions
    has_node_table: bool = False

    def graph(self) -> nx.Graph:
        """Make the kind of graph that the options ask for."""
        make = self.table.multigraph if self.options.multigraph else self.table.merged
        return make(directed=self.options.directed)

    def sparse(self) -> SparseGraph:
        """Make the adjacency array."""
        return SparseGraph(self.table.nodes, self.table.adjacency(directed=self.options.directed))

    def summary(self) -> str:
        """Say what was read."""
        table = self.table
        ends = table.ends if self.options.directed else np.sort(table.ends, axis=1)
        keys = np.sort(ends[:, 0].astype(np.int64) * len(table.nodes) + ends[:, 1])
        n_edges = int(np.count_nonzero(np.diff(keys, prepend=-1)))
        nodes, edges = counted(len(table.nodes), "node"), counted(n_edges, "edge")
        if is_of_groups(table.node_data):
            n_groups = sum(data["kind"] == GROUP for data in table.node_data)
            members = counted(len(table.nodes) - n_groups, "member")
            nodes = f"{members}, {counted(n_groups, 'group')}"
            edges = counted(n_edges, "membership")
        elif table.node_data and "bipartite" in table.node_data[0]:
            nodes += " of two kinds"
        if n_edges < len(ends):
            edges += f" ({len(ends):,} listed)"
        weights = f"weights from {table.weight_origin}" if table.weight_origin else "no weights"
        title = (
            "a table of groups" if self.options.asks_for_groups() else FORMATS[self.format].title
        )
        return f"{title}: {nodes}, {edges}, {weights}"


@strict_options
def read_graph(
    path: Any,
    *,
    format: str | None = None,
    weight: str | None = "auto",
    signed: bool = False,
    directed: bool = False,
    multigraph: bool = False,
    groups: str | int | None = None,
    member_lists: str | int | Sequence[str | int] | None = None,
    nodes: files.PathLike | None = None,
    node_names: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    columns: tuple[str, str] | tuple[int, int] | None = None,
    skip_rows: int = 0,
    comments: bool | None = None,
    sheet: str | int | None = None,
    member: str | None = None,
    max_bytes: int = files.MAX_BYTES,
) -> nx.Graph:
    r"""Read a graph. Names stay text, and weights become numbers in the attribute ``weight``.

    By default, parallel edges and the two directions of a directed graph are added up. The options
    from `encoding` on are only needed where a message asks for one.
    ``help(graphcredal.io)`` has the rules for each format, and for tables of nodes and of groups.

    Parameters
    ----------
    path : str, path or data frame
        A file, packed or not, a folder of Parquet files, or ``"-"`` for standard input. The names
        in a pandas, Polars or Arrow table keep their types.
    format : str, optional
        ``"edgelist"``, ``"matrix"``, ``"incidence"``, ``"adjlist"``, ``"sif"``, ``"gml"``,
        ``"graphml"``, ``"gexf"``, ``"xgmml"``, ``"json"``, ``"pajek"``, ``"dl"``, ``"dot"``,
        ``"gdf"``, ``"gmt"``, ``"metis"``, ``"mtx"``, ``"parquet"``, ``"npz"``, ``"npy"`` or
        ``"mat"``. By default the content tells, or ``.gmt``. CX, CX2 and HIF are ``"json"``.
    weight : str or None
        The column or attribute with the weights. By default ``weight``, ``value`` or the like,
        or an edge list's unnamed third column. None ignores weights.
    signed : bool
        Accept negative weights, for ``detect_communities(G, signed=True)``.
    directed : bool
        Keep the directions. An edge that the file calls undirected runs both ways.
    multigraph : bool
        Keep every row as an edge of its own, as ``layers`` needs.
    groups : str or int, optional
        The column of the groups, in a table with a row for each membership. The graph is then one
        of members and groups, as from `from_groups`. If the members' column is not clear,
        `columns` names both.
    member_lists : str, int or list of them, optional
        The column that lists the members, or several columns of members, in a table with a row for
        each group. `groups` may then name the column with the groups' names.
    nodes : str or path, optional
        A table with a row of attributes for each node: a file, or a sheet or member of the same
        file. A sheet or member that is called ``nodes`` is joined without being asked for.
    node_names : str, optional
        A node attribute, such as ``"label"``, whose values become the nodes.
    encoding : str, optional
        By default the one that the file marks, else UTF-8, else Windows-1252.
    delimiter, decimal : str, optional
        An edge list's field separator (a space means any white space) and decimal mark.
    header : bool, optional
        Whether an edge list has a header.
    columns : pair of str or int, optional
        The headings of the two ends, or their columns' numbers, from 1.
    skip_rows : int
        Lines to drop from the top of an edge list.
    comments : bool, optional
        Whether a line such as ``#a b`` is a comment. ``# a b`` always is.
    sheet : str or int, optional
        A workbook's sheet, by its name or its number, from 1.
    member : str, optional
        The file to read from an archive that holds several, or the matrix from a ``.mat`` file.
    max_bytes : int
        The largest file to accept, after unpacking.

    Returns
    -------
    networkx.Graph
        Or a ``DiGraph``, ``MultiGraph`` or ``MultiDiGraph``, as the options ask.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("edges.csv").write_text("From;To;Weight\n007;NA;1,5\n")
    >>> list(read_graph("edges.csv").edges(data="weight"))
    [('007', 'NA', 1.5)]
    >>> _ = Path("nodes.csv").write_text("Id,team,age\n007,1.10,41\nNA,1.1,NA\n")
    >>> dict(read_graph("edges.csv", nodes="nodes.csv").nodes(data=True))
    {'007': {'team': '1.10', 'age': 41}, 'NA': {'team': '1.1'}}
    >>> _ = Path("papers.csv").write_text('Title,Authors\nOn cats,"Lee, A.; Chen, B."\n')
    >>> list(read_graph("papers.csv", member_lists="Authors").nodes(data="kind"))
    [('Lee, A.', 'member'), ('Chen, B.', 'member'), ('On cats', 'group')]
    """
    # At this point, the local names are the arguments.
    options = {name: value for name, value in locals().items() if name != "path"}
    reading = read_table(path, ReadOptions(**options))
    graph = reading.graph()
    if not multigraph and (lost := reading.table.lost_by_merging(directed=directed)):
        graph.graph[MERGED_ATTRIBUTES] = "|".join(map(str, lost))
        warn(
            f"Parallel edges differ in {lost[0]!r}, and only the last value is kept. "
            "To keep every edge, set multigraph=True."
        )
    return graph


def read_sparse(path: files.PathLike, **options: Any) -> SparseGraph:
    r"""Read a graph as `read_graph` does, but into a sparse array, for millions of edges.

    Attributes are left out, parallel edges are added up, and no file passes through NetworkX.

    Parameters
    ----------
    path, **options
        As for `read_graph`, but without `groups` and `member_lists`.

    Returns
    -------
    SparseGraph

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("edges.txt").write_text("a b\nb c\n")
    >>> read_sparse("edges.txt")
    <SparseGraph: 3 nodes, 2 edges>
    """
    check_options(options, option_names(read_graph), "Reading a graph")
    for name in (name for name in GROUP_OPTIONS if options.get(name) is not None):
        raise InputError(
            f"read_sparse has no use for {name}, since an array cannot tell members from groups. "
            "Use read_graph."
        )
    reading = read_table(path, ReadOptions(**options, attributes=False))
    if reading.format == "gmt":
        raise InputError(
            "GMT holds groups, which an array cannot tell from members. Use read_graph."
        )
    return reading.sparse()


def read_table(path: Any, options: ReadOptions) -> Reading:
    """Read and parse a file, and join its table of nodes."""
    options = options.checked()
    if options.format is not None:
        check_choice("format", options.format, FORMATS)
    if is_frame(path):
        return _read_frame(Frame.of(path), options._replace(has_table=options.nodes is not None))
    with files.naming(path):
        content = read_content(path, options)
        if options.nodes is not None or own_tables(content.others, options):
            options = options._replace(has_table=True)
        source = content.data if binary_format(content.data) else content.text(options.encoding)
        # The bytes are as large as the text.
        content = content._replace(data=b"")
        if has_skips := is_nodexl(source):
            options = options._replace(attributes=True)
        try:
            table, format = parse_table(source, content.extension, content.settled(options))
        except InputError:
            # The fault may be that another sheet or member was meant.
            content.warn_of_unread(options)
            raise
        del source
        # The table of nodes goes by the new names, unless they come from it.
        names = options.node_names
        if names and any(names in data for data in table.node_data):
            table, names = with_names(table, names), None
    joined, part = with_node_table(table, path, content.others, options)
    content.warn_of_unread(options, part)
    has_node_table = joined is not table
    with files.naming(path):
        table = with_names(_with_kinds(joined, table), names)
    if has_skips:
        table = without_skipped(table)
    return _finished(Reading(table, format, options, has_node_table))


def _read_frame(frame: Frame, options: ReadOptions) -> Reading:
    check_frame_options(options)
    table = stored_frame_table(frame, options, as_text=False)
    table = joined = with_weights(table, options.weight, options.signed)
    if options.nodes is not None:
        joined, _ = with_node_table(table, "", {}, options)
    named = with_names(_with_kinds(joined, table), options.node_names)
    return _finished(Reading(named, "edgelist", options, joined is not table))


def _with_kinds(joined: EdgeTable, table: EdgeTable) -> EdgeTable:
    is_changed = joined is not table and is_of_groups(table.node_data)
    return with_kinds_of(joined, table) if is_changed else joined


def _finished(reading: Reading) -> Reading:
    """Warn of what the whole graph shows, and give it its directions."""
    table, options = reading.table, reading.options
    if options.format is None:
        warn_of_distances(table)
    if table.directed and not options.directed:
        warn(MADE_UNDIRECTED.message)
    if not table.nodes:
        warn("The file holds no nodes.")
    warn_of_lookalikes(table.nodes, "nodes")
    return reading._replace(table=table.as_arcs()) if options.directed else reading


def parse_table(source: str | bytes, extension: str, options: ReadOptions) -> tuple[EdgeTable, str]:
    """Parse decoded text or binary data, and also give its format."""
    format = find_format(source, extension, options)
    refuse_unused(format, options)
    table = FORMATS[format].read(source, options)
    return with_weights(table, options.weight, options.signed), format
