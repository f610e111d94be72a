"""Which community explains each edge."""

from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.analysis.tables import NodeTable
from graphcredal.analysis.ties import Ties
from graphcredal.belief.partition import CredalPartition
from graphcredal.inputs import strict_options
from graphcredal.support.arrays import Ints, entry_rows, row_argmax, row_maxima
from graphcredal.support.table import Table

_STEPS = 30


@strict_options
def edge_communities(G: Any, result: CredalPartition, *, weight: str | None = "auto") -> Table:
    """Say which community explains each edge.

    Each community that holds both ends is a possible cause, and so is chance. A dense community
    is a likelier cause than a sparse one; the densities are fitted to all the edges.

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
    return NodeTable(edge_columns(ties), ties.labels)


def edge_columns(ties: Ties) -> dict[str, list[Any]]:
    """Make the columns of `edge_communities`."""
    links = sparse.triu(ties.adjacency, 1, format="csr")
    ends = np.array([entry_rows(links), links.indices])
    plausible = at_both_ends(ties.result.plausibility(sparse=True)[ties.rows], ends)
    chances = _blame(ties, ends) * plausible
    communities = row_argmax(chances)
    probabilities = np.where(communities < 0, 1 - row_maxima(plausible), row_maxima(chances))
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


def _blame(ties: Ties, ends: Ints) -> sparse.csr_array:
    """Give edges × communities: each one's share of the summed rate of all causes."""
    shared, degrees = at_both_ends(ties.members, ends), np.diff(ties.adjacency.indptr).astype(float)
    if not shared.nnz:
        return shared
    scales = (degrees / degrees.mean()) ** ties.result.details.get("power", 1)
    pairs = ((scales @ ties.members) ** 2 - scales**2 @ ties.members + 1) / 2
    causes = sparse.diags_array(scales[ends].prod(axis=0)) @ shared
    by_degree = degrees[ends].prod(axis=0) / (degrees.sum() ** 2 / 2)
    rates, noise = causes.sum(axis=0) / pairs, len(by_degree) / 10
    for _ in range(_STEPS):
        rarities = -1 / np.expm1(-(causes @ rates + noise * by_degree))
        rates, noise = rates * (rarities @ causes) / pairs, max(noise * rarities @ by_degree, 0.5)
    totals = causes @ rates + noise * by_degree
    return (sparse.diags_array(1 / totals) @ causes @ sparse.diags_array(rates)).tocsr()
