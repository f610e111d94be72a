"""The front door: from any graph to its credal partition."""

import inspect
from typing import Any, Unpack

from graphcredal.api.methods import owners
from graphcredal.api.options import OPTIONS, Options
from graphcredal.api.plan import Call, shown_default
from graphcredal.api.precomputed import fit_objects, wrap_objects
from graphcredal.api.steps import convert, run, wrap
from graphcredal.belief.partition import CredalPartition
from graphcredal.methods.medoids.objects import as_objects
from graphcredal.similarity import Similarity
from graphcredal.support.checks import Seed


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
        The printed result names the method, and any option that changed it.
        Affiliation finds groups that share most of their members or lie inside each other.
        With none of its options, ECMdd runs with ``n_medoids="all"`` and ``init="edges"``.
        An option at its default counts as not given, but for the paper's α, β, δ, η and γ.
    similarity : str or callable, optional
        The index for the matrix methods; see `dissimilarity_matrix`. By default ``"signal"``.
        With ``"precomputed"``, `G` is a matrix of dissimilarities, and is clustered as by `ecmdd`.
    weight : str or None
        The edge attribute that holds weights; None ignores them.
    seed : int, None, numpy.random.Generator, numpy.random.RandomState or random.Random
        All but the first draw a whole number, which ``result.params`` records.
    **options
        Those below. A method refuses those of others. An index of your own gets any further ones.
        None leaves a value to the method. For `beta`, `delta` and `gamma` it also asks for the
        paper's form, which their default, ``"auto"``, does not.

    Other Parameters
    ----------------
    {options}

    Returns
    -------
    CredalPartition
        Communities are numbered from the largest, unless you give medoids, focal sets or a
        previous result. ``details["reliability"]`` says how far each source was trusted, and
        ``caveats`` has a code for each warning.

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
    >>> detect_communities(G, 2).bridges
    {9: frozenset({0, 1})}
    >>> detect_communities(G).n_communities
    2
    """
    call = Call.of(
        n_communities, method=method, similarity=similarity, weight=weight, seed=seed, **options
    )
    if call.is_precomputed:
        objects = as_objects(G)
        return wrap_objects(*fit_objects(objects, call), objects)
    graph = convert(G, call)
    plan = call.plan(graph)
    fit = run(plan, graph)
    return wrap(fit, plan, graph)


def _spell_out(function: Any) -> None:
    """Show each option in the signature and the docstring."""
    signature = inspect.signature(function)
    *named, rest = signature.parameters.values()
    named += [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=shown_default(name),
            annotation=option.kind,
        )
        for name, option in OPTIONS.items()
    ]
    function.__signature__ = signature.replace(parameters=[*named, rest.replace(annotation=Any)])
    lines = (f"{name} : for {owners(name)}\n    {own.meaning}" for name, own in OPTIONS.items())
    # Python keeps a docstring's indentation up to 3.12, and strips it since.
    function.__doc__ = (inspect.getdoc(function) or "").replace("{options}", "\n".join(lines))


_spell_out(detect_communities)
