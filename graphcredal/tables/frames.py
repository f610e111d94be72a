"""Tables of pandas, Polars and Arrow as graphs: a list of edges, or a matrix with names."""

from collections import defaultdict
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.errors import InputError
from graphcredal.support.arrays import Floats, Ints
from graphcredal.tables import headings
from graphcredal.tables.columns import Column, Frame, cell_text
from graphcredal.tables.cross_tables import (
    SPARSE_SHARE,
    cross_table,
    is_adjacency,
    is_numbering,
    loose,
)
from graphcredal.tables.dates import date_columns, ends_beside, with_dates_named
from graphcredal.tables.edge_table import EdgeTable, records
from graphcredal.tables.end_columns import Sample, asked_ends, paired_ends
from graphcredal.tables.group_columns import Cells, grouped_table
from graphcredal.tables.linked_columns import check_named_ends, likeliest_ends, linked_ends
from graphcredal.tables.lookalikes import warn_of_rounded_ids
from graphcredal.tables.options import ReadOptions
from graphcredal.tables.shapes import (
    TIE_MARKS,
    lists_every_pair,
    tie_column,
    warn_of_distances,
    warn_of_groups,
    warn_of_synonyms,
)
from graphcredal.tables.weights import are_weights, sign_hint, warn_of_empty_weights

_SAMPLE_ROWS, _SPREAD_PARTS, _PART_ROWS = 200, 20, 20


def frame_table(table: Any, weight: str | None, *, attributes: bool, signed: bool) -> EdgeTable:
    """Read a table by the rules for files; its nodes keep their types."""
    weight = "auto" if weight == "weight" else weight
    frame, options = (
        Frame.of(table),
        ReadOptions(weight=weight, signed=signed, attributes=attributes),
    )
    if (matrix := _matrix_in(frame)) is None:
        return _listed_edges(frame, options, as_text=False)
    edges = _matrix_edges(matrix, matrix.row_names(), options)
    if weight is not None:
        warn_of_distances(edges)
    return edges if weight is not None else replace(edges, weights=None)


def stored_frame_table(frame: Frame, options: ReadOptions, *, as_text: bool = True) -> EdgeTable:
    """Read a table in the shape that the options ask for; the nodes of a file become text."""
    if options.asks_for_groups():
        return grouped_table(_all_cells(frame, as_text), options)
    matrix = None
    if options.format in ("matrix", "incidence") and len(frame.columns) > 1 and len(frame.rows):
        is_named = frame.is_numbered and frame.columns[0].kind not in "biuf"
        matrix = frame.indexed_by(0) if is_named else frame
    elif not (options.columns or options.names_weights() or options.format == "edgelist"):
        matrix = _matrix_in(frame)
    if matrix is None:
        return _listed_edges(frame, options, as_text=as_text)
    names = matrix.row_names()
    return _matrix_edges(matrix, list(map(cell_text, names)) if as_text else names, options)


def _all_cells(frame: Frame, as_text: bool) -> Cells:
    """List every column, and the names of the rows as one more."""
    labels, rows = [str(column.name) for column in frame.columns], frame.row_names()
    columns = [column.values() for column in frame.columns]
    if (name := getattr(frame.rows, "name", None)) is not None or not frame.is_numbered:
        labels, columns = [*labels, "index" if name is None else str(name)], [*columns, rows]
    return Cells(labels, columns, lambda row: f"row {rows[row]!r}", as_text=as_text)


def _matrix_edges(frame: Frame, rows: list[Any], options: ReadOptions) -> EdgeTable:
    """Give an edge for each cell with a tie."""
    cells = np.column_stack([_weights(frame, column, options.signed) for column in frame.columns])
    columns, two_mode = [column.name for column in frame.columns], options.format == "incidence"
    return cross_table(sparse.coo_array(np.nan_to_num(cells)), rows, columns, two_mode=two_mode)


