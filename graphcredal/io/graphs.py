"""Reading a graph from a file in any supported format."""

from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from graphcredal.errors import InputTypeError, warn
from graphcredal.inputs import (
    SparseGraph,
    check_choice,
    check_options,
    check_whole,
    option_names,
    strict_options,
)
from graphcredal.inputs.edge_table import EdgeTable
from graphcredal.inputs.graphs import DIRECTED_NOTICE
from graphcredal.inputs.signs import allowing_signs
from graphcredal.io.attributes import with_names, with_weights
from graphcredal.io.content import read_content
from graphcredal.io.formats import FORMATS, find_format
from graphcredal.io.lookalikes import warn_of_lookalikes
from graphcredal.io.readers.options import ReadOptions
from graphcredal.support import files
from graphcredal.support.text import counted


class Reading(NamedTuple):
    """What a file holds, and the format that it was read in."""

    table: EdgeTable
    format: str

    def summary(self) -> str:
        """Say what was read."""
        table = self.table
        ends = np.sort(table.ends, axis=1).astype(np.int64)
        keys = np.sort(ends[:, 0] * len(table.nodes) + ends[:, 1])
        n_edges = int(np.count_nonzero(np.diff(keys, prepend=-1)))
        edges = counted(n_edges, "edge") + f" ({len(ends):,} listed)" * (n_edges < len(ends))
        kinds = " of two kinds" * any("bipartite" in data for data in table.node_data[:1])
        weights = f"weights from {table.weight_origin}" if table.weight_origin else "no weights"
        nodes = counted(len(table.nodes), "node") + kinds
        return f"{FORMATS[self.format].title}: {nodes}, {edges}, {weights}"


@strict_options
def read_graph(
    path: files.PathLike,
    *,
    format: str | None = None,
    weight: str | None = "auto",
    signed: bool = False,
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

    Parallel edges, and the two directions of a directed graph, are added up. The options are
    only needed where an error asks for one.

    Parameters
    ----------
    path : str or path
        A text file or an Excel workbook, packed or not, or ``"-"`` for standard input.
    format : str, optional
        ``"edgelist"``, ``"matrix"``, ``"incidence"``, ``"adjlist"``, ``"sif"``, ``"gml"``,
        ``"graphml"``, ``"gexf"``, ``"json"``, ``"pajek"``, ``"dl"``, ``"dot"`` or ``"mtx"``.
        By default the content tells.
    weight : str or None
        The column or attribute with the weights. By default ``weight``, ``value`` or the like,
        or an edge list's unnamed third column. None ignores weights.
    signed : bool
        Accept negative weights, for ``detect_communities(G, signed=True)``.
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
        The file to read from a zip or tar archive that holds several.
    max_bytes : int
        The largest file to accept, after unpacking.

    Returns
    -------
    networkx.Graph

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("edges.csv").write_text("From;To;Weight\n007;NA;1,5\n")
    >>> list(read_graph("edges.csv").edges(data="weight"))
    [('007', 'NA', 1.5)]
    """
    # At this point, the local names are the arguments.
    options = {name: value for name, value in locals().items() if name != "path"}
    return read_table(path, ReadOptions(**options)).table.merged()


def read_sparse(path: files.PathLike, **options: Any) -> SparseGraph:
    r"""Read a graph as `read_graph` does, but into a sparse array, for millions of edges.

    Attributes are left out, and no file passes through NetworkX.

    Parameters
    ----------
    path, **options
        As for `read_graph`.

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
    table = read_table(path, ReadOptions(**options, attributes=False)).table
    return SparseGraph(table.nodes, table.adjacency())


def read_table(path: files.PathLike, options: ReadOptions) -> Reading:
    """Read and parse a file."""
    options = _checked(options)
    with files.naming(path), allowing_signs(options.signed):
        content = read_content(path, options.max_bytes, options.member, options.sheet)
        options = options._replace(delimiter=content.delimiter or options.delimiter)
        text, extension = content.text(options.encoding), content.extension
        # The bytes are as large as the text.
        del content
        reading = parse_table(text, extension, options)
    table = reading.table
    if table.directed:
        warn(DIRECTED_NOTICE)
    if not table.nodes:
        warn("The file holds no nodes.")
    warn_of_lookalikes(table.nodes, "nodes")
    return reading


def parse_table(text: str, extension: str, options: ReadOptions) -> Reading:
    """Parse decoded text."""
    format = options.format or find_format(text, extension, options)
    table = with_names(FORMATS[format].read(text, options), options.node_names)
    return Reading(with_weights(table, options.weight), format)


def _checked(options: ReadOptions) -> ReadOptions:
    if options.format is not None:
        check_choice("format", options.format, FORMATS)
    columns = options.columns
    if columns is not None and (isinstance(columns, str) or len(columns) != 2):
        raise InputTypeError(f"columns must be two headings or numbers, got {columns!r}.")
    weight = None if options.weight is None else str(options.weight)
    return options._replace(weight=weight, skip_rows=check_whole("skip_rows", options.skip_rows, 0))
