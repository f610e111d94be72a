"""The tables of communities, of bridges and of nodes."""

from collections.abc import Mapping, Sequence
from itertools import compress
from typing import Any

import numpy as np

from graphcredal.analysis.ties import Ties, interruptible
from graphcredal.belief.columns import label_probabilities, share_dicts, shares_text, status_of
from graphcredal.belief.given import would_move_column
from graphcredal.belief.kinds import kind_column
from graphcredal.belief.meaning import set_in_words
from graphcredal.belief.naming import has_names, name_column, titles
from graphcredal.belief.overview import TRUST, community_counts, in_short, set_names
from graphcredal.belief.partition import CredalPartition
from graphcredal.support.arrays import (
    TIE,
    Floats,
    Ints,
    Node,
    at_labels,
    normalised,
    one_hot,
    row_lists,
    row_maxima,
)
from graphcredal.support.checks import check_whole, strict_options
from graphcredal.support.text import printable
from graphcredal.tables.table import Table

_MOST_SHARES = 3


class NodeTable(Table):
    """A table whose records hold nodes and sets, and which writes them for a person."""

    _digits, _most_rows = 2, 50

    # Older pickles have none of their own.
    _community_names: Sequence[Any] = ()
    _set_meaning: str | None = None

    def __init__(
        self,
        columns: dict[str, list[Any]],
        labels: Mapping[Node, str],
        names: Sequence[Any] = (),
        set_meaning: str | None = None,
    ) -> None:
        rows = zip(*columns.values(), strict=True)
        super().__init__([dict(zip(columns, row, strict=True)) for row in rows], columns)
        self._labels, self._community_names = labels, list(names)
        self._set_meaning = set_meaning

    def _row(self, record: dict[str, Any]) -> list[Any]:
        written = dict(record)
        for name in record.keys() & {"node", "source", "target"}:
            written[name] = str(record[name])
        if "top_nodes" in record:
            written["top_nodes"] = ", ".join(listed_names(record["top_nodes"], self._labels))
        for name in record.keys() & {"communities", "before", "after"}:
            written[name] = "|".join(map(str, record[name]))
        if "shares" in record:
            written["shares"] = shares_text(record["shares"])
        return super()._row(written)

    def _cells(self, digits: int, most: int | None = None) -> list[list[str]]:
        rows, names = super()._cells(digits, most), titles(self._community_names)
        for row, record in zip(rows, self.records, strict=False):
            if record.get("p_value") is not None:
                row[self.columns.index("p_value")] = in_short(record)["p_value"]
            if "shares" in record:
                row[self.columns.index("shares")] = shares_in_words(
                    record["shares"], self._community_names
                )
            if self._set_meaning and "communities" in record:
                own = record["communities"]
                row[self.columns.index("communities")] = set_in_words(own, self._set_meaning)
                if "names" in record:
                    written = [names[k] for k in own]
                    row[self.columns.index("names")] = printable(
                        set_in_words(written, self._set_meaning)
                    )
        return rows


def shares_in_words(shares: dict[int, float], names: Sequence[Any] = ()) -> str:
    """Write a node's few largest shares, which come first, as ``72% in 2, 28% in 0``."""
    shown = [
        f"{share:.0%} in {printable(names[k]) if names and names[k] is not None else k}"
        for k, share in shares.items()
        if share > 0.005
    ]
    return ", ".join(shown[:_MOST_SHARES] + ["…"] * (len(shown) > _MOST_SHARES))


def listed_names(nodes: list[Node], labels: Mapping[Node, str]) -> list[str]:
    """Write nodes for a list: by their labels, with quotes where a name has a comma of its own."""
    names = (str(labels.get(node, node)) for node in nodes)
    return [f'"{name}"' if ", " in name else name for name in names]


