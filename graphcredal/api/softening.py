"""Masses, shares and stability for communities that come from anywhere."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, cast

import numpy as np
from scipy import sparse

from graphcredal.api.plan import Call, Plan
from graphcredal.api.steps import convert, wrap
from graphcredal.belief.covers import Cover, as_cover, one_level
from graphcredal.belief.given import SOFTENED
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError, UnknownNodeError, warn_of
from graphcredal.graph.evidence import node_values
from graphcredal.methods.blockmodel.settings import BlockModelSettings
from graphcredal.methods.common import Settings
from graphcredal.methods.softening import fit_given
from graphcredal.support.arrays import Ints, Node, one_hot, places_among, row_argmax
from graphcredal.support.checks import Seed, strict_options
from graphcredal.support.text import nearest_hint
from graphcredal.support.threads import interruptibly


@strict_options
def soften(
    G: Any,
    labels: Any,
    *,
    weight: str | None = "weight",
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
    labels : dict, list of sets, column, name of a node attribute, or clustering
        A column is a pandas Series by node, or any list or array in the order of the nodes. A
        clustering is one of igraph or cdlib, or a result. Nodes may be in several communities.
        Those that are left out, or have None, NaN or -1, are placed by their edges; they are
        outliers if no path leads from them to a given node.
    weight, seed, overlap, progress
        As for `detect_communities`.

    Returns
    -------
    CredalPartition
        Labels that run from 0 without a gap are the communities' numbers. Any others become
        their `names`, as text.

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
    call = Call.of(
        method="blockmodel", weight=weight, seed=seed, overlap=overlap, progress=progress
    )
    labels, caveats = one_level(labels)
    graph = convert(G, call)
    settings = cast(BlockModelSettings, call.plan(graph).settings)
    given, fixed, names = _by_rows(_cover(G, labels, graph.whole.nodes), labels, graph.whole.nodes)
    warn_of(caveats)
    fit = interruptibly(
        partial(fit_given, graph, given, fixed, settings), graph.whole.adjacency.nnz
    )
    if any(name is not None for name in names):
        fit = replace(fit, per_community=fit.per_community | {"names": names})
    fit = replace(fit, params={"overlap": settings.overlap})
    return wrap(fit, Plan(SOFTENED, Settings(seed=settings.seed), call.weight), graph)


def _cover(G: Any, labels: Any, nodes: Sequence[Node]) -> Cover:
    """Take communities in any form, and also those that need the graph to be read."""
    if isinstance(labels, str):
        labels = dict(zip(nodes, node_values(G, labels), strict=True))
    elif not isinstance(labels, CredalPartition):
        # cdlib keeps its lists of nodes there.
        labels = (
            getattr(labels, "communities", labels) if hasattr(labels, "method_name") else labels
        )
    if (column := _column(labels)) is not None:
        if len(column) != len(nodes):
            raise InputError(
                f"There are {len(column):,} labels for {len(nodes):,} nodes. To label only some, "
                "pass a dict from node to label."
            )
        labels = dict(zip(nodes, column, strict=True))
    return as_cover(labels, "labels")


def _column(labels: Any) -> list[Any] | None:
    """List the cells of a column that names no nodes; None for anything else."""
    if hasattr(labels, "items"):
        return None
    for method in ("tolist", "to_list", "to_pylist"):
        if hasattr(labels, method):
            labels = getattr(labels, method)()
            break
    if isinstance(labels, list | tuple | range) and all(
        c is None or np.isscalar(c) for c in labels
    ):
        return list(labels)
    return None


def _by_rows(
    cover: Cover, source: Any, nodes: Sequence[Node]
) -> tuple[sparse.csr_array, Ints, list[Any]]:
    """Give the graph's nodes × communities, each node's label if that is settled, and the names."""
    places = {node: row for row, node in enumerate(nodes)}
    for node in cover.nodes:
        if node not in places:
            raise UnknownNodeError(
                f"labels names {node!r}, which is not in the graph. Are they of another graph?"
                + nearest_hint(node, nodes)
            )
    rows = places_among(np.array([places[node] for node in cover.nodes], int), len(nodes))
    given = one_hot(rows, len(cover.nodes)) @ cover.members
    if not given.nnz:
        raise InputError("labels gives no node a community.")
    if isinstance(source, CredalPartition):
        return given, np.append(source.label_array(), -1)[rows], list(source.names)
    order = _in_order(cover.labels, np.flatnonzero(given.sum(axis=0)).tolist())
    given = given[:, order].sorted_indices()
    fixed = np.where(np.diff(given.indptr) == 1, row_argmax(given), -1)
    return given, fixed, _names([cover.labels[column] for column in order])


def _in_order(labels: Sequence[Any], used: list[int]) -> list[int]:
    """Sort the labels as text, with those that are written as whole numbers first, by value."""

    def key(column: int) -> tuple[bool, int, str]:
        text = _text(labels[column])
        return not text.isdecimal(), len(text) * text.isdecimal(), text

    return sorted(used, key=key)


def _names(labels: list[Any]) -> list[str | None]:
    texts: list[Any] = list(map(_text, labels))
    if len(set(texts)) < len(texts):
        clash = next(text for text in texts if texts.count(text) > 1)
        raise InputError(f"Two different labels are both written {clash!r}. Give them one type.")
    is_numbered = texts == list(map(str, range(len(texts))))
    if is_numbered and not any(isinstance(label, str) for label in labels):
        return [None] * len(texts)
    return texts


def _text(label: Any) -> str:
    # A column of whole numbers with an empty cell holds floats.
    is_whole = isinstance(label, float) and label.is_integer()
    return str(int(label) if is_whole else label)
