"""Every accepted kind of graph, turned into one clean sparse form."""

import math
from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from scipy import sparse

from graphcredal.errors import Caveat, InputError, InputTypeError, holding_warnings, warn_of
from graphcredal.graph.sparse_graph import SparseGraph, is_symmetric
from graphcredal.support.arrays import Floats, Node, blocks, entry_rows, positive_part
from graphcredal.support.threads import in_turns
from graphcredal.tables.columns import is_frame
from graphcredal.tables.cross_tables import two_modes_notice
from graphcredal.tables.edge_table import EdgeTable
from graphcredal.tables.shapes import DISTANCES, are_distances
from graphcredal.tables.weights import are_weights, sign_hint

MADE_UNDIRECTED = Caveat(
    "made_undirected",
    "The graph is directed; it is made undirected by adding both directions' weights. "
    "To keep the directions, set directed=True.",
)
_UNEVEN_VIEW = Caveat(
    "asymmetric", "An edge of this view has another weight in each direction; their mean is used."
)
_UNNAMED = Caveat(
    "unnamed_nodes",
    "The igraph vertex names are missing or repeated; nodes are numbered from 0 instead.",
)
# Lighter edges, next to the heaviest, would underflow to zero in products.
_LIGHTEST_WEIGHT = 1e-30
# Leaves room to add both directions, and a node's weight once for each of its communities.
_HEAVIEST_TOTAL = 1e306


class Converted(NamedTuple):
    """A clean graph: undirected, and without loops, zeros or repeated edges."""

    graph: SparseGraph
    #: The positive edges by their source, if the directions were asked for.
    arcs: sparse.csr_array | None
    caveats: list[Caveat]


def as_graph(G: Any, weight: str | None = "weight") -> SparseGraph:
    """Convert a graph for a public function, and warn of what had to be adapted."""
    graph, _, caveats = converted(G, weight)
    warn_of(caveats)
    return graph


def converted(
    G: Any, weight: str | None, *, directed: bool = False, signed: bool = False, scaled: bool = True
) -> Converted:
    """Check and clean any kind of graph. If `scaled`, its weights get a mean of one."""
    caveats, arcs, is_directed = [], None, None
    if _is_igraph(G):
        if not _has_usable_names(G):
            caveats.append(_UNNAMED)
        G = _from_igraph(G)
    elif is_frame(G):
        table, caveats = _from_frame(G, weight, attributes=False, signed=signed)
        if table.directed:
            caveats.append(MADE_UNDIRECTED)
        if directed:
            arcs = table.as_arcs().adjacency(directed=True)
        G = SparseGraph(table.nodes, table.adjacency())
    if isinstance(G, nx.Graph):
        nodes, cells = _from_networkx(G, weight, signed)
        is_directed = G.is_directed()
        if weight not in ("weight", None) and cells.nnz and not _has_attribute(G, weight):
            message = f"No edge has the attribute {weight!r}, so every weight is 1."
            caveats.append(Caveat("no_weights", message))
    else:
        nodes, cells = _from_matrix(G, signed)
        if _has_two_modes(G):
            caveats.append(Caveat("two_modes", two_modes_notice(G)))
        elif weight is not None and not isinstance(G, SparseGraph) and are_distances(cells):
            caveats.append(DISTANCES)
        if weight is None:
            marks = (cells.data != 0).astype(float)
            cells = sparse.csr_array((marks, cells.indices, cells.indptr), cells.shape)
    adjacency, of_directions = _undirected(cells, is_directed, scaled)
    caveats += of_directions
    if directed:
        arcs = _without_loops(cells if arcs is None else arcs)
        arcs.sum_duplicates()
        arcs, caveats = positive_part(arcs), [c for c in caveats if c is not MADE_UNDIRECTED]
    return Converted(SparseGraph(nodes, adjacency), arcs, caveats)


def with_mean_one(adjacency: sparse.csr_array) -> sparse.csr_array:
    """Clean a symmetric array of positive weights, and give those a mean of one."""
    return _undirected(adjacency, None, scaled=True)[0]


def friendly_edges(G: Any, weight: str | None) -> sparse.csr_array:
    """Give the positive edges, none of which an edge of another layer cancels."""
    source = as_networkx(G)
    friends = nx.empty_graph(source, nx.MultiGraph)
    edges = source.edges(data=True)
    friends.add_edges_from(edge for edge in edges if float(edge[2].get(weight, 1)) > 0)
    return converted(friends, weight, scaled=False).graph.adjacency


