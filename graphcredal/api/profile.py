"""What sets each community apart, by what else is known of its nodes."""

import shutil
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from graphcredal.analysis.enrichment import (
    CORRECTIONS,
    Categories,
    Finding,
    findings,
    short_text,
)
from graphcredal.analysis.tables import NodeTable
from graphcredal.analysis.ties import Ties, interruptible
from graphcredal.belief.kinds import OTHER_KIND, counted_noun
from graphcredal.belief.naming import name_column
from graphcredal.belief.overview import CHANCE_P
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError, warn
from graphcredal.given.node_table import node_data
from graphcredal.given.sets import NodeSets, read_sets
from graphcredal.graph.roster import Roster
from graphcredal.support.arrays import is_missing
from graphcredal.support.checks import check_choice, check_whole, strict_options
from graphcredal.support.text import clipped, counted, in_words, nearest_hint, printable, width_of
from graphcredal.tables.delimited import is_number
from graphcredal.tables.node_values import dates_or_lists

#: The width of a line where there is no terminal, and what a name keeps in the narrowest one.
_WIDEST_LINE, _SHORTEST_NAME = 300, 16


class Profile(NodeTable):
    """What sets each community apart; a table that `profile_communities` describes."""

    #: What was found of the sets. Older pickles have none.
    _notes: Sequence[str] = ()

    def __init__(
        self,
        columns: dict[str, list[Any]],
        names: Sequence[Any],
        everything: np.ndarray,
        notes: Sequence[str] = (),
    ) -> None:
        super().__init__(columns, {}, names)
        self._everything, self._notes = everything, notes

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

        records = [dict(zip(Finding._fields, row, strict=False)) for row in self._everything]
        return profile_dots(records, self._community_names)

    def _printed_cells(self) -> list[list[str]]:
        """Cut the longest names and values, but only as far as the terminal needs."""
        rows = super()._printed_cells()
        widths = [max(map(width_of, own)) for own in zip(self.columns, *rows, strict=True)]
        texts = [c for c, name in enumerate(self.columns) if name in ("name", "value")]
        room = shutil.get_terminal_size((_WIDEST_LINE, 24)).columns - 2 * (len(widths) - 1)
        room -= sum(width for c, width in enumerate(widths) if c not in texts)
        others = sum(sorted(widths[c] for c in texts)[:-1])
        longest = max(room // len(texts), room - others, _SHORTEST_NAME)
        return [
            [clipped(cell, longest) if c in texts else cell for c, cell in enumerate(row)]
            for row in rows
        ]

    def _rest(self) -> list[str]:
        return [*super()._rest(), *self._notes]

    def _cells(self, digits: int, most: int | None = None) -> list[list[str]]:
        rows, column = super()._cells(digits, most), self.columns.index("value")
        for row, record in zip(rows, self.records, strict=False):
            if record["value"] is None:
                row[column] = "(missing)"
            elif record.get("cut") is None:
                row[column] = printable(record["value"])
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
    sets: Any = None,
    correction: str = "holm",
) -> Profile:
    """Say what sets each community apart, by categories, by numbers and by named sets.

    Parameters
    ----------
    G : graph
    result : CredalPartition
    attributes : list of str, data frame, series, file or dict, optional
        The names of node attributes; by default all, or none if there are `sets`. Or a table with
        the nodes in its index or in a column, or a dict from a heading to a dict by node. A list,
        a set, or keywords as in ``"cats; dogs"`` are several categories. Text such as
        ``"2020-01-31"`` is a date.
    top : int or None
        The most categories to list for each community and attribute, by their p-values.
    categories : list of str
        The attributes whose values are to be taken as categories just as they are, such as numbers
        that are codes. Other whole numbers with at most 16 distinct values are tested both as
        numbers and as categories.
    kind : {"member", "group"}, optional
        For a result of groups: the nodes to profile. By default the members.
    sets : file or dict, optional
        A GMT file, or a dict from each set's name to its members. Each set that holds any node is
        a ``value`` of the attribute ``"set"``. The background is all the nodes that are profiled,
        in a set or not. The printed table says how many of the sets' members are among them.
    correction : {"holm", "fdr"}
        Holm's method, or Benjamini and Hochberg's control of the false discovery rate.

    Returns
    -------
    Table
        With ``plot()``. Each row has a ``community``, an ``attribute`` and a ``value``. ``count``
        is the members with that value, ``share`` their part of the community, and ``lift`` that
        share over the one among all nodes. A bridge counts in each of its communities.

        A number, a date or a duration has one row, whose ``value`` is the members' median. It
        counts the members above the ``cut``, among those that have a number. The cut is the median
        of all nodes, or the next lower value if nothing lies above the median.

        Members that lack an attribute are always counted, in a row whose ``value`` is None.

        ``p_value`` is from Fisher's exact test: of so many members or more for a category, and of
        so many or so few for a number. It is corrected for all the tests of the call, listed or
        not, also those of a value that no member has. With ``"holm"``, attributes that have nothing
        to do with the communities give any p-value under 0.05 in at most one call of twenty. With
        ``"fdr"``, at most about one in twenty of the rows under 0.05 is due to chance.

    References
    ----------
    S. Holm, "A simple sequentially rejective multiple test procedure", Scandinavian Journal of
    Statistics 6, 1979.

    Y. Benjamini and Y. Hochberg, "Controlling the false discovery rate", Journal of the Royal
    Statistical Society B 57, 1995.

    Examples
    --------
    >>> import networkx as nx
    >>> from graphcredal import detect_communities
    >>> G = nx.karate_club_graph()
    >>> profile_communities(G, detect_communities(G, 2, weight=None), ["club"], top=1)
    community  attribute  value    count  share  lift  p_value
            0  club       Officer     17   0.94  1.89   <0.001
            1  club       Mr. Hi      17   1.00  2.00   <0.001
    >>> sets = {"early": range(8), "late": range(26, 40)}
    >>> profile_communities(G, detect_communities(G, 2, weight=None), sets=sets, correction="fdr")
    community  attribute  value  count  share  lift  p_value
            0  set        late       8   0.44  1.89    0.005
            1  set        early      8   0.47  2.00    0.005
    Found 16 of the sets' 22 members, in 2 of 2 sets.
    The background is the graph's 34 nodes.
    """
    ties = Ties.of(G, result).of_kind(kind)
    top = None if top is None else check_whole("top", top, 1)
    check_choice("correction", correction, CORRECTIONS)
    profiled = np.flatnonzero(ties.is_counted).tolist()
    noun = kind or counted_noun(result)
    columns: dict[Hashable, Any] = {}
    coded, notes = set[Hashable](), []
    if attributes is None and sets is not None:
        _checked_categories(categories, {})
    else:
        roster = Roster(ties.nodes, G)
        data = node_data(attributes, roster)
        coded = _checked_categories(categories, data.columns) | data.categorical
        for name, cells in _of_counted(data.by_node(roster), profiled, noun).items():
            columns[name] = cells if name in coded else dates_or_lists(cells, str(name))
    if sets is not None:
        found = read_sets(sets, Roster([ties.nodes[row] for row in profiled]))
        heading = "set"
        while heading in columns:
            heading = f"given {heading}"
        columns[heading], notes = Categories(found.names, found.has), _coverage(found, noun)
    everything = findings(ties.members[profiled], columns, coded, correction)
    rows = everything if top is None else everything[everything["rank"] < top]
    table = {name: rows[name].tolist() for name in Finding._fields}
    if all(cut is None for cut in table["cut"]):
        del table["cut"]
    communities = table.pop("community")
    named = {"community": communities, **name_column(result, communities)}
    return Profile(named | table, result.names, everything, notes)