def _matrix_in(frame: Frame) -> Frame | None:
    """Give the frame with its nodes as the names of the rows if it is a matrix, or else None."""
    given, height = [column.name for column in frame.columns], len(frame.rows)
    labels, names = list(map(str, given)), set(map(loose, given))
    if not (height and given) or len(set(given)) < len(given):
        return None
    if 1 < height < len(names):
        moved = frame.indexed_by(0)
        if sorted(map(loose, moved.rows)) == sorted(map(loose, given[1:])):
            return moved
    is_same = height == len(names) and set(map(loose, frame.rows)) == names
    if is_same and not frame.is_numbered:
        return frame
    if headings.named_ends(labels) or any(c.kind not in "biuf" for c in frame.columns[1:]):
        return None
    if frame.columns[0].kind not in "biuf":
        return _pivot_in(frame) if frame.is_numbered else None
    if frame.is_numbered and len(names) < 3:
        return None
    cells = _cells(frame.columns)
    if is_adjacency(cells) or (is_same and not (len(names) < 4 and is_numbering(labels))):
        return frame
    is_incidence = not frame.is_numbered or _are_ties(cells)
    return frame if is_incidence and not any(map(headings.is_weight, labels)) else None


def _pivot_in(frame: Frame) -> Frame | None:
    """Tell names before columns of ties, which is a matrix in a library without an index."""
    first, *others = frame.columns
    if len(others) < 3 or any(headings.is_weight(str(column.name)) for column in others):
        return None
    is_pivot = _are_ties(_cells(others)) and len(first.coded()[1]) == len(frame.rows)
    return frame.indexed_by(0) if is_pivot else None


def _cells(columns: list[Column]) -> Floats:
    return np.nan_to_num(np.column_stack([column.array() for column in columns]).astype(float))


def _are_ties(cells: Floats) -> bool:
    is_sparse = cells.shape[1] > 3 and (cells == 0).mean() >= SPARSE_SHARE
    return bool(is_sparse or ((cells == 0) | (cells == 1)).all())


def _listed_edges(frame: Frame, options: ReadOptions, *, as_text: bool) -> EdgeTable:
    """Give an edge for each row, between the wanted columns or the likeliest two."""
    weight, wanted, signed = options.weight, options.columns, options.signed
    columns, labels = frame.columns, [str(column.name) for column in frame.columns]
    if len(labels) < 2:
        raise InputError("A frame of edges needs two columns for their ends.")
    sample = [] if wanted and weight != "auto" else _sample(columns, 0, _SAMPLE_ROWS)
    ends = (
        asked_ends(labels, wanted)
        if wanted
        else paired_ends(with_dates_named(labels, sample), sample)
    )
    if ends and not wanted:
        check_named_ends(labels, sample, ends)
    is_guess = ends is None and not is_numbering(labels)
    ends = ends or _likeliest_ends(frame, labels, sample)
    if max(ends) >= len(labels):
        raise InputError(f"There is no column {max(ends) + 1}; the table has {len(labels)}.")
    numeric = [c for c, column in enumerate(columns) if column.kind in "iuf"]
    nodes, pairs = _numbered([columns[end] for end in ends], as_text)
    is_edge = (pairs[:, 0] >= 0) & (pairs[:, 1] >= 0)
    tie = tie_column(labels, ends, numeric, sample) if weight == "auto" else None
    if weight == "auto" and is_numbering(labels):
        place, tie = 2 if 2 in numeric and 2 not in ends else None, None
    elif tie is not None and lists_every_pair(EdgeTable(nodes, pairs[is_edge])):
        place = tie
    else:
        place, tie = headings.weight_column(labels, ends, numeric, weight and str(weight)), None
    if not is_edge.all():
        is_filled = np.any([~_is_empty(column) for column in columns], axis=0)
        for row in np.flatnonzero(is_filled & ~is_edge)[:1]:
            raise InputError(f"Row {frame.row_names()[row]!r}: an edge needs two nodes.")
    if tie is not None and columns[tie].kind not in "biuf":
        marks = (TIE_MARKS.get(cell_text(value).lower(), "nan") for value in columns[tie].values())
        weights = np.fromiter(map(float, marks), float)
    else:
        weights = np.ones(len(pairs)) if place is None else _weights(frame, columns[place], signed)
    empty = np.isnan(weights)
    if (gaps := empty & is_edge).any() and not empty.all():
        warn_of_empty_weights(gaps.sum(), f"row {frame.row_names()[gaps.argmax()]!r}")
    origin = None if place is None or empty.all() else f"column {labels[place]!r}"
    weights[empty] = 1
    extras = [c for k, c in enumerate(columns) if options.attributes and k not in (*ends, place)]
    data = records([c.name for c in extras], [c.values() for c in extras])
    table = EdgeTable(nodes, pairs, None if weight is None else weights, False, origin, (), data)
    table = table.only(is_edge)
    if is_guess:
        warn_of_groups(table, labels[ends[0]], labels[ends[1]])
        warn_of_synonyms(table, labels, ends)
    if not as_text and any(columns[end].kind == "f" for end in ends):
        warn_of_rounded_ids("\n".join(map(cell_text, nodes)))
    return table.without_zeros()


