"""Exact tests of which values are more common in a community than among all nodes."""

from collections.abc import Collection, Hashable, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from graphcredal.errors import InputError
from graphcredal.support.arrays import Floats, Ints, entry_rows, incidence, is_missing, row_lists

# As many distinct whole numbers as detection takes for codes.
_MOST_CODES = 16


class Finding(NamedTuple):
    """One community and one value; `profile_communities` says what each field means."""

    community: int
    attribute: Hashable
    value: Any
    count: int  # type: ignore[assignment]
    share: float
    lift: float
    p_value: float
    cut: float | None = None


def findings(
    members: sparse.csr_array,
    columns: Mapping[Hashable, list[Any]],
    coded: Collection[Hashable],
    top: int | None,
) -> list[Finding]:
    """Test each of some nodes × communities on each column, and correct for all the tests."""
    rows, n_tests = list[Finding](), 0
    for name, cells in columns.items():
        values = [None if is_missing(cell) else cell for cell in cells]
        if name not in coded and _are_numbers(values):
            found, count = _number_rows(name, values, members)
            rows, n_tests = rows + found, n_tests + count
            tokens: list[list[Any]] = [[None] if value is None else [] for value in values]
        else:
            tokens = [_categories_in(name, value) for value in values]
        found, count = _category_rows(name, tokens, members)
        rows, n_tests = rows + found, n_tests + count
    corrected = _holm(np.array([row.p_value for row in rows]), n_tests).tolist()
    return [rows[at]._replace(p_value=corrected[at]) for at in _listed(rows, list(columns), top)]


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
) -> tuple[list[Finding], int]:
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
        Finding(community, name, values[place], int(count), share, lift, p_value)
        for community, place, count, share, lift, p_value in zip(
            *(column.tolist() for column in columns), strict=True
        )
    ]
    return rows, members.shape[1] * len(values)


def _number_rows(
    name: Hashable, values: list[Any], members: sparse.csr_array
) -> tuple[list[Finding], int]:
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
            rows.append(Finding(community, name, median, count, share, lift, min(2 * tail, 1), cut))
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


def _listed(rows: list[Finding], attributes: list[Hashable], top: int | None) -> list[int]:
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
