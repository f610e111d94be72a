"""Reading a graph from a file in any supported format."""

import math
import re
from typing import Any

import networkx as nx
import numpy as np
from scipy import sparse

from graphcredal.errors import InputError, InputTypeError, warn
from graphcredal.inputs import (
    SparseGraph,
    as_networkx,
    check_choice,
    check_options,
    check_whole,
    option_names,
    strict_options,
)
from graphcredal.inputs.graphs import DIRECTED_NOTICE
from graphcredal.io import documents, numbered
from graphcredal.io.edge_columns import EdgeListOptions
from graphcredal.io.edge_lists import EdgeArrays, read_edge_list
from graphcredal.io.lookalikes import warn_of_lookalikes
from graphcredal.support import files

_PARSERS = {
    "gml": documents.read_gml,
    "graphml": documents.read_graphml,
    "gexf": documents.read_gexf,
    "json": documents.read_node_link,
    "pajek": numbered.read_pajek,
    "mtx": numbered.read_matrix_market,
}
FORMATS = ("edgelist", *_PARSERS)
_SIGNATURES = {
    "mtx": r"(?i)\A\s*%%?MatrixMarket",
    "gexf": r"(?s)\A\s*<.*<gexf\b|\A\s*<gexf\b",
    "graphml": r"\A\s*<(?:\?xml|graphml\b|!)",
    "json": r'\A\s*(?:(?://|#|```)[^\n]*+\s*+)?\{\s*(?:["}]|//)',
    "pajek": r"(?im)^[ \t]*\*vertices\b",
    "gml": r"(?m)^[ \t]*graph\s*\[",
}


@strict_options
def read_graph(
    path: files.PathLike,
    *,
    format: str | None = None,
    weight: str | None = "auto",
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    columns: tuple[str, str] | None = None,
    skip_rows: int = 0,
    comments: bool | None = None,
    max_bytes: int = files.MAX_BYTES,
) -> nx.Graph:
    r"""Read a graph. Names stay text, and weights become numbers in the attribute ``weight``.

    Parallel edges, and the two directions of a directed graph, are added up. The options are
    only needed where an error asks for one.

    Parameters
    ----------
    path : str or path
        A file, gzipped or not, or ``"-"`` for standard input.
    format : {"edgelist", "gml", "graphml", "gexf", "json", "pajek", "mtx"}, optional
        By default the content tells.
    weight : str or None
        The column or attribute with the weights. By default ``weight``, ``value`` or the like,
        or an edge list's unnamed third column. None ignores weights.
    encoding : str, optional
        By default the one that the file marks, else UTF-8, else Windows-1252.
    delimiter, decimal : str, optional
        An edge list's field separator (a space means any white space) and decimal mark.
    header : bool, optional
        Whether an edge list has a header.
    columns : (str, str), optional
        The headings of the two ends.
    skip_rows : int
        Lines to drop from the top of an edge list.
    comments : bool, optional
        Whether a line such as ``#a b`` is a comment. ``# a b`` always is.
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
    options = EdgeListOptions(weight, delimiter, decimal, header, columns, skip_rows, comments)
    return as_networkx(read_any(path, format, encoding, max_bytes, options))


def read_sparse(path: files.PathLike, **options: Any) -> SparseGraph:
    r"""Read a graph as `read_graph` does, but into a sparse array, for millions of edges.

    Edge lists, Pajek and Matrix Market files never pass through NetworkX.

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
    graph = read_either(path, **options)
    if isinstance(graph, SparseGraph):
        return graph
    adjacency = nx.to_scipy_sparse_array(graph, dtype=float) if graph else sparse.csr_array((0, 0))
    return SparseGraph(list(graph), adjacency)


def read_either(path: files.PathLike, **options: Any) -> nx.Graph | SparseGraph:
    """Read a graph in the form that costs least and keeps its attributes."""
    check_options(options, option_names(read_graph), "Reading a graph")
    general = (
        options.pop("format", None),
        options.pop("encoding", None),
        options.pop("max_bytes", files.MAX_BYTES),
    )
    return read_any(path, *general, EdgeListOptions(**options))


def read_any(
    path: files.PathLike,
    format: str | None,
    encoding: str | None,
    max_bytes: int,
    options: EdgeListOptions,
) -> nx.Graph | SparseGraph:
    """Read and parse a file, with every option given."""
    check_whole("skip_rows", options.skip_rows, 0)
    if options.columns is not None and (
        isinstance(options.columns, str) or len(options.columns) != 2
    ):
        raise InputTypeError(f"columns must be two headings, got {options.columns!r}.")
    with files.naming(path):
        graph = parse_graph(
            files.decode(files.read_bytes(path, max_bytes), encoding), format, options
        )
    if not len(graph):
        warn("The file holds no nodes.")
    warn_of_lookalikes(graph.nodes, "nodes")
    return graph


def find_format(text: str) -> str:
    """Tell a format by the start of the content, since extensions are often missing or wrong."""
    head = text[:100_000]
    return next((name for name, sign in _SIGNATURES.items() if re.search(sign, head)), "edgelist")


def parse_graph(text: str, format: str | None, options: EdgeListOptions) -> nx.Graph | SparseGraph:
    """Parse decoded text into an undirected graph without parallel edges."""
    format = find_format(text) if format is None else check_choice("format", format, FORMATS)
    parsed: Any = read_edge_list(text, options) if format == "edgelist" else _PARSERS[format](text)
    if parsed.directed if isinstance(parsed, EdgeArrays) else parsed.is_directed():
        warn(DIRECTED_NOTICE)
    if isinstance(parsed, EdgeArrays):
        return _from_arrays(parsed, weighted=options.weight is not None)
    return _simplified(parsed, options.weight)


def _from_arrays(edges: EdgeArrays, weighted: bool) -> SparseGraph:
    sources, targets = edges.ends.T
    # Adding the transpose doubles the diagonal.
    weights = np.where(sources == targets, edges.weights / 2, edges.weights)
    half = sparse.csr_array((weights, (sources, targets)), shape=(len(edges.nodes),) * 2)
    adjacency = half + half.T
    return SparseGraph(edges.nodes, adjacency if weighted else adjacency.sign())


def _simplified(parsed: nx.Graph, weight: str | None) -> nx.Graph:
    keys = {key for *_, data in parsed.edges(data=True) for key in data}
    if weight == "auto":
        weight = next(
            (key for key in ("weight", "Weight", "WEIGHT", "value") if key in keys), "weight"
        )
    elif weight is not None and weight not in keys:
        known = ", ".join(sorted(map(str, keys))) or "none"
        raise InputError(f"no edge has the attribute {weight!r}; there are: {known}.")
    graph = nx.Graph()
    graph.add_nodes_from(parsed.nodes(data=True))
    for source, target, data in parsed.edges(data=True):
        total = _edge_weight(source, target, data.get(weight, 1))
        if weight is not None and graph.has_edge(source, target):
            total += graph[source][target]["weight"]
        graph.add_edges_from([(source, target, {**data, "weight": total})])
    return graph


def _edge_weight(source: Any, target: Any, value: Any) -> float:
    try:
        if 0 <= float(value) < math.inf:
            return float(value)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(
        f"the weight of the edge {(source, target)!r} is {value!r:.40}, not a finite number of at "
        "least zero. Correct it, or set weight=None to ignore weights."
    )
