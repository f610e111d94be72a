"""The front door: from any graph to its credal partition."""

import inspect
from collections.abc import Callable, Collection
from functools import partial
from typing import Any, NamedTuple, Unpack

from graphcredal.api.options import (
    AffiliationOptions,
    BlockModelOptions,
    IndexOptions,
    Options,
    options_of,
)
from graphcredal.api.selection import cluster_graph
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError, InputTypeError
from graphcredal.methods.blockmodel.evidence.given import EVIDENCE_OPTIONS
from graphcredal.methods.blockmodel.settings import Settings
from graphcredal.methods.medoids.starts import given_medoids
from graphcredal.pipeline import GraphMatrix, PreparedGraph, split_options
from graphcredal.pipeline.affiliation import affiliations
from graphcredal.pipeline.matrix import MATRIX_OPTIONS, with_defaults
from graphcredal.pipeline.sparse import best_level
from graphcredal.similarity import Similarity
from graphcredal.support.checks import Seed, check_choice, check_options, check_seed
from graphcredal.support.text import in_words
from graphcredal.support.threads import interruptibly

_MOST_NODES_FOR_ECMDD = 2000
_ARGUMENTS = ("n_communities", "method", "similarity", "weight", "seed")
_OPTIONS = options_of(Options)
#: The values that ask for nothing, and so suit every method.
_UNSET = {"max_size": None, "directed": False}


class Method(NamedTuple):
    """What to call a method, the options that it takes, and how to run it."""

    title: str
    options: Collection[str]
    #: From a graph, a count or None, a seed and the options.
    run: Callable[[PreparedGraph, Any, int, dict[str, Any]], CredalPartition]


def _by_block_model(
    prepared: PreparedGraph, count: int | None, seed: int, options: dict[str, Any]
) -> CredalPartition:
    return best_level(prepared, Settings.of(count, seed, options))


def _by_matrix(
    method: str, prepared: PreparedGraph, count: int | None, seed: int, options: dict[str, Any]
) -> CredalPartition:
    similarity = options.pop("similarity", "signal")
    for_method, for_index = split_options({**options, "seed": seed}, method, similarity, _ARGUMENTS)
    if not isinstance(for_method.get("init", ""), str):
        for_method["init"] = given_medoids(for_method["init"], None)
        count = prepared.check_count(len(for_method["init"])) if count is None else count
    if count is None and not len(prepared.rows):
        return prepared.all_outliers(method, {"seed": seed})
    for_method = with_defaults(for_method, method, prepared)
    return cluster_graph(GraphMatrix(prepared, similarity, for_index), method, count, for_method)


METHODS = {
    "blockmodel": Method("The block model", options_of(BlockModelOptions), _by_block_model),
    "affiliation": Method("The affiliation method", options_of(AffiliationOptions), affiliations),
    **{
        name: Method(
            name,
            [*options_of(own), "similarity", *options_of(IndexOptions)],
            partial(_by_matrix, name),
        )
        for name, own in MATRIX_OPTIONS.items()
    },
}


