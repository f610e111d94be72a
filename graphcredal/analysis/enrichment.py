"""Exact tests of which values are more common in a community than among all nodes."""

from collections.abc import Collection, Hashable, Mapping
from datetime import date, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from graphcredal.errors import InputError, warn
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
    cut: Any = None


def findings(
    members: sparse.csr_array, columns: Mapping[Hashable, list[Any]], coded: Collection[Hashable]
) -> list[Finding]:
    """Test each of some nodes × communities on each column, and correct for all the tests.

    The rows go by community and attribute, the most striking first and the missing values last.
    """
    rows, n_tests = list[Finding](), 0
    for name, cells in columns.items():
        values = [None if is_missing(cell) else _plain(cell) for cell in cells]
        is_measured = name not in coded and _are_measurements(name, values)
        if is_measured:
            found, count = _number_rows(name, values, members)
            rows, n_tests = rows + found, n_tests + count
        if is_measured and not _may_be_codes(values):
            tokens: list[list[Any]] = [[None] if value is None else [] for value in values]
        else:
            tokens = [_categories_in(name, value) for value in values]
        found, count = _category_rows(name, tokens, members)
        rows, n_tests = rows + found, n_tests + count
    corrected = _holm(np.array([row.p_value for row in rows]), n_tests).tolist()
    places = {name: place for place, name in enumerate(columns)}

    def rank(at: int) -> tuple[Any, ...]:
        row = rows[at]
        return row.community, places[row.attribute], row.value is None, row.p_value, -row.count

    return [rows[at]._replace(p_value=corrected[at]) for at in sorted(range(len(rows)), key=rank)]


def short_text(measurement: Any) -> str:
    """Write a number with six digits, and a date or a duration whole."""
    return f"{measurement:.6g}" if isinstance(measurement, Real) else str(measurement)


def _plain(cell: Any) -> Any:
    """Give Python's own type for one of NumPy's, whose finest times would be whole numbers."""
    if isinstance(cell, np.datetime64 | np.timedelta64):
        cell = cell.astype(f"{cell.dtype.kind}8[us]")
    if isinstance(cell, Decimal):
        return float(cell)
    return cell.item() if isinstance(cell, np.generic) else cell


def _are_measurements(name: Hashable, values: list[Any]) -> bool:
    """Tell numbers, dates and durations. Two values alone, such as 0 and 1, are categories."""
    present = [value for value in values if value is not None]
    others = [value for value in present if not isinstance(value, Real)]
    if not others or (len(others) == len(present) and _are_times(others)):
        return len(set(present)) > 2
    if len({value for value in present if isinstance(value, Real)}) > max(len(others), _MOST_CODES):
        warn(f"{name!r} has {others[0]!r:.40} among its numbers, so it is read as categories.")
    return False


def _are_times(values: list[Any]) -> bool:
    # A date cannot be compared with a time of day, nor a time with a zone with one without.
    kinds = {(type(value), getattr(value, "tzinfo", None) is None) for value in values}
    return len(kinds) == 1 and isinstance(values[0], date | timedelta)


def _may_be_codes(values: list[Any]) -> bool:
    distinct = set(values) - {None}
    return len(distinct) <= _MOST_CODES and all(
        isinstance(value, Real) and float(value).is_integer() for value in distinct
    )


def _categories_in(name: Hashable, value: Any) -> list[Any]:
    """List a node's categories, which are None alone if it has none."""
    is_several = isinstance(value, set | frozenset | list | tuple | np.ndarray | Mapping)
    items = map(_plain, value) if is_several else [value]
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
    measured = np.array([values[row] for row in present.tolist()], object)
    top = measured.max()
    cut = min(_median(measured), measured[measured < top].max())
    is_above, rows = measured > cut, []
    n_above = int(is_above.sum())
    for community, own in enumerate(row_lists(members[present].T.tocsr())):
        if own:
            count, law = int(is_above[own].sum()), (len(measured), n_above, len(own))
            tail = min(hypergeom.sf(count - 1, *law), hypergeom.cdf(count, *law))
            share, median = count / len(own), _median(measured[own])
            lift = share * len(measured) / n_above
            rows.append(Finding(community, name, median, count, share, lift, min(2 * tail, 1), cut))
    return rows, len(rows)


def _median(measured: np.ndarray) -> Any:
    """Give the median; of times, or from minus infinity, the lower of two middle values."""
    ordered = sorted(measured)
    lower, upper = ordered[(len(ordered) - 1) // 2], ordered[len(ordered) // 2]
    return lower / 2 + upper / 2 if isinstance(lower, Real) and lower != -np.inf else lower


def _holm(p_values: Floats, n_tests: int) -> Floats:
    """Multiply the i-th smallest by n − i + 1. The tests that are not listed have p = 1."""
    order: Ints = np.argsort(p_values, kind="stable")
    corrected = np.empty(len(order))
    corrected[order] = np.maximum.accumulate(p_values[order] * (n_tests - np.arange(len(order))))
    return corrected.clip(max=1)
