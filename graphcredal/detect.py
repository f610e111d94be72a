"""The front door: from any graph to its credal partition."""

from typing import Any

from graphcredal.belief.partition import CredalPartition
from graphcredal.blockmodel.settings import DEFAULTS, Settings
from graphcredal.clustering.starts import given_medoids
from graphcredal.errors import InputError
from graphcredal.evidence.given import EVIDENCE_OPTIONS
from graphcredal.inputs import (
    check_choice,
    check_options,
    check_whole,
)
from graphcredal.pipeline import (
    MATRIX_METHODS,
    GraphMatrix,
    PreparedGraph,
    split_options,
)
from graphcredal.pipeline.affiliation import OPTIONS as AFFILIATION_OPTIONS
from graphcredal.pipeline.affiliation import affiliations
from graphcredal.pipeline.informed import informed_level
from graphcredal.pipeline.matrix import graph_options, with_defaults
from graphcredal.pipeline.sparse import best_level
from graphcredal.selection import cluster_graph
from graphcredal.similarity import Similarity, index_options
from graphcredal.support.text import in_words

METHODS = ("auto", "blockmodel", "affiliation", *MATRIX_METHODS)
_MOST_NODES_FOR_ECMDD = 2000
_ARGUMENTS = ("n_communities", "method", "similarity", "weight", *EVIDENCE_OPTIONS)


def detect_communities(
    G: Any,
    n_communities: int | None = None,
    *,
    method: str = "auto",
    similarity: Similarity | None = None,
    weight: str | None = "weight",
    seed: int = 0,
    **options: Any,
) -> CredalPartition:
    """Find a graph's overlapping communities, with a mass of belief for every node.

    Parameters
    ----------
    G : graph
        A NetworkX or igraph graph, a `SparseGraph`, a pandas frame, or an adjacency matrix.
    n_communities : int, optional
        Found from the graph by default.
    method : {"auto", "blockmodel", "affiliation", "ecmdd", "fcmdd", "mecm"}
        Auto is ECMdd if you name a similarity or an option of ECMdd, or give `n_communities` on
        at most 2,000 nodes without an option of the block model. Otherwise it is the block model.
        Affiliation finds groups that share most of their members or lie inside each other; it
        takes `n_communities`, ``min_size`` and ``progress``.
    similarity : str or callable, optional
        The index for the matrix methods; see `dissimilarity_matrix`. By default ``"signal"``.
    weight : str or None
        The edge attribute that holds weights; None ignores them.
    seed : int
    **options
        For a matrix method: those of `ecmdd`, `fcmdd` or `mecm`, with nodes in ``init``, and
        those of the index. With none of its options, ECMdd runs with ``n_medoids="all"``,
        ``init="edges"`` and:

        reach : float, default 0.5
            A node is considered for the communities that have this share of its strongest tie.

        For the block model:

        resolution : float, default 1
            Deliver this many times the number of communities that fits best.
        overlap : float, default 1
            Multiplies the odds of each further community for a node; 0 forbids overlap.
        min_size : int, default 1
            A smaller community joins its best neighbour; a smaller component gives outliers.
        max_iter : int, default 20
            The most sweeps.
        progress : bool, optional
            By default, shown on long runs in a terminal or a notebook.

        What you know besides the edges selects the block model, and is trusted as far as it
        deserves; see ``result.details["reliability"]``:

        known : dict from node to a name or a list of names, or str
            Members that are kept in their communities. A string names a node attribute.
        attributes : list of str
            Node attributes: categories, numbers, vectors or sets of tags, with gaps.
        layers : str
            An edge attribute whose values are kinds of edge.
        signed : bool
            Whether a negative edge speaks against a shared community.
        previous : CredalPartition
            An earlier result to start from. Its communities keep their numbers.

    Returns
    -------
    CredalPartition
        Communities are numbered from the largest, unless you give medoids, focal sets or a
        previous result.

    See Also
    --------
    detect_hierarchy : The same graph's coarser and finer communities.

    Examples
    --------
    >>> from graphcredal import datasets
    >>> G, _ = datasets.karate()
    >>> detect_communities(G, 2).imprecise
    {9: frozenset({0, 1})}
    >>> detect_communities(G).n_communities
    2
    """
    check_choice("method", method, METHODS)
    seed = check_whole("seed", seed, 0)
    prepared = PreparedGraph.of(G, weight, [similarity], options)
    options = {name: value for name, value in options.items() if name not in EVIDENCE_OPTIONS}
    if prepared.given:
        if method not in ("auto", "blockmodel") or similarity is not None:
            clash = f"method={method!r}" if similarity is None else "similarity"
            raise InputError(
                f"{in_words(EVIDENCE_OPTIONS)} need the block model, and no index. "
                f"Leave {clash} out."
            )
        method = "blockmodel"
    if method == "auto":
        method = _pick_method(len(prepared.graph), n_communities, similarity, options)
    if method == "affiliation":
        check_options(
            options | ({} if similarity is None else {"similarity": similarity}),
            [*AFFILIATION_OPTIONS, "n_communities", "weight", "seed"],
            "The affiliation method",
        )
        count = None if n_communities is None else prepared.check_count(n_communities)
        return affiliations(prepared, count, seed, options)
    if method != "blockmodel":
        similarity = "signal" if similarity is None else similarity
        return _by_matrix(prepared, n_communities, method, similarity, {**options, "seed": seed})
    if similarity is not None:
        raise InputError('The block model uses no similarity index; choose method="ecmdd" for one.')
    check_options(options, [*DEFAULTS, *_ARGUMENTS, "seed"], "The block model")
    count = None if n_communities is None else prepared.check_count(n_communities)
    settings = Settings.of(count, seed, options)
    if prepared.given:
        return informed_level(prepared, prepared.given, settings)
    return best_level(prepared, settings)


def _pick_method(
    size: int, count: Any, similarity: Similarity | None, options: dict[str, Any]
) -> str:
    if similarity is not None:
        return "ecmdd"
    for_matrix = [*graph_options("ecmdd"), *index_options("signal", {})]
    valid = dict.fromkeys([*_ARGUMENTS, *for_matrix, *DEFAULTS])
    check_options(options, valid, "detect_communities")
    if options.keys() - DEFAULTS.keys():
        return "ecmdd"
    if options.keys() - set(for_matrix) or count is None or size > _MOST_NODES_FOR_ECMDD:
        return "blockmodel"
    return "ecmdd"


def _by_matrix(
    prepared: PreparedGraph,
    count: Any,
    method: str,
    similarity: Similarity,
    options: dict[str, Any],
) -> CredalPartition:
    for_method, for_index = split_options(options, method, similarity, _ARGUMENTS)
    if not isinstance(for_method.get("init", ""), str):
        for_method["init"] = given_medoids(for_method["init"], None)
        count = len(for_method["init"]) if count is None else count
    if count is not None:
        count = prepared.check_count(count)
    elif not len(prepared.rows):
        return prepared.all_outliers(method, {})
    for_method = with_defaults(for_method, method, prepared)
    return cluster_graph(GraphMatrix(prepared, similarity, for_index), method, count, for_method)
