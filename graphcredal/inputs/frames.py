"""pandas frames as graphs: a list of edges, or a matrix with names."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.errors import InputError
from graphcredal.inputs import headings
from graphcredal.inputs.cross_tables import (
    SPARSE_SHARE,
    cross_table,
    is_adjacency,
    is_numbering,
    loose,
)
from graphcredal.inputs.edge_table import EdgeTable
from graphcredal.inputs.signs import are_weights, sign_hint
from graphcredal.support.arrays import Floats


def is_frame(G: Any) -> bool:
    """Recognise a data frame without importing pandas."""
    return hasattr(G, "columns") and hasattr(G, "iloc")


def frame_table(frame: Any, weight: str | None, *, attributes: bool) -> EdgeTable:
    """Read a frame by the rules for files; its nodes keep their types."""
    matrix = _matrix_in(frame)
    if matrix is None:
        return _edges(frame, "auto" if weight == "weight" else weight, attributes)
    rows, columns = matrix.index.tolist(), matrix.columns.tolist()
    cells = np.column_stack([_numbers(matrix.iloc[:, c]) for c in range(len(columns))])
    table = cross_table(sparse.coo_array(np.nan_to_num(cells)), rows, columns)
    return table if weight is not None else replace(table, weights=None)


def _matrix_in(frame: Any) -> Any:
    """Give the frame with its nodes as the index if it is a matrix, and otherwise None."""
    names = set(map(loose, frame.columns))
    if frame.empty or not frame.columns.is_unique:
        return None
    if len(frame) < len(names) and frame.iloc[:, 0].is_unique:
        moved = frame.set_index(frame.columns[0])
        if set(map(loose, moved.index)) == set(map(loose, moved.columns)) and len(moved) > 1:
            return moved
    is_numbered = frame.index.dtype.kind in "iu"
    if len(frame) == len(names) and not is_numbered and set(map(loose, frame.index)) == names:
        return frame
    labels = list(map(str, frame.columns))
    if not all(kind.kind in "biuf" for kind in frame.dtypes) or headings.named_ends(labels):
        return None
    cells = np.nan_to_num(frame.to_numpy(float, na_value=np.nan))
    is_same = len(frame) == len(names) and set(map(loose, frame.index)) == names
    if is_adjacency(cells) or (is_same and not (len(names) < 4 and is_numbering(labels))):
        return frame
    is_sparse = len(names) > 3 and (cells == 0).mean() >= SPARSE_SHARE
    is_incidence = is_sparse or not is_numbered or (len(names) > 2 and np.isin(cells, (0, 1)).all())
    return frame if is_incidence and not any(map(headings.is_weight, labels)) else None


def _edges(frame: Any, weight: Any, attributes: bool) -> EdgeTable:
    labels = list(map(str, frame.columns))
    if len(labels) < 2:
        raise InputError("A frame of edges needs two columns for their ends.")
    # A file that pandas wrote and read again has its old index first.
    start = len(labels) > 2 and labels[0] == "Unnamed: 0"
    ends = headings.named_ends(labels) or ((1, 2) if start else headings.first_two(labels))
    numeric = [c for c, kind in enumerate(frame.dtypes) if kind.kind in "iuf"]
    if weight == "auto" and is_numbering(labels):
        column = 2 if 2 in numeric else None
    else:
        column = headings.weight_column(labels, ends, numeric, weight and str(weight))
    pairs = frame.iloc[:, list(ends)]
    if (gaps := pairs.isna().any(axis=1).to_numpy()).any():
        frame = frame[~frame.isna().all(axis=1).to_numpy()]
        if len(frame) < len(pairs):
            return _edges(frame, weight, attributes)
        raise InputError(f"Row {frame.index[gaps].tolist()[0]!r}: an edge needs two nodes.")
    weights = np.ones(len(frame)) if column is None else _numbers(frame.iloc[:, column])
    if (empty := np.isnan(weights)).any() and not empty.all():
        headings.warn_of_empty_weights(empty.sum(), f"row {frame.index[empty].tolist()[0]!r}")
    others = [c for c in range(len(labels)) if attributes and c not in (*ends, column)]
    data = frame.iloc[:, others].to_dict("records") if others else []
    names = pairs.astype(object).to_numpy().ravel().tolist()
    table = EdgeTable.of_records({}, names, [_present(record) for record in data])
    weights[empty] = 1
    return replace(table, weights=None if weight is None else weights).without_zeros()


def _present(record: dict[Any, Any]) -> dict[Any, Any]:
    return {k: v for k, v in record.items() if v is not None and not (type(v) is float and v != v)}


def _numbers(column: Any) -> Floats:
    """Give a column's weights, with NaN where a cell is empty."""
    import pandas

    numbers = pandas.to_numeric(column, errors="coerce").to_numpy(float, True, np.nan)
    wrong = ~are_weights(numbers) & column.notna().to_numpy()
    if wrong.any():
        raise InputError(
            f"Row {column.index[wrong].tolist()[0]!r} has {column[wrong].tolist()[0]!r} under "
            f"{column.name!r}, but weights must be finite numbers of at least zero."
            + sign_hint(numbers[wrong][0])
        )
    return numbers