def _sample(columns: list[Column], start: int, count: int) -> list[tuple[str, ...]]:
    parts = (map(cell_text, column.part(start, start + count).values()) for column in columns)
    return list(zip(*parts, strict=True))


def _likeliest_ends(frame: Frame, labels: list[str], sample: Sample) -> tuple[int, int]:
    """Choose the ends under headings that do not name them."""
    step = max(len(frame.rows) // _SPREAD_PARTS, _PART_ROWS)
    starts = range(_SAMPLE_ROWS, len(frame.rows), step)
    spread = [row for start in starts for row in _sample(frame.columns, start, _PART_ROWS)]
    if not is_numbering(labels):
        return likeliest_ends(with_dates_named(labels, sample), sample, spread)
    blanks = [""] * len(labels)
    return linked_ends(blanks, [*sample, *spread], ends_beside(date_columns(blanks, sample)))


def _numbered(sides: list[Column], as_text: bool) -> tuple[list[Any], Ints]:
    """Give the nodes in the order of the rows, and the ends' places; an empty cell gets -1."""
    places: dict[Any, int] = defaultdict(count().__next__)
    gap = places["" if as_text else None]
    pairs = []
    for side in sides:
        codes, values = side.coded()
        is_plain = side.kind in "iu" and None not in values
        names = map(str if is_plain else cell_text, values) if as_text else values
        pairs.append(np.fromiter(map(places.__getitem__, names), np.int32, len(values))[codes])
    ends = np.column_stack(pairs).ravel()
    firsts = np.full(len(places), len(ends))
    np.minimum.at(firsts, ends, np.arange(len(ends)))
    firsts[gap] = -1
    order, numbers = np.argsort(firsts), np.empty(len(places), np.int32)
    numbers[order] = np.arange(-1, len(places) - 1)
    return list(map(list(places).__getitem__, order[1:].tolist())), numbers[ends].reshape(-1, 2)


def _is_empty(column: Column) -> np.ndarray:
    return np.array([value is None for value in column.values()], bool)


def _weights(frame: Frame, column: Column, signed: bool) -> Floats:
    """Give a column's weights, with NaN where a cell is empty."""
    numbers, empty = column.numbers()
    if (wrong := ~are_weights(numbers, signed) & ~empty).any():
        row = int(wrong.argmax())
        raise InputError(
            f"Row {frame.row_names()[row]!r} has {column.values(row + 1)[row]!r:.80} under "
            f"{column.name!r}, but weights must be finite numbers of at least zero."
            + sign_hint(numbers[row])
        )
    return numbers