@strict_options
@interruptible
def describe_communities(
    G: Any,
    result: CredalPartition,
    *,
    top: int = 5,
    weight: str | None = "auto",
    kind: str | None = None,
) -> Table:
    """Describe each community: how large, how tight, how sure, and who leads it.

    Parameters
    ----------
    G : graph
    result : CredalPartition
    top : int
        How many leading members to list.
    weight : str or None
        The edge attribute that holds weights; by default the one that the result was found with.
    kind : {"member", "group"}, optional
        For a result of groups: the nodes to count and to list. By default the members.

    Returns
    -------
    Table
        A row for each ``community``. Its ``size`` is its ``core``, the members that are in no
        other, plus the ``shared`` ones; ``doubtful`` counts those of either kind that lack
        evidence. ``density`` is the share of its pairs that are linked, whatever the weights.
        ``conductance`` is the weight of the edges that leave it, over the summed weighted degree
        of the smaller side. ``confidence`` is the members' mean plausibility of it.
        The block model adds ``stability``, how well it comes back when edges are left out, and
        ``p_value``, the chance that degrees alone keep so many of those edges inside. It also
        fills ``joins``: the community that this one is then most often merged with, or None.
        ``top_nodes`` have the most edge weight inside it; nodes named by a URL or a DOI come last.
        With ``directed=True``, ``edges_in`` and ``edges_out`` count the edges that come from and go
        to other nodes.
        A result of groups has the number of ``groups`` beside the size, or that of ``members`` if
        the size is of groups. Its ``density`` is of the pairs of a member and a group.

    Examples
    --------
    >>> from graphcredal import datasets, detect_communities
    >>> G, _ = datasets.karate()
    >>> first = describe_communities(G, detect_communities(G, 2), top=2).records[0]
    >>> first["size"], first["shared"], first["top_nodes"]
    (18, 1, [34, 33])
    """
    return communities_table(Ties.of(G, result, weight).of_kind(kind), check_whole("top", top, 0))


def communities_table(ties: Ties, top: int) -> NodeTable:
    """Make the table of `describe_communities`."""
    columns = community_counts(ties.result, ties.kind)
    sizes, links = np.array(columns["size"], float), ties.members.multiply(ties.neighbours)
    pairs = sizes * (sizes - 1)
    if ties.is_group is not None:
        pairs = 2 * sizes * (ties.members.sum(axis=0) - sizes)
    # Summed from the outside, so that a community with no edge out has exactly zero.
    leaving = (ties.weights - ties.weights.multiply(ties.members)).sum(axis=0)
    smaller = np.minimum(ties.volumes, ties.strengths.sum() - ties.volumes)
    columns |= {
        "density": (links.sum(axis=0) / np.maximum(pairs, 1)).tolist(),
        "conductance": (leaving / np.maximum(smaller, leaving + (leaving == 0))).tolist(),
    }
    # What non-members send to it comes in, and what they get from it goes out.
    for name, own in zip(ties.directed_ties, reversed(ties.directed_ties.values()), strict=True):
        columns[name] = (own - own.multiply(ties.members)).sum(axis=0).astype(int).tolist()
    for name in filter(columns.__contains__, ("confidence", *TRUST, "joins")):
        columns[name] = columns.pop(name)
    columns["top_nodes"] = [
        [ties.nodes[row] for row in rows[:top].tolist()] for rows in ties.ranked_members
    ]
    return NodeTable(columns, ties.labels)


@strict_options
@interruptible
def rank_bridges(
    G: Any,
    result: CredalPartition,
    *,
    top: int | None = None,
    weight: str | None = "auto",
    kind: str | None = None,
) -> Table:
    """List the nodes that are in several communities, those that join them most strongly first.

    Parameters
    ----------
    G, result, weight
        As for `describe_communities`.
    top : int, optional
        List this many nodes instead, whether or not they are in several communities.
    kind : {"member", "group"}, optional
        For a result of groups: the nodes to rank. By default the members.

    Returns
    -------
    Table
        A row for each bridge: the ``node``, with its ``communities``, the ``mass`` of that set,
        whether it is also ``doubtful``, and its ``shares`` by community. Rows are ranked by
        ``bridging``: the node's edge weight outside the community of its largest share. If nodes
        have labels, there is a column ``label`` too, and a result of groups has ``kind``.

    Examples
    --------
    >>> from graphcredal import datasets, detect_communities
    >>> G, _ = datasets.karate()
    >>> rank_bridges(G, detect_communities(G))
    node  communities  mass  bridging  neighbours  doubtful  shares
       3  0 and 1      0.97      5.00          10     False  50% in 0, 50% in 1
    """
    ties = Ties.of(G, result, weight).of_kind(kind)
    if top is None:
        rows = ties.ranked_bridges
    else:
        placed = np.flatnonzero(np.diff(ties.members.indptr))
        rows = ties.by_bridging(placed)[: check_whole("top", top, 0)]
    nodes, masses = [ties.nodes[row] for row in rows.tolist()], ties.result.mass_matrix()
    sets = list(map(tuple, row_lists(ties.members[rows])))
    degrees = {}
    if (arcs := ties.arcs) is not None:
        degrees = {"edges_in": np.diff(arcs.tocsc().indptr), "edges_out": np.diff(arcs.indptr)}
    columns = {
        "node": nodes,
        **({"label": [ties.labels.get(node) for node in nodes]} if ties.labels else {}),
        **kind_column(ties.result, ties.rows[rows]),
        "communities": sets,
        **({"names": set_names(ties.result, sets)} if has_names(ties.result) else {}),
        "mass": row_maxima(masses[ties.rows[rows]]).tolist(),
        "bridging": ties.bridging[rows].tolist(),
        "neighbours": np.diff(ties.adjacency.indptr)[rows].tolist(),
        **{name: counts[rows].tolist() for name, counts in degrees.items()},
        "doubtful": ties.is_doubtful[rows].tolist(),
        "shares": list(share_dicts(ties.shares[rows])),
    }
    return NodeTable(columns, ties.labels, ties.result.names, ties.result.set_meaning)


