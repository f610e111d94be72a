"""Similarity indices, which turn a graph into a dissimilarity matrix.

An index is a function from a clean adjacency array (symmetric, no loops, weights of mean one) to
similarities in [0, 1]: `Overlaps` or `Profiles`, which need no matrix, or a new dense matrix. Its
keyword-only arguments are its options, and its diagonal is ignored. To add one,
write that function and list it in `INDICES`.
"""

import inspect
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np

from graphcredal.errors import Caveat, warn_of
from graphcredal.graph.conversion import as_graph, as_networkx
from graphcredal.graph.fingerprint import origin_of
from graphcredal.graph.sparse_graph import SparseGraph
from graphcredal.similarity.adamic_adar import adamic_adar
from graphcredal.similarity.cosine import cosine
from graphcredal.similarity.jaccard import jaccard
from graphcredal.similarity.pan import pan
from graphcredal.similarity.profiles import MOST_STEPS_ON_DEMAND
from graphcredal.similarity.rows import complement
from graphcredal.similarity.signal import signal
from graphcredal.similarity.sorensen import sorensen
from graphcredal.similarity.walk import walk
from graphcredal.similarity.zhou import zhou
from graphcredal.support.arrays import Floats, Ints
from graphcredal.support.checks import check_choice, check_flag, check_memory, check_options
from graphcredal.tables.matrices import as_dissimilarities, from_similarities, named_matrix

Similarity: TypeAlias = str | Callable[..., Any]

INDICES: dict[str, Callable[..., Any]] = {
    index.__name__: index
    for index in (jaccard, pan, zhou, signal, walk, cosine, sorensen, adamic_adar)
}
#: Stands for an index where the caller gives the dissimilarities, in place of the graph.
PRECOMPUTED = "precomputed"
_MATRICES_AT_PEAK = 2.5


def dissimilarity_matrix(
    G: Any,
    similarity: Similarity = "signal",
    *,
    weight: str | None = "weight",
    named: bool = False,
    **options: Any,
) -> Floats:
    """Compute one minus the similarity of every two nodes.

    Parameters
    ----------
    G : graph
        A NetworkX or igraph graph, a `SparseGraph`, or an adjacency matrix.
    similarity : str or callable
        ``"jaccard"``, ``"pan"``, ``"zhou"``, ``"signal"``, ``"walk"``, ``"cosine"``,
        ``"sorensen"`` or ``"adamic_adar"``; or a function from a NetworkX graph to a matrix of
        similarities in [0, 1], in the graph's node order. With ``"precomputed"``, `G` already holds
        dissimilarities, which are only checked.
    weight : str or None
        The edge attribute that holds weights; None ignores them.
    named : bool
        Give the array the graph's nodes as its ``names``. The nodes, the medoids and the ``init``
        of `ecmdd`, `fcmdd` and `mecm` are then the graph's nodes. Otherwise they are row numbers,
        which every call that takes the graph and the result lines up with its nodes.
    **options
        Passed to the index: ``steps`` (default 3) for ``"signal"`` and ``"walk"``.

    Returns
    -------
    ndarray, nodes × nodes
        Symmetric, with a zero diagonal, in the graph's node order.

    Examples
    --------
    >>> import networkx as nx
    >>> dissimilarity_matrix(nx.path_graph(4), "jaccard")[0]
    array([0. , 1. , 0.5, 1. ])
    >>> dissimilarity_matrix(nx.path_graph("abcd"), named=True).names
    ['a', 'b', 'c', 'd']
    """
    if similarity == PRECOMPUTED:
        check_options(options, [], "A precomputed matrix")
        names, matrix, caveats = as_dissimilarities(G)
        warn_of(caveats)
        return named_matrix(matrix.copy(), names if named else None, getattr(G, "origin", None))
    check_options(
        options, index_options(similarity, options), f"The {index_name(similarity)} index"
    )
    graph = as_graph(G, weight)
    matrix, caveats = dissimilarities(G, graph, None, similarity, options)
    warn_of(caveats)
    origin = origin_of(graph.nodes, graph.adjacency)
    return named_matrix(matrix, graph.nodes if check_flag("named", named) else None, origin)


def dissimilarities(
    G: Any,
    graph: SparseGraph,
    rows: Ints | None,
    similarity: Similarity,
    options: Mapping[str, Any],
) -> tuple[Floats, list[Caveat]]:
    """Compute the matrix for some `rows` (or all) of `graph`, the clean form of `G`."""
    size = len(graph) if rows is None or callable(similarity) else len(rows)
    check_memory(
        _MATRICES_AT_PEAK * float(size) ** 2,
        f"The dissimilarity matrix of {size:,} nodes",
        'Use detect_communities with method="blockmodel" or n_medoids="all", which need none.',
    )
    if callable(similarity):
        # A view may list its nodes in another order here than where `graph` was made.
        source = as_networkx(G)
        places = {node: place for place, node in enumerate(source)}
        matrix, caveats = from_similarities(similarity(source, **options), list(places))
        order = np.array([places[node] for node in graph.nodes], int)
        order = order if rows is None else order[rows]
        return matrix[np.ix_(order, order)], caveats
    if size == 0:
        return np.zeros((0, 0)), []
    adjacency = (graph if rows is None else graph.subgraph(rows)).adjacency
    found = INDICES[similarity](adjacency, **options)
    matrix = found if isinstance(found, np.ndarray) else found.similarities()
    return complement(matrix, np.arange(size)), []


def on_demand(graph: SparseGraph, similarity: Similarity, options: Mapping[str, Any]) -> Any:
    """Give an index that answers without a matrix, or None if this one cannot."""
    if callable(similarity):
        return None
    found = INDICES[similarity](graph.adjacency, **options)
    is_dense = isinstance(found, np.ndarray) or getattr(found, "steps", 0) > MOST_STEPS_ON_DEMAND
    return None if is_dense else found


def index_name(similarity: Similarity) -> str:
    """Name an index, and refuse one that is unknown."""
    if callable(similarity):
        return getattr(similarity, "__name__", type(similarity).__name__)
    return check_choice("similarity", similarity, [*INDICES, PRECOMPUTED])


def index_options(similarity: Similarity, offered: Mapping[str, Any]) -> list[str]:
    """List the options that an index takes: all those `offered`, if it takes any keyword."""
    if similarity == PRECOMPUTED:
        return []
    function = similarity if callable(similarity) else INDICES[index_name(similarity)]
    parameters = list(inspect.signature(function).parameters.values())[1:]
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters):
        return list(offered)
    return [parameter.name for parameter in parameters]