def striking_names(profile: Profile, names: Sequence[Any]) -> dict[int, str]:
    """Call each community without a name by its most striking category, if that is significant.

    Where several would get one name, the surest has it, and the others have a number after it.
    """
    rows = profile._everything
    rows = rows[rows["is_category"] & (rows["rank"] == 0) & (rows["p_value"] < CHANCE_P)]
    rows = rows[np.lexsort((-rows["count"], rows["p_value"]))]
    found: dict[int, str] = {}
    taken, repeats = {str(name) for name in names if name is not None}, Counter[str]()
    for community, attribute, value in rows[["community", "attribute", "value"]].tolist():
        if names[community] is None and community not in found:
            is_word = isinstance(value, str) and value.strip() and not is_number(value)
            name = text = " ".join((value if is_word else f"{attribute} {value}").split())
            while name in taken:
                repeats[text] += 1
                name = f"{text} ({repeats[text] + 1})"
            found[community] = name
            taken.add(name)
    return found


def _of_counted(
    columns: Mapping[Hashable, list[Any]], rows: list[int], noun: str
) -> dict[Hashable, list[Any]]:
    """Keep the counted rows, and leave out the attributes that only the other kind of node has."""
    kept = {name: [cells[row] for row in rows] for name, cells in columns.items()}
    foreign = [
        name
        for name, cells in columns.items()
        if all(map(is_missing, kept[name])) and not all(map(is_missing, cells))
    ]
    if foreign:
        other, listed = OTHER_KIND[noun], in_words(list(map(repr, foreign[:10])))
        message = f'Only {other}s have {listed}. To profile the {other}s, set kind="{other}".'
        if len(foreign) == len(columns):
            raise InputError(message)
        warn(message)
    return {name: cells for name, cells in kept.items() if name not in foreign}


def _coverage(sets: NodeSets, noun: str) -> list[str]:
    n_found = np.count_nonzero(np.diff(sets.has.indptr))
    return [
        f"Found {n_found:,} of the sets' {counted(sets.n_members_given, 'member')}, in "
        f"{len(sets.names):,} of {counted(sets.n_sets_given, 'set')}.",
        f"The background is the graph's {counted(sets.has.shape[0], noun)}.",
    ]


def _checked_categories(categories: Any, columns: Mapping[Hashable, Any]) -> set[Hashable]:
    names = {categories} if isinstance(categories, str) else set(categories or ())
    for name in names - columns.keys():
        hint = nearest_hint(name, columns)
        raise InputError(f"categories names {name!r}, which is not being profiled.{hint}")
    return names