def detect_communities(
    G: Any,
    n_communities: int | None = None,
    *,
    method: str = "auto",
    similarity: Similarity | None = None,
    weight: str | None = "weight",
    seed: Seed = 0,
    **options: Unpack[Options],
) -> CredalPartition:
    """Find a graph's overlapping communities, with a mass of belief for every node.

    Parameters
    ----------
    G : graph
        A NetworkX or igraph graph, a `SparseGraph`, a data frame, or an adjacency matrix.
    n_communities : int, optional
        Found from the graph by default.
    method : {"auto", "blockmodel", "affiliation", "ecmdd", "fcmdd", "mecm"}
        Auto is ECMdd if you name a similarity or an option of ECMdd, or give `n_communities` on
        at most 2,000 nodes without an option of the block model. Otherwise it is the block model.
        Affiliation finds groups that share most of their members or lie inside each other.
        With none of its options, ECMdd runs with ``n_medoids="all"`` and ``init="edges"``.
    similarity : str or callable, optional
        The index for the matrix methods; see `dissimilarity_matrix`. By default ``"signal"``.
    weight : str or None
        The edge attribute that holds weights; None ignores them.
    seed : int, numpy.random.Generator or None
        The last two draw a whole number, which ``result.params`` records.
    **options
        Those below. A method refuses those of others. An index of your own gets any further ones.

    Other Parameters
    ----------------
    {options}

    Returns
    -------
    CredalPartition
        Communities are numbered from the largest, unless you give medoids, focal sets or a
        previous result. ``details["reliability"]`` says how far each source was trusted.

    See Also
    --------
    detect_hierarchy : The same graph's coarser and finer communities.

    References
    ----------
    The block model is our own. Its optimiser follows V. A. Traag, L. Waltman and N. J. van Eck,
    "From Louvain to Leiden: guaranteeing well-connected communities", 2019, and its directed form
    E. A. Leicht and M. E. J. Newman, "Community structure in directed networks", Physical Review
    Letters 100, 118703, 2008.

    The affiliation method's edges arise as in J. Yang and J. Leskovec, "Community-affiliation graph
    model for overlapping network community detection", ICDM 2012; its search is our own.

    The sources of the other methods stand under `ecmdd`, `fcmdd` and `mecm`.

    Examples
    --------
    >>> from graphcredal import datasets
    >>> G, _ = datasets.karate()
    >>> detect_communities(G, 2).imprecise
    {9: frozenset({0, 1})}
    >>> detect_communities(G).n_communities
    2
    """
    check_choice("method", method, ["auto", *METHODS])
    given: dict[str, Any] = {
        k: v for k, v in options.items() if v is not _UNSET.get(k, ...) and v is not ...
    }
    seed, prepared = check_seed(seed), PreparedGraph.of(G, weight, [similarity], given)
    # The sources are now part of the graph. One that is None or False was not given.
    given = {name: value for name, value in given.items() if name not in EVIDENCE_OPTIONS}
    given |= {} if similarity is None else {"similarity": similarity}
    if prepared.given and (method not in ("auto", "blockmodel") or similarity is not None):
        clash = f"method={method!r}" if similarity is None else "similarity"
        raise InputError(
            f"{in_words(EVIDENCE_OPTIONS)} need the block model, and no index. Leave {clash} out."
        )
    if method == "auto":
        method = _pick_method(prepared, n_communities, given)
    _check_options(METHODS[method], given)
    count = None if n_communities is None else prepared.check_count(n_communities)
    run = partial(METHODS[method].run, prepared, count, seed, given)
    return interruptibly(run, prepared.graph.adjacency.nnz)


def _pick_method(prepared: PreparedGraph, count: Any, options: dict[str, Any]) -> str:
    if prepared.given:
        return "blockmodel"
    if "similarity" in options:
        return "ecmdd"
    check_options(options, [*_ARGUMENTS, *_OPTIONS], "detect_communities")
    if options.keys() - METHODS["blockmodel"].options:
        return "ecmdd"
    is_open = options.keys() <= set(METHODS["ecmdd"].options)
    is_small = count is not None and len(prepared.graph) <= _MOST_NODES_FOR_ECMDD
    return "ecmdd" if is_open and is_small else "blockmodel"


def _check_options(method: Method, options: dict[str, Any]) -> None:
    """Refuse the options of another method by name, and any other with the nearest valid one."""
    if callable(options.get("similarity")) and "similarity" in method.options:
        # An index of the caller's own may take any name.
        return
    for option in options:
        if option not in method.options and (owners := _owners(option)):
            what = (
                "uses no similarity index"
                if option == "similarity"
                else f"has no option {option!r}"
            )
            raise InputTypeError(f"{method.title} {what}; that is for method={owners}.")
    check_options(options, [*method.options, *_ARGUMENTS], method.title)


def _owners(option: str) -> str:
    return in_words([f'"{name}"' for name, own in METHODS.items() if option in own.options], "or")


def _spell_out(function: Any) -> None:
    """Show each option in the signature and the docstring; ``...`` leaves it to the method."""
    signature = inspect.signature(function)
    *named, rest = signature.parameters.values()
    named += [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=..., annotation=option.kind)
        for name, option in _OPTIONS.items()
    ]
    function.__signature__ = signature.replace(parameters=[*named, rest.replace(annotation=Any)])
    lines = (f"    {n} : for {_owners(n)}\n        {own.meaning}" for n, own in _OPTIONS.items())
    function.__doc__ = (function.__doc__ or "").replace("    {options}", "\n".join(lines))


_spell_out(detect_communities)
