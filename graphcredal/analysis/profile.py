"""What sets each community apart, by what else is known of its nodes."""

from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from graphcredal.analysis.node_data import node_data
from graphcredal.analysis.tables import NodeTable
from graphcredal.analysis.ties import Ties
from graphcredal.belief.naming import name_column
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError
from graphcredal.support.arrays import Floats, Ints, entry_rows, incidence, is_missing, row_lists
from graphcredal.support.checks import check_whole, strict_options
from graphcredal.support.text import clipped, nearest_hint, printable

_LONGEST_VALUE = 32
# As many distinct whole numbers as detection takes for codes.
_MOST_CODES = 16


class _Row(NamedTuple):
    community: int
    attribute: Hashable
    value: Any
    count: int  # type: ignore[assignment]
    share: float
    lift: float
    p_value: float
    cut: float | None = None


class Profile(NodeTable):
    """What sets each community apart; a table that `profile_communities` describes."""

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

        return profile_dots(self.records, self._community_names)

    def _cells(self, digits: int, most: int | None = None) -> list[list[str]]:
        rows, column = super()._cells(digits, most), self.columns.index("value")
        for row, record in zip(rows, self.records, strict=False):
            if record["value"] is None:
                row[column] = "(missing)"
            elif record.get("cut") is None:
                row[column] = clipped(printable(record["value"]), _LONGEST_VALUE)
            else:
                row[column] = f"median {record['value']:.6g}"
                row[self.columns.index("cut")] = f"{record['cut']:.6g}"
        return rows

    def _sides(self) -> list[str]:
        sides = zip(self.columns, super()._sides(), strict=True)
        return ["<" if column == "value" else side for column, side in sides]


@strict_options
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
    attributes : list of str, data frame or dict, optional
        The names of node attributes; by default all. Or a table with the nodes in its index or in
        a column, or a dict from a heading to a dict by node. A list or a set is several categories.
    top : int or None
        The most categories to list for each community and attribute, by their p-values.
    categories : list of str
        The attributes whose numbers are codes, and so are to be taken as categories. Whole numbers
        with at most 16 distinct values always are.
    kind : {"member", "group"}, optional
        For a result of groups: the nodes to profile. By default the members.

    Returns
    -------
    Table
        With ``plot()``. Each row has a ``community``, an ``attribute`` and a ``value``. ``count``
        is the members with that value, ``share`` their part of the community, and ``lift`` that
        share over the one among all nodes. A bridge counts in each of its communities.

        A number has one row, whose ``value`` is the members' median. It counts the members above
        the ``cut``, among those that have a number. The cut is the median of all nodes, or the
        next lower value if nothing lies above the median.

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
    data, counted = node_data(G, ties.nodes, attributes), np.flatnonzero(ties.is_counted)
    coded = _checked_categories(categories, data.columns) | data.categorical
    members, rows, n_tests = ties.members[counted], list[_Row](), 0
    for name, cells in data.columns.items():
        values = [None if is_missing(cells[row]) else cells[row] for row in counted.tolist()]
        if name not in coded and _are_numbers(values):
            found, n_numbers = _number_rows(name, values, members)
            rows, n_tests = rows + found, n_tests + n_numbers
            tokens: list[list[Any]] = [[None] if value is None else [] for value in values]
        else:
            tokens = [_categories_in(name, value) for value in values]
        found, n_categories = _category_rows(name, tokens, members)
        rows, n_tests = rows + found, n_tests + n_categories
    corrected = _holm(np.array([row.p_value for row in rows]), n_tests).tolist()
    listed = _listed(rows, list(data.columns), top)
    columns = {name: [getattr(rows[at], name) for at in listed] for name in _Row._fields}
    columns["p_value"] = [corrected[at] for at in listed]
    if all(cut is None for cut in columns["cut"]):
        del columns["cut"]
    communities = columns.pop("community")
    named = {"community": communities, **name_column(result, communities)}
    return Profile(named | columns, {}, result.names)


def _checked_categories(categories: Any, columns: Mapping[Hashable, Any]) -> set[Hashable]:
    names = {categories} if isinstance(categories, str) else set(categories)
    for name in names - columns.keys():
        hint = nearest_hint(name, columns)
        raise InputError(f"categories names {name!r}, which is not being profiled.{hint}")
    return names


