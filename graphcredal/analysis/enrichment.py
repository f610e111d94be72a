"""Exact tests of which values are more common in a community than among all nodes."""

from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from graphcredal.errors import InputError, warn
from graphcredal.support.arrays import Floats, Ints, entry_rows, incidence, is_missing, row_lists

CORRECTIONS = ("holm", "fdr")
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


#: The fields of `Finding` as an array has them. ``rank`` counts the more striking categories of the
#: same community and attribute, and is 0 in other rows.
_FIELDS = np.dtype(
    [*zip(Finding._fields, "qOOqdddO", strict=True), ("rank", "q"), ("is_category", "?")]
)


class Categories(NamedTuple):
    """Some values, and nodes × values: whether the node has it. None stands for having none."""

    values: Sequence[Any]
    has: sparse.csr_array


def findings(
    members: sparse.csr_array,
    columns: Mapping[Hashable, list[Any] | Categories],
    coded: Collection[Hashable],
    correction: str,
) -> np.ndarray:
    """Test each of some nodes × communities on each column, and correct for all the tests.

    The rows go by community and attribute, the most striking first and the missing values last.
    """
    parts, places, n_tests = [], [], 0
    for place, (name, cells) in enumerate(columns.items()):
        for found, count in _tests(name, cells, name in coded, members):
            found["attribute"].fill(name)
            parts.append(found)
            places.append(np.full(len(found), place))
            n_tests += count
    rows = np.concatenate(parts)
    sections = rows["community"] * len(columns) + np.concatenate(places)
    is_gap = np.fromiter((value is None for value in rows["value"]), bool, len(rows))
    order = np.lexsort((-rows["count"], rows["p_value"], is_gap, sections))
    rows, sections = rows[order], sections[order]
    rows["is_category"] &= ~is_gap[order]
    before = rows["is_category"].cumsum() - rows["is_category"]
    rows["rank"] = (before - before[sections.searchsorted(sections)]) * rows["is_category"]
    rows["p_value"] = _corrected(rows["p_value"], n_tests, correction)
    return rows


def short_text(measurement: Any) -> str:
    """Write a number with six digits, and a date or a duration whole."""
    return f"{measurement:.6g}" if isinstance(measurement, Real) else str(measurement)


def _tests(
    name: Hashable, cells: list[Any] | Categories, is_coded: bool, members: sparse.csr_array
) -> Iterator[tuple[np.ndarray, int]]:
    """Test a column as numbers, as categories or as both; give the rows and the number of tests."""
    if isinstance(cells, Categories):
        yield _category_rows(cells, members)
        return
    values = [None if is_missing(cell) else _plain(cell) for cell in cells]
    is_measured = not is_coded and _are_measurements(name, values)
    if is_measured:
        yield _number_rows(values, members)
    if is_measured and not _may_be_codes(values):
        tokens: list[list[Any]] = [[None] if value is None else [] for value in values]
    else:
        tokens = [_categories_in(name, value) for value in values]
    yield _category_rows(_as_categories(tokens), members)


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


def _as_categories(tokens: list[list[Any]]) -> Categories:
    values = sorted(dict.fromkeys(token for own in tokens for token in own), key=repr)
    places = {value: place for place, value in enumerate(values)}
    return Categories(values, incidence([[places[t] for t in own] for own in tokens], len(values)))


def _category_rows(categories: Categories, members: sparse.csr_array) -> tuple[np.ndarray, int]:
    """Test each community for each value. Give the pairs that occur, and the number of all."""
    from scipy.stats import hypergeom

    (values, has), n_nodes = categories, members.shape[0]
    counts = sparse.csr_array(members.T @ has).sorted_indices()
    communities, found = entry_rows(counts), counts.data
    sizes, totals = members.sum(axis=0)[communities], has.sum(axis=0)[counts.indices]
    # The test is slow, and many pairs have the same counts.
    margins = np.unique(totals * (n_nodes + 1) + sizes, return_inverse=True)[1]
    _, cases, case_of = np.unique(
        margins * (n_nodes + 1.0) + found, return_index=True, return_inverse=True
    )
    rows = np.zeros(len(found), _FIELDS)
    rows["community"], rows["count"], rows["share"] = communities, found, found / sizes
    rows["value"] = np.fromiter(values, object, len(values))[counts.indices]
    rows["lift"] = found / sizes / (totals / max(n_nodes, 1))
    rows["p_value"] = hypergeom.sf(found[cases] - 1, n_nodes, totals[cases], sizes[cases])[case_of]
    rows["cut"], rows["is_category"] = None, True
    return rows, members.shape[1] * len(values)


def _number_rows(values: list[Any], members: sparse.csr_array) -> tuple[np.ndarray, int]:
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
            found = Finding(community, None, median, count, share, lift, min(2 * tail, 1), cut)
            rows.append((*found, 0, False))
    return np.array(rows, _FIELDS), len(rows)


def _median(measured: np.ndarray) -> Any:
    """Give the median; of times, or from minus infinity, the lower of two middle values."""
    ordered = sorted(measured)
    lower, upper = ordered[(len(ordered) - 1) // 2], ordered[len(ordered) // 2]
    return lower / 2 + upper / 2 if isinstance(lower, Real) and lower != -np.inf else lower


def _corrected(p_values: Floats, n_tests: int, correction: str) -> Floats:
    """Correct for n tests, of which those that are not listed have p = 1.

    Holm multiplies the i-th smallest by n − i + 1, and Benjamini and Hochberg by n / i. SciPy's
    version of theirs would need all n in memory.
    """
    order: Ints = np.argsort(p_values, kind="stable")
    ordered, ranks = p_values[order], np.arange(1, len(order) + 1)
    corrected = np.empty(len(order))
    if correction == "holm":
        corrected[order] = np.maximum.accumulate(ordered * (n_tests - ranks + 1))
    else:
        corrected[order] = np.minimum.accumulate((ordered * n_tests / ranks)[::-1])[::-1]
    return corrected.clip(max=1)
