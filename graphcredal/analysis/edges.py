"""Which community explains each edge."""

from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.analysis.tables import NodeTable
from graphcredal.analysis.ties import Ties, interruptible
from graphcredal.belief.kinds import group_nodes
from graphcredal.belief.naming import name_column
from graphcredal.belief.partition import CredalPartition
from graphcredal.shares.model import divided
from graphcredal.support.arrays import (
    Ints,
    Node,
    at_labels,
    entry_rows,
    one_hot,
    row_argmax,
    row_maxima,
)
from graphcredal.support.checks import strict_options
from graphcredal.tables.memberships import GROUP, MEMBER
from graphcredal.tables.table import Table


@strict_options
@interruptible
def edge_communities(G: Any, result: CredalPartition, *, weight: str | None = "auto") -> Table:
    """Say which community explains each edge.

    Of the communities that hold both ends, that is the one in which both are most active for its
    size. A node's `shares` add up the weights of its edges by these communities. An edge whose ends
    share none is divided among theirs.

    Parameters
    ----------
    G, result, weight
        As for `describe_communities`.

    Returns
    -------
    Table
        A row for each linked pair, with its ``source`` and ``target``, the likeliest ``community``,
        and the ``probability`` that both ends are in it and that it made the edge. If the ends
        share none, the community is -1, and the probability is that of sharing none.
        In a result of groups the source is the member, as ``source_kind`` and ``target_kind`` say.
        If communities have names, there is a column ``name``.

    Examples
    --------
    >>> import networkx as nx
    >>> from graphcredal import detect_communities
    >>> G = nx.barbell_graph(6, 0)
    >>> table = edge_communities(G, detect_communities(G))
    >>> [(row["source"], row["target"]) for row in table if row["community"] == -1]
    [(5, 6)]
    """
    ties = Ties.of(G, result, weight)
    columns = edge_columns(ties)
    columns |= name_column(result, columns["community"])
    if ties.is_group is not None:
        columns |= _members_first(columns, set(group_nodes(result)))
    return NodeTable(columns, ties.labels)


def _members_first(columns: dict[str, list[Any]], groups: set[Node]) -> dict[str, list[Any]]:
    """Give the columns of the ends, with each member before its group, and of their kinds."""
    pairs = zip(columns["source"], columns["target"], strict=True)
    edges = [pair[::-1] if pair[0] in groups else pair for pair in pairs]
    ends = {"source": [edge[0] for edge in edges], "target": [edge[1] for edge in edges]}
    return ends | {
        f"{name}_kind": [GROUP if node in groups else MEMBER for node in nodes]
        for name, nodes in ends.items()
    }


def edge_columns(ties: Ties) -> dict[str, list[Any]]:
    """Make the columns of `edge_communities`."""
    links = sparse.triu(ties.adjacency, 1, format="csr").sorted_indices()
    ends = np.array([entry_rows(links), links.indices])
    plausible = ties.result.plausibility(sparse=True)[ties.rows]
    if ties.is_group is None:
        plausible, chances = at_both_ends(plausible, ends), _chances(ties, ends)
        communities = row_argmax(chances)
        made = at_labels(chances * plausible, communities)
        probabilities = np.where(communities < 0, 1 - row_maxima(plausible), made)
    else:
        # A membership arises in the community of its group.
        groups = np.where(ties.is_group[ends[0]], ends[0], ends[1])
        communities = ties.result.label_array()[ties.rows][groups]
        probabilities = at_labels(plausible[groups], communities)
    source, target = ([ties.nodes[row] for row in rows] for rows in ends.tolist())
    return {
        "source": source,
        "target": target,
        "community": communities.tolist(),
        "probability": probabilities.clip(0, 1).tolist(),
    }


def at_both_ends(values: sparse.csr_array, ends: Ints) -> sparse.csr_array:
    """Give edges × communities: the product of the two ends' values."""
    # From the end with fewer communities, since a hub may be in all.
    fewer, more = np.take_along_axis(ends, np.diff(values.indptr)[ends].argsort(axis=0), axis=0)
    values.sort_indices()
    both = values[fewer]
    if both.nnz:
        both.data = both.data * values[more[entry_rows(both)], both.indices]
    both.eliminate_zeros()
    return both


def _chances(ties: Ties, ends: Ints) -> sparse.csr_array:
    """Give edges × communities: the chance that each which holds both ends made the edge."""
    shared, size = at_both_ends(ties.members, ends), len(ties.nodes)
    open_ends, chances = divided(ties.adjacency, ties.members).edge_chances()
    first, second = np.sort(open_ends, axis=0).astype(np.int64)
    rows = np.searchsorted(ends[0].astype(np.int64) * size + ends[1], first * size + second)
    places = np.full(shared.shape[0], -1)
    places[rows] = np.arange(len(rows))
    settled = sparse.diags_array(1.0 * (places < 0)) @ shared
    return settled + (one_hot(places, len(rows)) @ chances) * shared
