"""What sets each community apart, by what else is known of its nodes."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from graphcredal.analysis.enrichment import Finding, findings, short_text
from graphcredal.analysis.tables import NodeTable
from graphcredal.analysis.ties import Ties, interruptible
from graphcredal.belief.naming import name_column
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError
from graphcredal.given.node_table import node_data
from graphcredal.graph.roster import Roster
from graphcredal.support.checks import check_whole, strict_options
from graphcredal.support.text import clipped, nearest_hint, printable

_LONGEST_VALUE = 32


class Profile(NodeTable):
    """What sets each community apart; a table that `profile_communities` describes."""

    def __init__(
        self, columns: dict[str, list[Any]], names: Sequence[Any], everything: list[Finding]
    ) -> None:
        super().__init__(columns, {}, names)
        self._everything = everything

    def plot(self) -> Any:
        """Draw the values that stand out as dots; return the Matplotlib figure.

        Examples
        --------
        >>> import networkx as nx
        >>> from graphcredal import detect_communities
        >>> G = nx.karate_club_graph()
        >>> profile_communities(G, detect_communities(G), "club").plot().savefig("profile.png")
        """
        from graphcredal.plot.profile import profile_dots

        return profile_dots([row._asdict() for row in self._everything], self._community_names)

    def _cells(self, digits: int, most: int | None = None) -> list[list[str]]:
        rows, column = super()._cells(digits, most), self.columns.index("value")
        for row, record in zip(rows, self.records, strict=False):
            if record["value"] is None:
                row[column] = "(missing)"
            elif record.get("cut") is None:
                row[column] = clipped(printable(record["value"]), _LONGEST_VALUE)
            else:
                row[column] = f"median {short_text(record['value'])}"
                row[self.columns.index("cut")] = short_text(record["cut"])
        return rows

    def _sides(self) -> list[str]:
        sides = zip(self.columns, super()._sides(), strict=True)
        return ["<" if column == "value" else side for column, side in sides]


@strict_options
@interruptible
def profile_communities(
    G: Any,
    result: CredalPartition,
    attributes: Any = None,
    *,
    top: int | None = 3,
    categories: Iterable[Hashable] = (),
    kind: str | None = None,
) -> Profile:
    """Say what sets each community apart, by categories and by numbers.

    Parameters
    ----------
    G : graph
    result : CredalPartition
    attributes : list of str, data frame, series, file or dict, optional
        The names of node attributes; by default all. Or a table with the nodes in its index or in
        a column, or a dict from a heading to a dict by node. A list or a set is several categories.
    top : int or None
        The most categories to list for each community and attribute, by their p-values.
    categories : list of str
        The attributes whose numbers are codes, and so are to be taken as categories. Other whole
        numbers with at most 16 distinct values are tested both as numbers and as categories.
    kind : {"member", "group"}, optional
        For a result of groups: the nodes to profile. By default the members.

    Returns
    -------
    Table
        With ``plot()``. Each row has a ``community``, an ``attribute`` and a ``value``. ``count``
        is the members with that value, ``share`` their part of the community, and ``lift`` that
        share over the one among all nodes. A bridge counts in each of its communities.

        A number, a date or a duration has one row, whose ``value`` is the members' median. It
        counts the members above the ``cut``, among those that have a number. The cut is the median
        of all nodes, or the next lower value if nothing lies above the median.

        Members without a value are always counted, in a row whose ``value`` is None.

        ``p_value`` is from Fisher's exact test: of so many members or more for a category, and of
        so many or so few for a number. Holm's method corrects it for all the tests of the call,
        listed or not. So attributes that have nothing to do with the communities give any p-value
        under 0.05 in at most one call of twenty.

    References
    ----------
    S. Holm, "A simple sequentially rejective multiple test procedure", Scandinavian Journal of
    Statistics 6, 1979.

    Examples
    --------
    >>> import networkx as nx
    >>> from graphcredal import detect_communities
    >>> G = nx.karate_club_graph()
    >>> profile_communities(G, detect_communities(G, 2, weight=None), ["club"], top=1)
    community  attribute  value    count  share  lift  p_value
            0  club       Officer     17   0.94  1.89   <0.001
            1  club       Mr. Hi      17   1.00  2.00   <0.001
    """
    ties = Ties.of(G, result).of_kind(kind)
    top = None if top is None else check_whole("top", top, 1)
    roster, counted = Roster(ties.nodes, G), np.flatnonzero(ties.is_counted)
    data = node_data(attributes, roster)
    coded = _checked_categories(categories, data.columns) | data.categorical
    values = {
        name: [cells[row] for row in counted.tolist()]
        for name, cells in data.by_node(roster).items()
    }
    everything = findings(ties.members[counted], values, coded)
    rows = _most_striking(everything, top)
    columns = {name: [getattr(row, name) for row in rows] for name in Finding._fields}
    if all(cut is None for cut in columns["cut"]):
        del columns["cut"]
    communities = columns.pop("community")
    named = {"community": communities, **name_column(result, communities)}
    return Profile(named | columns, result.names, everything)


def _most_striking(rows: list[Finding], top: int | None) -> list[Finding]:
    """Keep the `top` categories of each community and attribute, and all its other rows."""
    kept, seen = [], Counter[tuple[int, Hashable]]()
    for row in rows:
        is_category = row.value is not None and row.cut is None
        seen[row.community, row.attribute] += is_category
        if top is None or not is_category or seen[row.community, row.attribute] <= top:
            kept.append(row)
    return kept


def _checked_categories(categories: Any, columns: Mapping[Hashable, Any]) -> set[Hashable]:
    names = {categories} if isinstance(categories, str) else set(categories or ())
    for name in names - columns.keys():
        hint = nearest_hint(name, columns)
        raise InputError(f"categories names {name!r}, which is not being profiled.{hint}")
    return names