def _are_numbers(values: list[Any]) -> bool:
    """Tell measurements from categories, and from a few whole numbers that may be codes."""
    present = [value for value in values if value is not None]
    if not all(isinstance(own, Real | Decimal) for own in present):
        return False
    distinct = set(map(float, present))
    return len(distinct) > (_MOST_CODES if all(map(float.is_integer, distinct)) else 2)


def _categories_in(name: Hashable, value: Any) -> list[Any]:
    """List a node's categories, which are None alone if it has none."""
    is_several = isinstance(value, set | frozenset | list | tuple | np.ndarray | Mapping)
    items = (
        item.item() if isinstance(item, np.generic) else item
        for item in (value if is_several else [value])
    )
    try:
        return list(dict.fromkeys(item for item in items if not is_missing(item))) or [None]
    except TypeError as error:
        raise InputError(f"The attribute {name!r} holds values that cannot be compared.") from error


def _category_rows(
    name: Hashable, tokens: list[list[Any]], members: sparse.csr_array
) -> tuple[list[_Row], int]:
    """Test each community for each value. Give the pairs that occur, and the number of all."""
    from scipy.stats import hypergeom

    values = sorted(dict.fromkeys(token for own in tokens for token in own), key=repr)
    places = {value: place for place, value in enumerate(values)}
    has = incidence([[places[token] for token in own] for own in tokens], len(values))
    counts = sparse.csr_array(members.T @ has).sorted_indices()
    communities, found = entry_rows(counts), counts.data
    sizes, totals = members.sum(axis=0)[communities], has.sum(axis=0)[counts.indices]
    # The test is slow, and many pairs have the same counts.
    cases, case_of = np.unique([found, totals, sizes], axis=1, return_inverse=True)
    p_values = hypergeom.sf(cases[0] - 1, len(tokens), cases[1], cases[2])[case_of.ravel()]
    lifts = found / sizes / (totals / max(len(tokens), 1))
    columns = communities, counts.indices, found, found / sizes, lifts, p_values
    rows = [
        _Row(community, name, values[place], int(count), share, lift, p_value)
        for community, place, count, share, lift, p_value in zip(
            *(column.tolist() for column in columns), strict=True
        )
    ]
    return rows, members.shape[1] * len(values)


def _number_rows(
    name: Hashable, values: list[Any], members: sparse.csr_array
) -> tuple[list[_Row], int]:
    """Run Mood's median test on each community; give its rows and the number of tests."""
    from scipy.stats import hypergeom

    present = np.flatnonzero([value is not None for value in values])
    numbers = np.array([values[row] for row in present.tolist()], float)
    cut = float(min(_median(numbers), numbers[numbers < numbers.max()].max()))
    n_above, rows = int((numbers > cut).sum()), []
    for community, own in enumerate(row_lists(members[present].T.tocsr())):
        if own:
            count, law = int((numbers[own] > cut).sum()), (len(numbers), n_above, len(own))
            tail = min(hypergeom.sf(count - 1, *law), hypergeom.cdf(count, *law))
            share, median = count / len(own), _median(numbers[own])
            lift = share * len(numbers) / n_above
            rows.append(_Row(community, name, median, count, share, lift, min(2 * tail, 1), cut))
    return rows, len(rows)


def _median(numbers: Floats) -> float:
    """Give the median, or the lower middle value where that would be half of two infinities."""
    lower, upper = np.sort(numbers)[[(len(numbers) - 1) // 2, len(numbers) // 2]].tolist()
    return lower if np.isinf(lower) else lower / 2 + upper / 2


def _holm(p_values: Floats, n_tests: int) -> Floats:
    """Multiply the i-th smallest by n − i + 1. The tests that are not listed have p = 1."""
    order: Ints = np.argsort(p_values, kind="stable")
    corrected = np.empty(len(order))
    corrected[order] = np.maximum.accumulate(p_values[order] * (n_tests - np.arange(len(order))))
    return corrected.clip(max=1)


def _listed(rows: list[_Row], attributes: list[Hashable], top: int | None) -> list[int]:
    """Choose and sort the rows: by community and attribute, the most striking first."""
    places = {name: place for place, name in enumerate(attributes)}
    parts: dict[tuple[int, int], list[int]] = {}
    for at, row in enumerate(rows):
        parts.setdefault((row.community, places[row.attribute]), []).append(at)
    listed = []
    for _, own in sorted(parts.items()):
        own.sort(key=lambda at: (rows[at].p_value, -rows[at].count))
        listed += [at for at in own if rows[at].value is not None][:top]
        listed += [at for at in own if rows[at].value is None]
    return listed
