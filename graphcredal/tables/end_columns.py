"""Which columns hold the ends of the edges, where headings alone do not settle it."""

import re
from collections.abc import Sequence

from graphcredal.errors import InputError, warn
from graphcredal.tables.headings import (
    end_pairs,
    first_two,
    is_identifier,
    is_measure,
    is_opposite_pair,
    is_weight,
    named_ends,
    plain,
)

#: The first rows of a table, as text.
Sample = Sequence[Sequence[str]]

_FEW_ROWS = 4


def asked_ends(headings: Sequence[str], wanted: Sequence[str | int]) -> tuple[int, int]:
    """Find two columns by their headings, or by their numbers from 1."""
    if ends := named_ends(headings, wanted):
        return ends
    if not all(re.fullmatch(r"[1-9][0-9]{0,3}", str(column)) for column in wanted):
        raise InputError(f"there is no header with the columns {wanted!r}.")
    return int(wanted[0]) - 1, int(wanted[1]) - 1


def paired_ends(headings: Sequence[str], rows: Sample) -> tuple[int, int] | None:
    """Choose among the pairs of twin headings: the first that is not mostly loops."""
    pairs = list(end_pairs(headings))
    if pairs and min(pairs[0]) > 1 and _has_ends_first(headings, rows, pairs):
        warn(
            f"The ends are read from {_named(headings, (0, 1))}. If they are in the later "
            f"columns, set columns={_named(headings, pairs[0])}."
        )
        return 0, 1
    if len(pairs) < 2:
        return pairs[0] if pairs else None
    edges = {pair: list(zip(*(column_cells(rows, c) for c in pair), strict=True)) for pair in pairs}
    linking = [pair for pair in pairs if 2 * sum(u == v for u, v in edges[pair]) < len(rows)]
    ends, *others = linking or pairs
    names = {pair: {name for edge in edges[pair] for name in edge} for pair in pairs}
    # Scores and ages come in pairs too.
    words = [pair for pair in others if all(re.search(r"[^\W\d]", name) for name in names[pair])]
    for pair in [pair for pair in words if len(names[pair]) > len(names[ends])][:1]:
        warn(
            f"The ends are read from {_named(headings, ends)}, but another pair has more names. "
            f"For that one, set columns={_named(headings, pair)}."
        )
    return ends


def _has_ends_first(headings: Sequence[str], rows: Sample, pairs: list[tuple[int, int]]) -> bool:
    """Tell ``user, friend`` before twins such as ``origin_country`` that only describe those."""
    if not all(is_opposite_pair(headings, pair) for pair in pairs):
        return False
    sources, targets = column_cells(rows, 0), column_cells(rows, 1)
    most = max(
        len({*column_cells(rows, first), *column_cells(rows, second)}) for first, second in pairs
    )
    is_finer = len({*sources, *targets}) > most
    return is_finer and are_alike(sources, targets) and not any(map(is_measure, headings[:2]))


def guessed_ends(headings: Sequence[str], rows: Sample) -> tuple[int, int]:
    """Take the first two columns under unknown headings, unless the first only names the rows."""
    ends = first_two(headings)
    rest = [heading if c != ends[0] else "weight" for c, heading in enumerate(headings)]
    if sum(not is_weight(heading) for heading in rest) < 2 or len(rows) < 2:
        return ends
    shifted, ids = first_two(rest), column_cells(rows, ends[0])
    is_called_so = is_identifier(heading := headings[ends[0]])
    is_listing = is_called_so or plain(heading).endswith("id") or is_counting(ids)
    if len(set(ids)) < len(ids) or is_weight(headings[shifted[1]]):
        return ends
    sources, targets = (column_cells(rows, column) for column in shifted)
    is_apart = set(ids).isdisjoint(sources)
    if is_called_so and plain(heading).startswith(("edge", "row", "link")):
        return shifted
    is_linked = are_alike(sources, targets)
    if is_linked and (is_called_so or (is_listing and is_apart and len(rows) >= _FEW_ROWS)):
        warn(
            f"The column {heading!r} looks like ids of rows, so the ends are read from "
            f"{_named(headings, shifted)}. If it holds nodes, set columns={_named(headings, ends)}."
        )
        return shifted
    is_repeating = len(set(sources)) < len(sources) and len(rows) >= _FEW_ROWS
    signs = is_listing + is_counting(ids) + is_apart + is_linked
    if is_repeating and signs > 1:
        warn(
            f"The column {heading!r} is read as nodes, but looks like ids of rows. If it is, set "
            f"columns={_named(headings, shifted)}; columns={_named(headings, ends)} confirms it."
        )
    return ends


def are_alike(sources: Sequence[str], targets: Sequence[str]) -> bool:
    """Tell whether two columns hold the same kind of name, never twice a row."""
    if not all(targets) or any(map(str.__eq__, sources, targets)):
        return False
    return not set(sources).isdisjoint(targets) and 2 * len(set(targets)) >= len(set(sources))


def is_counting(cells: Sequence[str]) -> bool:
    """Tell cells such as ``1, 2, 3`` or ``e7, e8, e9``."""
    parts = [part for cell in cells if (part := re.fullmatch(r"(\D*)([0-9]{1,18})", cell))]
    steps = {(part[1], int(part[2]) - place) for place, part in enumerate(parts)}
    return len(parts) == len(cells) and len(steps) == 1


def column_cells(rows: Sample, column: int) -> list[str]:
    """List a column, with an empty text where a row ends before it."""
    return [row[column] if column < len(row) else "" for row in rows]


def _named(headings: Sequence[str], pair: tuple[int, int]) -> str:
    return repr(tuple(headings[column] for column in pair))
