"""Every accepted kind of graph, turned into one clean sparse form."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import networkx as nx
import numpy as np
from scipy import sparse

from graphcredal.errors import InputError, InputTypeError, holding_warnings, warn
from graphcredal.inputs.columns import is_frame
from graphcredal.inputs.cross_tables import two_modes_notice
from graphcredal.inputs.frames import frame_table
from graphcredal.inputs.signs import allowing_signs, are_weights, sign_hint
from graphcredal.support.arrays import Floats, Ints, Node, blocks, entry_rows
from graphcredal.support.threads import in_turns

DIRECTED_NOTICE = (
    "The graph is directed; it is made undirected by adding both directions' weights. "
    "To keep the directions, set directed=True."
)
_VIEW_NOTICE = "An edge of this view has another weight in each direction; their mean is used."
# Lighter edges, next to the heaviest, would underflow to zero in products.
_LIGHTEST_WEIGHT = 1e-30


@dataclass(frozen=True, eq=False, repr=False)
class SparseGraph:
    """A graph as node names and a SciPy adjacency array; accepted wherever a graph is.

    Parameters
    ----------
    nodes : sequence
        The name of each row.
    adjacency : scipy.sparse.csr_array
        Edge weights, symmetric for an undirected graph.

    Examples
    --------
    >>> from scipy.sparse import csr_array
    >>> SparseGraph(["a", "b"], csr_array([[0, 2], [2, 0]]))
    <SparseGraph: 2 nodes, 1 edges>
    """

    nodes: Sequence[Node]
    adjacency: sparse.csr_array

    def __len__(self) -> int:
        return len(self.nodes)

    def __repr__(self) -> str:
        cells = self.adjacency
        is_undirected = cells.shape[0] == cells.shape[1] and _is_symmetric(cells)
        n_edges = (sparse.triu(cells) if is_undirected else cells).nnz
        return f"<SparseGraph: {len(self):,} nodes, {n_edges:,} edges>"

    def subgraph(self, rows: Ints) -> "SparseGraph":
        """Keep the given rows, in the given order."""
        adjacency, places = self.adjacency[rows], np.full(len(self), -1, np.int32)
        places[rows] = np.arange(len(rows))
        if (columns := places[adjacency.indices]).min(initial=0) < 0:
            adjacency = adjacency[:, rows]
        else:
            # No edge leaves, so renaming the columns is enough.
            parts = adjacency.data, columns, adjacency.indptr
            adjacency = sparse.csr_array(parts, (len(rows),) * 2)
        adjacency.sort_indices()
        if np.array_equal(adjacency.data, self.adjacency.data):
            adjacency.data = self.adjacency.data
        return SparseGraph([self.nodes[row] for row in rows.tolist()], adjacency)


def as_graph(G: Any, weight: str | None = "weight", *, scaled: bool = True) -> SparseGraph:
    """Convert a graph: undirected, without loops or repeats; if `scaled`, weights of mean one."""
    if _is_igraph(G):
        G = as_networkx(G)
    elif is_frame(G):
        table = frame_table(G, weight, attributes=False)
        if table.directed:
            warn(DIRECTED_NOTICE)
        G = SparseGraph(table.nodes, table.adjacency())
    if isinstance(G, nx.Graph):
        nodes, adjacency = _from_networkx(G, weight)
        given, directed = adjacency, G.is_directed()
    else:
        nodes, adjacency = _from_matrix(G)
        if _has_two_modes(G):
            warn(two_modes_notice(G))
        if _is_clean(adjacency):
            # Shared with the caller, and never changed, since a copy may take gigabytes.
            return SparseGraph(nodes, adjacency)
        given, adjacency, directed = adjacency, adjacency.copy(), None
        if weight is None:
            adjacency.data = (adjacency.data != 0).astype(float)
    adjacency.data[entry_rows(adjacency) == adjacency.indices] = 0
    adjacency.eliminate_zeros()
    # Scaling comes before any sum, so that huge weights cannot overflow.
    adjacency.data /= adjacency.data.max(initial=0) if scaled else 1
    adjacency.sum_duplicates()
    if directed or not _is_exactly_symmetric(adjacency):
        if differs := directed or not _is_symmetric(adjacency):
            warn(_VIEW_NOTICE if directed is False else DIRECTED_NOTICE)
        adjacency = adjacency + adjacency.T
        adjacency.data /= 1 if differs and directed is not False else 2
    if scaled:
        _scale_to_mean_one(adjacency.data)
    if np.array_equal(adjacency.indices, given.indices):
        adjacency.indices = given.indices.astype(adjacency.indices.dtype, copy=False)
    return SparseGraph(nodes, adjacency)


def written_cells(G: Any, weight: str | None) -> sparse.csr_array:
    """Give each edge in the direction that it is written in; an undirected one has both."""
    if is_frame(G):
        return frame_table(G, weight, attributes=False).as_arcs().adjacency(directed=True)
    if _is_igraph(G) or isinstance(G, nx.Graph):
        return _from_networkx(as_networkx(G), weight)[1]
    cells = _from_matrix(G)[1].copy()
    return cells if weight is not None else abs(cells.sign())


def friendly_edges(G: Any, weight: str | None) -> sparse.csr_array:
    """Give the positive edges, none of which an edge of another layer cancels."""
    with allowing_signs(), holding_warnings():
        source = as_networkx(G)
        friends = nx.empty_graph(source, nx.MultiGraph)
        edges = source.edges(data=True)
        friends.add_edges_from(edge for edge in edges if float(edge[2].get(weight, 1)) > 0)
        return as_graph(friends, weight, scaled=False).adjacency


def node_labels(G: Any) -> dict[Node, str]:
    """Give the ``label`` of each node that has one, where the labels are names and not classes."""
    if _is_igraph(G) and "label" in G.vs.attributes():
        G = as_networkx(G)
    given = G.nodes(data="label") if isinstance(G, nx.Graph) else ()
    labels = {node: label for node, label in given if isinstance(label, str) and label.strip()}
    return labels if 2 * len(set(labels.values())) > len(labels) else {}


def _is_igraph(G: Any) -> bool:
    """Recognise an igraph graph without importing igraph."""
    return any(kind.__module__.partition(".")[0] == "igraph" for kind in type(G).__mro__)


def as_networkx(G: Any) -> nx.Graph:
    """Return a NetworkX graph as it is, and any other kind as one with the same weights."""
    if isinstance(G, nx.Graph):
        return G
    if _is_igraph(G):
        return _from_igraph(G)
    if is_frame(G):
        with holding_warnings():
            return frame_table(G, "weight", attributes=True).as_written()
    nodes, adjacency = _from_matrix(G)
    adjacency = adjacency.copy()
    adjacency.sum_duplicates()
    adjacency.eliminate_zeros()
    graph = nx.Graph() if _is_symmetric(adjacency) else nx.DiGraph()
    edges = adjacency.tocoo() if graph.is_directed() else sparse.triu(adjacency, format="coo")
    graph.add_nodes_from(nodes)
    if _has_two_modes(G):
        nx.set_node_attributes(graph, {n: int(n >= G.shape[0]) for n in graph}, "bipartite")
    graph.add_weighted_edges_from(
        (nodes[row], nodes[column], value)
        for row, column, value in zip(
            edges.row.tolist(), edges.col.tolist(), edges.data.tolist(), strict=True
        )
    )
    return graph


def _from_igraph(G: Any) -> nx.Graph:
    def present(item: Any) -> dict[str, Any]:
        return {key: value for key, value in item.attributes().items() if value is not None}

    names = G.vs["name"] if "name" in G.vs.attributes() else range(G.vcount())
    if None in names or len(set(names)) < len(names):
        warn("The igraph vertex names are missing or repeated; nodes are numbered from 0 instead.")
        names = range(G.vcount())
    graph = nx.MultiDiGraph() if G.is_directed() else nx.MultiGraph()
    graph.add_nodes_from(zip(names, map(present, G.vs), strict=True))
    graph.add_edges_from((names[edge.source], names[edge.target], present(edge)) for edge in G.es)
    return graph


def _from_networkx(G: nx.Graph, weight: str | None) -> tuple[Sequence[Node], sparse.csr_array]:
    if callable(weight) or isinstance(weight, bool):
        raise InputTypeError(f"weight must be an edge attribute's name or None, got {weight!r}.")
    neighbourhoods = dict(G.adjacency())
    nodes = list(G)
    rows = [neighbourhoods[node] for node in nodes]
    if G.is_multigraph():
        ends = [[other for other, edges in row.items() for _ in edges] for row in rows]
        records = [data for row in rows for edges in row.values() for data in edges.values()]
    else:
        ends, records = rows, list(chain.from_iterable(row.values() for row in rows))
    position = {node: row for row, node in enumerate(nodes)}
    indices = np.fromiter(map(position.__getitem__, chain.from_iterable(ends)), np.int32)
    indptr = np.concatenate([[0], np.cumsum([len(row) for row in ends], dtype=np.int64)])
    adjacency = sparse.csr_array((np.ones(len(indices)), indices, indptr), shape=(len(nodes),) * 2)
    if weight is not None and any(records):
        given = [record.get(weight, 1) for record in records]
        adjacency.data = _as_floats(given)
        _check_weights(nodes, adjacency, given.__getitem__)
    if weight not in ("weight", None) and records and not any(weight in r for r in records):
        warn(f"No edge has the attribute {weight!r}, so every weight is 1.")
    return nodes, adjacency


def _as_floats(values: list[Any]) -> Floats:
    def number_or_nan(value: Any) -> float:
        try:
            return float(value)
        except (TypeError, ValueError, OverflowError):
            return math.nan

    try:
        return np.fromiter(map(float, values), float, len(values))
    except (TypeError, ValueError, OverflowError):
        return np.fromiter(map(number_or_nan, values), float, len(values))


def _from_matrix(G: Any) -> tuple[Sequence[Node], sparse.csr_array]:
    matrix = G.adjacency if isinstance(G, SparseGraph) else G
    if not (sparse.issparse(matrix) or isinstance(matrix, np.ndarray)):
        hint = " Read a file with read_graph first." if isinstance(G, str) else ""
        raise InputTypeError(
            "A graph must be a NetworkX or igraph graph, a SparseGraph, a pandas, Polars or Arrow "
            f"table, or a SciPy or NumPy adjacency matrix; got a {type(G).__name__}.{hint}"
        )
    if matrix.ndim != 2 or (matrix.shape[0] != matrix.shape[1] and not _has_two_modes(G)):
        raise InputError(f"An adjacency matrix must be square, got shape {matrix.shape}.")
    if matrix.dtype.kind not in "biuf":
        raise InputTypeError(f"An adjacency matrix must hold real numbers, got {matrix.dtype}.")
    shown = matrix.filled(0) if isinstance(matrix, np.ma.MaskedArray) else matrix
    adjacency = sparse.csr_array(shown.astype(float, copy=False))
    if _has_two_modes(G):
        adjacency = sparse.csr_array(sparse.bmat([[None, adjacency], [adjacency.T, None]]))
    nodes = G.nodes if isinstance(G, SparseGraph) else range(adjacency.shape[0])
    if not len(nodes) == len(set(in_turns(nodes))) == adjacency.shape[0]:
        raise InputError(f"The {matrix.shape[0]} rows need as many distinct node names.")
    _check_weights(nodes, adjacency, adjacency.data.item)
    return nodes, adjacency


def _has_two_modes(G: Any) -> bool:
    """Tell an array that is not square, whose rows are numbered first and then its columns."""
    return not isinstance(G, SparseGraph) and G.shape[0] != G.shape[1]


def _check_weights(
    nodes: Sequence[Node], adjacency: sparse.csr_array, given: Callable[[int], Any]
) -> None:
    valid = are_weights(adjacency.data)
    if not valid.all():
        entry = int(valid.argmin())
        edge = nodes[entry_rows(adjacency)[entry]], nodes[adjacency.indices[entry]]
        raise InputError(
            f"Edge {edge!r} has the weight {given(entry)!r}, but weights must be finite numbers "
            "of at least zero. Correct it, or pass weight=None to ignore weights."
            + sign_hint(adjacency.data[entry])
        )


def _is_clean(adjacency: sparse.csr_array) -> bool:
    """Tell an undirected graph without weights, loops or repeats."""
    if not (adjacency.has_canonical_format and (adjacency.data == 1).all()):
        return False
    # Whole numbers this small add up without rounding.
    probe = np.random.default_rng(0).integers(1 << 24, size=adjacency.shape[0]).astype(float)
    return not adjacency.diagonal().any() and np.array_equal(adjacency @ probe, probe @ adjacency)


def _is_symmetric(adjacency: sparse.csr_array) -> bool:
    # Two products with one random vector tell, at a fraction of the cost of a transpose.
    probe = np.random.default_rng(0).uniform(1, 2, adjacency.shape[0])
    return bool(
        (np.abs(adjacency @ probe - probe @ adjacency) <= 1e-11 * (abs(adjacency) @ probe)).all()
    )


def _is_exactly_symmetric(adjacency: sparse.csr_array) -> bool:
    # The same test on the weights' bits, in whole numbers, where nothing is rounded.
    bits = adjacency.data.view(np.uint64)
    odd = bits >> np.uint64(32)
    odd ^= bits
    odd <<= np.uint64(1)
    odd |= np.uint64(1)
    mixer = sparse.csr_array((odd, adjacency.indices, adjacency.indptr), shape=adjacency.shape)
    probe = np.random.default_rng(0).integers(1 << 63, size=adjacency.shape[0], dtype=np.uint64)
    return np.array_equal(mixer @ probe, mixer.T @ probe)


def _scale_to_mean_one(weights: Floats) -> None:
    if len(weights) and weights.min() == weights.max():
        weights[:] = 1
    elif len(weights):
        # Keeping 36 bits removes the rounding that the unit and the order of edges leave.
        mean = weights.mean()
        for part in blocks(len(weights), 1):
            fraction, exponent = np.frexp(np.maximum(weights[part] / mean, _LIGHTEST_WEIGHT))
            weights[part] = np.ldexp(np.rint(np.ldexp(fraction, 36)), exponent - 36)