@strict_options
@interruptible
def describe_nodes(
    G: Any, result: CredalPartition, *, weight: str | None = "auto", kind: str | None = None
) -> Table:
    """Describe each node: where it is, how much of it lies there, and what role it has.

    Parameters
    ----------
    G, result, weight
        As for `describe_communities`.
    kind : {"member", "group"}, optional
        For a result of groups: the nodes to list. By default both kinds.

    Returns
    -------
    Table
        A row for each ``node``, with its label as ``community``, its ``share`` there, that
        community's pignistic ``probability``, and the ``status`` precise, imprecise or outlier.
        ``participation`` is 1 − Σ (w(k) / w)², where w(k) is its edge weight to the nodes labelled
        k, and w the sum of those. ``hub_score`` is its weight to its own community, in standard
        deviations above the mean of the nodes with its label. If nodes have labels of their own,
        there is a column ``label``, and if communities have names, a column ``name``. A result of
        groups has a column ``kind``, and a ``hub_score`` is among the nodes of one kind. A result
        of `soften` has ``would_move``: the community of the largest share, if it is not the label.

    References
    ----------
    R. Guimerà and L. A. N. Amaral, "Functional cartography of complex metabolic networks",
    Nature 433, 2005.

    Examples
    --------
    >>> from graphcredal import datasets, detect_communities
    >>> G, _ = datasets.karate()
    >>> row = describe_nodes(G, detect_communities(G)).records[2]
    >>> row["node"], round(row["share"], 2), row["participation"], row["status"]
    (3, 0.5, 0.5, 'imprecise')
    """
    ties = Ties.of(G, result, weight).of_kind(kind)
    labels = result.label_array()[ties.rows]
    weights = ties.adjacency @ one_hot(labels, result.n_communities)
    concentration = (normalised(weights) ** 2).sum(axis=1)
    peers = 2 * (labels + 1) + ties.is_counted
    columns = {
        "node": list(ties.nodes),
        **({"label": [ties.labels.get(node) for node in ties.nodes]} if ties.labels else {}),
        **kind_column(result, ties.rows),
        "community": labels.tolist(),
        **name_column(result, labels.tolist()),
        "share": at_labels(ties.shares, labels).tolist(),
        "participation": np.where(concentration > 0, 1 - concentration, 0).clip(0).tolist(),
        "hub_score": _z_scores(at_labels(weights, labels), peers).tolist(),
        "probability": label_probabilities(result)[ties.rows].tolist(),
        "status": list(map(status_of, np.diff(ties.members.indptr).tolist())),
        **would_move_column(result, ties.rows),
    }
    if kind is not None:
        columns = {name: list(compress(cells, ties.is_counted)) for name, cells in columns.items()}
    return NodeTable(columns, ties.labels)


def _z_scores(values: Floats, groups: Ints) -> Floats:
    """Set each value against its group's mean and standard deviation; 0 where all are alike."""
    values = values / (values.max(initial=0) or 1)
    sizes = np.bincount(groups)[groups]
    means = np.bincount(groups, values)[groups] / sizes
    deviations = np.sqrt(np.bincount(groups, (values - means) ** 2)[groups] / sizes)
    return (values - means) / np.where(deviations > TIE * means, deviations, np.inf) + 0.0
