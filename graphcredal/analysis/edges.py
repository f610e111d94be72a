"""Which community explains each edge."""

from typing import Any

import numpy as np

from graphcredal.analysis.tables import NodeTable
from graphcredal.analysis.ties import Ties, interruptible
from graphcredal.belief.naming import name_column
from graphcredal.belief.partition import CredalPartition, as_fit
from graphcredal.shares.model import at_both_ends
from graphcredal.shares.nodes import divide
from graphcredal.support.arrays import (
    at_labels,
    entry_rows,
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
    size. An edge whose ends share none counts, at each end, for the label of the other. A node's
    `shares` add up the weights of its edges by what they count for.

    Parameters
    ----------
    G, result, weight
        As for `describe_communities`.

    Returns
    -------
    Table
        A row for each linked pair, with its ``source`` and ``target``, the likeliest ``community``,
        and the ``probability`` that both ends are in it and that it made the edge. If the ends
        share none, the community is -1, and the probability is that of sharing none. ``for_source``
        and ``for_target`` say what the edge counts for at each end; at or to an outlier that is -1.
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
        size = len(columns["source"])
        columns |= {"source_kind": [MEMBER] * size, "target_kind": [GROUP] * size}
    return NodeTable(columns, ties.labels)


def edge_columns(ties: Ties) -> dict[str, list[Any]]:
    """Make the columns of `edge_communities`, by the computation that gives the shares."""
    adjacency, labels = ties.adjacency.sorted_indices(), ties.result.label_array()[ties.rows]
    division = divide(as_fit(ties.result).table.at(ties.rows), adjacency, ties.is_group, labels)
    chances = np.ones(adjacency.nnz)
    chances[division.open_entries] = division.chances
    rows = entry_rows(adjacency)
    is_upper = rows < adjacency.indices
    ends, communities = (
        np.array([rows, adjacency.indices])[:, is_upper],
        division.communities[is_upper],
    )
    plausible = ties.result.plausibility(sparse=True)[ties.rows]
    if ties.is_group is None:
        plausible = at_both_ends(plausible, ends)
        made = at_labels(plausible, communities) * chances[is_upper]
        probabilities = np.where(communities < 0, 1 - row_maxima(plausible), made)
    else:
        # The member comes first.
        ends = np.where(ties.is_group[ends[0]], ends[::-1], ends)
        probabilities = at_labels(plausible[ends[1]], communities)
    source, target = ([ties.nodes[row] for row in own] for own in ends.tolist())
    counts_for = np.where(communities < 0, labels[ends[::-1]], communities)
    counts_for[labels[ends] < 0] = -1
    return {
        "source": source,
        "target": target,
        "community": communities.tolist(),
        "probability": probabilities.clip(0, 1).tolist(),
        "for_source": counts_for[0].tolist(),
        "for_target": counts_for[1].tolist(),
    }
