"""Masses, shares and stability for communities that come from anywhere."""

from dataclasses import replace
from functools import partial
from typing import Any, cast

from graphcredal.api.plan import Call, Plan
from graphcredal.api.steps import convert, wrap
from graphcredal.belief.given import SOFTENED
from graphcredal.belief.partition import CredalPartition
from graphcredal.editing.given_labels import given_labels
from graphcredal.errors import InputError
from graphcredal.given.communities import check_nodes, read_cover
from graphcredal.graph.roster import Roster
from graphcredal.methods.blockmodel.settings import BlockModelSettings
from graphcredal.methods.common import Settings
from graphcredal.methods.softening import fit_given
from graphcredal.support.checks import Seed, strict_options
from graphcredal.support.threads import interruptibly


@strict_options
def soften(
    G: Any,
    labels: Any,
    *,
    weight: str | None = "auto",
    directed: bool | None = None,
    seed: Seed = 0,
    overlap: float = 1.0,
    progress: bool | None = None,
) -> CredalPartition:
    """Say how sure the graph is of communities from any tool, and who lies between them.

    The block model weighs each node against its neighbours' given labels. Every given node keeps
    its label: where the edges speak against it, just enough mass is added for it to stay ahead, so
    the node is doubtful. The column ``would_move`` of `describe_nodes` and of the exports names
    the community of a node's largest share, if that is not its label.

    Parameters
    ----------
    G : graph
    labels : communities in any form
        A result, a dict, a series or a frame, a list of sets, a list of labels in the nodes' order,
        a node attribute, a file, or a clustering of igraph or cdlib. Nodes may be in several
        communities. Those that are left out, or have None, NaN or -1, are placed by their edges;
        they are outliers if no path leads from them to a given node.
    weight, directed, seed, overlap, progress
        As for `detect_communities`. If `labels` is a result, its weights and directions are the
        default. Negative edges are refused.

    Returns
    -------
    CredalPartition
        Labels that run from 0 without a gap are the communities' numbers. Any others become
        their `names`, as text. There is a stability for each, but no p-value, since the labels
        were probably drawn from these very edges.

    Examples
    --------
    >>> import networkx as nx
    >>> from graphcredal import describe_nodes
    >>> G = nx.barbell_graph(6, 0)
    >>> result = soften(G, {node: "left" if node < 7 else "right" for node in range(11)})
    >>> result.names, result.labels[6], result.labels[11]
    (['left', 'right'], 0, 1)
    >>> [row["node"] for row in describe_nodes(G, result) if row["would_move"] is not None]
    [6]
    """
    roster = Roster.of_graph(G)
    cover = read_cover(labels, "labels", roster)
    earlier = {} if cover.result is None else cover.result.params
    if earlier.get("signed"):
        raise InputError("soften takes no negative edges, and so no result with signed=True.")
    call = Call.of(
        method="blockmodel",
        weight=earlier.get("weight", "weight") if weight == "auto" else weight,
        directed=earlier.get("directed", False) if directed is None else directed,
        seed=seed,
        overlap=overlap,
        progress=progress,
    )
    graph = convert(G, call)
    settings = cast(BlockModelSettings, call.plan(graph).settings)
    check_nodes(cover, roster, "labels")
    given = given_labels(cover, graph.whole.nodes)
    work = partial(fit_given, graph, given.members, given.labels, settings)
    fit = interruptibly(work, graph.whole.adjacency.nnz)
    if any(name is not None for name in given.names):
        fit = replace(fit, per_community=fit.per_community | {"names": given.names})
    params = {name: own for name, own in settings.params.items() if name in ("overlap", "directed")}
    plan = Plan(SOFTENED, Settings(seed=settings.seed), call.weight)
    return wrap(replace(fit, params=params), plan, graph)