def _undirected(
    cells: sparse.csr_array, is_directed: bool | None, scaled: bool
) -> tuple[sparse.csr_array, list[Caveat]]:
    """Make the cells exactly symmetric. Of a matrix, only they can tell if it `is_directed`."""
    if not is_directed and _is_clean(cells):
        # Shared with the caller, and never changed, since a copy may take gigabytes.
        return cells, []
    adjacency, caveats = _without_loops(cells), []
    if scaled:
        # Before any sum, so that huge weights cannot overflow; and no light edge may vanish.
        adjacency.data /= adjacency.data.max(initial=0)
        np.maximum(adjacency.data, np.finfo(float).tiny, out=adjacency.data)
    elif (np.abs(adjacency.data) / _HEAVIEST_TOTAL).sum() > 1:
        raise InputError(
            "The weights are too large to add up. Divide them by a constant, or pass weight=None."
        )
    adjacency.sum_duplicates()
    if is_directed or not _is_exactly_symmetric(adjacency):
        if is_directed or not is_symmetric(adjacency):
            caveats.append(_UNEVEN_VIEW if is_directed is False else MADE_UNDIRECTED)
        adjacency = adjacency + adjacency.T
        if MADE_UNDIRECTED not in caveats:
            adjacency.data /= 2
    if scaled:
        _scale_to_mean_one(adjacency.data)
    if np.array_equal(adjacency.indices, cells.indices):
        adjacency.indices = cells.indices.astype(adjacency.indices.dtype, copy=False)
    return adjacency, caveats


def _without_loops(cells: sparse.csr_array) -> sparse.csr_array:
    cells = cells.copy()
    cells.data[entry_rows(cells) == cells.indices] = 0
    cells.eliminate_zeros()
    return cells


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
        return _from_frame(G, "weight", attributes=True, signed=True)[0].as_written()
    nodes, adjacency = _from_matrix(G, signed=True)
    adjacency = adjacency.copy()
    adjacency.sum_duplicates()
    adjacency.eliminate_zeros()
    graph = nx.Graph() if is_symmetric(adjacency) else nx.DiGraph()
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


def _from_frame(G: Any, weight: str | None, **options: bool) -> tuple[EdgeTable, list[Caveat]]:
    from graphcredal.tables.frames import frame_table

    # The rules for tables are those of the file readers, which tell their doubts as they go.
    with holding_warnings() as doubts:
        table = frame_table(G, weight, **options)
    return table, [Caveat("table", doubt) for doubt in doubts]


def _has_usable_names(G: Any) -> bool:
    names = G.vs["name"] if "name" in G.vs.attributes() else []
    return None not in names and len(set(names)) == len(names)


def _has_attribute(G: nx.Graph, name: str) -> bool:
    return any(name in data for *_, data in G.edges(data=True))


def _from_igraph(G: Any) -> nx.Graph:
    def present(item: Any) -> dict[str, Any]:
        return {key: value for key, value in item.attributes().items() if value is not None}

    is_named = "name" in G.vs.attributes() and _has_usable_names(G)
    names = G.vs["name"] if is_named else range(G.vcount())
    graph = nx.MultiDiGraph() if G.is_directed() else nx.MultiGraph()
    graph.add_nodes_from(zip(names, map(present, G.vs), strict=True))
    graph.add_edges_from((names[edge.source], names[edge.target], present(edge)) for edge in G.es)
    return graph


def _from_networkx(
    G: nx.Graph, weight: str | None, signed: bool
) -> tuple[Sequence[Node], sparse.csr_array]:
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
        _check_weights(nodes, adjacency, given.__getitem__, signed)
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


def _from_matrix(G: Any, signed: bool) -> tuple[Sequence[Node], sparse.csr_array]:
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
    _check_weights(nodes, adjacency, adjacency.data.item, signed)
    return nodes, adjacency


def _has_two_modes(G: Any) -> bool:
    """Tell an array that is not square, whose rows are numbered first and then its columns."""
    return not isinstance(G, SparseGraph) and G.shape[0] != G.shape[1]


def _check_weights(
    nodes: Sequence[Node], adjacency: sparse.csr_array, given: Callable[[int], Any], signed: bool
) -> None:
    valid = are_weights(adjacency.data, signed)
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
