"""Looking inside one community of a result."""

from dataclasses import replace
from typing import Any

from graphcredal.analysis.ties import Ties
from graphcredal.api.plan import Call
from graphcredal.api.steps import run
from graphcredal.belief.base import groups_of
from graphcredal.belief.naming import community_numbers, namesakes
from graphcredal.belief.partition import CredalPartition, as_partition
from graphcredal.editing.dividing import with_parts
from graphcredal.errors import warn_of
from graphcredal.graph.prepared import PreparedGraph
from graphcredal.graph.sparse_graph import SparseGraph
from graphcredal.methods.common import no_structure
from graphcredal.support.checks import check_count, strict_options

#: The options that a split takes from the result.
_INHERITED = ("seed", "overlap", "min_size", "directed")


@strict_options
def split_community(
    G: Any, result: CredalPartition, community: Any, n_communities: int | None = None
) -> CredalPartition:
    """Find the communities inside one community, and leave the others as they are.

    The block model runs on the community's own edges, with the result's weights, seed,
    ``overlap``, ``min_size`` and ``directed``.

    Parameters
    ----------
    G : graph
    result : CredalPartition
    community : int or name
    n_communities : int, optional
        The number of parts. By default it is found, and a community with no structure inside
        stays whole, with a warning.

    Returns
    -------
    CredalPartition
        The largest part keeps the community's number and name, and the others go to the end.
        ``details["splits"]`` lists the numbers of each split's parts.

    Examples
    --------
    >>> import networkx as nx
    >>> from graphcredal import detect_communities
    >>> G = nx.ring_of_cliques(4, 8)
    >>> halves = detect_communities(G, 2, method="blockmodel")
    >>> split_community(G, halves, 0).details["splits"]
    ((0, 2),)
    """
    ties = Ties.of(G, result)
    result = ties.result
    (number,) = community_numbers(result, [community])
    warn_of(namesakes(result, [community]))
    rows = ties.members[:, [number]].nonzero()[0]
    if n_communities is not None:
        check_count("n_communities", n_communities, len(rows), f"nodes in community {number}")
    edges = SparseGraph(ties.nodes, ties.adjacency if ties.arcs is None else ties.arcs)
    options = {name: result.params[name] for name in _INHERITED if name in result.params}
    call = Call.of(n_communities, method="blockmodel", **options)
    inside = PreparedGraph.of(edges.subgraph(rows), call.weight, "directed" in call.asked, {})
    if (is_group := groups_of(result)) is not None:
        inside = replace(inside, is_group=is_group[ties.rows[rows]])
    parts = run(call.plan(inside), inside)
    is_unclear = any(caveat.code == "no_structure" for caveat in parts.caveats)
    if n_communities is None and (is_unclear or len(parts.medoids) < 2):
        way_out = "so it stays whole. To split it anyway, give n_communities."
        warn_of([no_structure(f" inside community {number}, {way_out}")])
        return result
    if len(parts.medoids) < 2:
        return result
    return as_partition(with_parts(ties, number, rows, parts), result.nodes, result.method)
