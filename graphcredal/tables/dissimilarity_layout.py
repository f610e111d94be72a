"""Where delimited dissimilarities have their names, and which triangle they fill."""

import numpy as np

from graphcredal.errors import InputError
from graphcredal.support.arrays import Floats
from graphcredal.support.checks import check_memory
from graphcredal.tables.delimited import Head, Row, is_number

_BLANKS = ("", "-", "NA", "NaN", "nan")


def dissimilarities_in(head: Head) -> tuple[list[str] | None, Floats]:
    """Give the names, if there are any, and the matrix, with zeros for a half that is left out."""
    rows = _below_title(list(head.matrix_rows(head.options.skip_rows + 1)))
    if not rows:
        raise InputError("the file holds no matrix.")
    headings = None
    if _has_header(rows):
        headings, rows = rows[0].fields, rows[1:]
    firsts, names = [row.fields[0] for row in rows], None
    if _has_row_names(rows, headings):
        names, rows = firsts, [Row(row.line, row.fields[1:]) for row in rows]
        if headings and (len(headings) > len(names) or not headings[0]):
            headings = headings[1:]
    matrix = _filled(_aligned(rows, names is not None), head)
    names = names or headings
    if names and not len(matrix) == len(names) == len(set(names)):
        raise InputError(
            f"{len(matrix)} objects need as many distinct names, but there are {len(set(names))}."
        )
    if names and headings and headings != names and sorted(headings) == sorted(names):
        matrix = matrix[:, [headings.index(name) for name in names]]
    return names, matrix


def _below_title(rows: list[Row]) -> list[Row]:
    start = 0
    while start + 1 < len(rows) and _is_title(rows[start].fields, rows[start + 1].fields):
        start += 1
    return rows[start:]


def _is_title(fields: list[str], below: list[str]) -> bool:
    """Tell words above a header, or a lone word that does not start a triangle."""
    if len(fields) > 1:
        return all(len(row) > 1 and _mostly_words(row[1:]) for row in (fields, below))
    starts_triangle = (
        len(below) == 2
        and is_number(below[1])
        and not _is_zero(below[1])
        and not is_number(below[0])
    )
    return not is_number(fields[0]) and not starts_triangle


def _mostly_words(fields: list[str]) -> bool:
    return 2 * sum(not is_number(field) and field not in _BLANKS for field in fields) > len(fields)


def _is_zero(field: str) -> bool:
    return not field.strip("0.,-")


def _has_header(rows: list[Row]) -> bool:
    first, rest = rows[0].fields, rows[1:]
    if not rest or len(first) < 2:
        return False
    if _mostly_words(first[1:]):
        return True
    # Names that are numbers repeat down the first column, or make one row too many.
    firsts = [row.fields[0] for row in rest]
    if first[1:] == firsts and not is_number(first[0]):
        return len(set(firsts)) == len(firsts)
    second = rest[0].fields
    one_too_many = len(rest) == len(first) == len(set(first)) <= len(second)
    return one_too_many and _is_zero(second[-len(first)])


def _has_row_names(rows: list[Row], headings: list[str] | None) -> bool:
    firsts = [row.fields[0] for row in rows]
    # Names that are numbers show by an empty corner, or by pushing the diagonal one to the right.
    shifted = all(
        len(row.fields) == len(rows) + 1 and row.fields[0] and _is_zero(row.fields[number + 1])
        for number, row in enumerate(rows)
    )
    if shifted or (headings and not headings[0]):
        return True
    if headings and headings[-len(firsts) :] == firsts:
        return max(len(headings), len(rows[-1].fields)) > len(firsts) or _mostly_words(firsts)
    return _mostly_words(firsts)


def _aligned(rows: list[Row], named: bool) -> list[Row]:
    """Put a triangle's cells in their columns, and add the row that has no cells."""
    lengths, size = [len(row.fields) for row in rows], len(rows)
    widest = max(lengths)
    if size > 1 and lengths == list(range(widest, widest - size, -1)) and lengths[-1] <= 1:
        with_diagonal = lengths[-1] == 1 and all(_is_zero(row.fields[0]) for row in rows)
        size = widest + (not with_diagonal)
        rows = [Row(row.line, [""] * (size - len(row.fields)) + row.fields) for row in rows]
        return rows + [Row(rows[-1].line, [])] * (size - len(rows))
    if (
        not named
        and lengths == list(range(1, size + 1))
        and not any(_is_zero(r.fields[-1]) for r in rows)
    ):
        return [Row(rows[0].line, []), *rows]
    if (
        not named
        and widest == size + 1
        and all(not any(r.fields[: i + 1]) for i, r in enumerate(rows))
    ):
        return [*rows, Row(rows[-1].line, [])]
    usual = max(set(lengths), key=lengths.count)
    if usual != size and 2 * lengths.count(usual) > size + 1:
        raise InputError(
            f"a dissimilarity matrix must be square, but this has {size} rows and {usual} columns."
        )
    return rows


def _filled(rows: list[Row], head: Head) -> Floats:
    size = len(rows)
    check_memory(4 * size * size, f"A matrix of {size:,} rows", "Is this an edge list?")
    for row in rows:
        if len(row.fields) > size:
            raise InputError(
                f"line {row.line}: there are {len(row.fields)} values, but only {size} rows."
            )
    given = np.zeros((size, size), bool)
    for number, row in enumerate(rows):
        given[number, : len(row.fields)] = [field not in _BLANKS for field in row.fields]

    def place(index: int) -> str:
        number, column = np.argwhere(given)[index]
        return f"line {rows[number].line}: value {column + 1}"

    matrix = np.zeros((size, size))
    cells = [field for row in rows for field in row.fields if field not in _BLANKS]
    matrix[given] = head.numbers(cells, place, is_graph=False)
    lower = np.tri(size, k=-1, dtype=bool)
    halves = [half for half in (lower, lower.T) if (given & half).any()] or [lower]
    missing = np.argwhere(np.logical_or.reduce(halves) & ~given)
    if len(missing):
        raise InputError(f"line {rows[missing[0][0]].line}: value {missing[0][1] + 1} is missing.")
    return matrix
