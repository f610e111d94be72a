"""What the edges as a whole say about a table: two kinds of node, all pairs, or distances."""

from collections.abc import Collection, Sequence

import numpy as np

from graphcredal.errors import warn
from graphcredal.tables.edge_table import EdgeTable
from graphcredal.tables.end_columns import Sample, column_cells
from graphcredal.tables.headings import is_group, is_identifier, is_member, is_weight

#: How a column says whether a pair has a tie, in lower case.
TIE_MARKS = {"0": "0", "1": "1", "0.0": "0", "1.0": "1"}
TIE_MARKS |= {"false": "0", "true": "1", "no": "0", "yes": "1"}

_FEW_NODES, _MOST_COMPARED = 6, 60


def warn_of_groups(table: EdgeTable, first: str, second: str) -> None:
    """Name the option for groups, if the columns of the ends hold two kinds of thing."""
    if not (len(table.ends) and first and second):
        return
    sides = [np.bincount(side, minlength=len(table.nodes)) > 0 for side in table.ends.T]
    shared = np.flatnonzero(sides[0] & sides[1])
    is_numbered = len(shared) > 0 and all(str(table.nodes[n]).isdecimal() for n in shared[:100])
    if is_group(first) != is_group(second) and (is_member(first) or is_member(second)):
        group = first if is_group(first) else second
    elif is_numbered and _are_counted_apart(table, sides):
        group = first if sides[0].sum() < sides[1].sum() else second
    else:
        return
    said = f"The columns {first!r} and {second!r} look like members and groups"
    if len(shared):
        said += f", but a name in both, such as {table.nodes[shared[0]]!r}, is read as one node"
    warn(f"{said}. If they are, set groups={group!r}; columns={(first, second)!r} confirms edges.")


def _are_counted_apart(table: EdgeTable, sides: list[np.ndarray]) -> bool:
    """Tell two runs of numbers from the same start, one much longer, which meet by chance."""
    few, many = sorted(int(side.sum()) for side in sides)
    if (
        few < _FEW_NODES
        or 3 * few > 2 * many
        or many == len(table.ends)
        or not np.equal(*table.ends.T).any()
    ):
        return False
    names = list(map(str, table.nodes))
    if not all(name.isdecimal() and len(name) < 19 for name in names):
        return False
    numbers = np.array(list(map(int, names)))
    return all(10 * side.sum() >= 9 * numbers[side].max() for side in sides)


def tie_column(
    headings: Sequence[str], ends: tuple[int, int], numeric: Collection[int], rows: Sample
) -> int | None:
    """Find a column of 0 and 1, or of words for those, where no other could hold weights."""
    others = [c for c, name in enumerate(headings) if c not in ends and not is_identifier(name)]
    if any(is_weight(headings[column]) for column in others):
        return None
    marks = {c: {cell.lower() for cell in column_cells(rows, c)} - {"", "na"} for c in others}
    flags = [c for c in others if marks[c] and marks[c] <= TIE_MARKS.keys()]
    is_alone = len(flags) == 1 and not any(c in numeric for c in others if c not in flags)
    return flags[0] if is_alone else None


def lists_every_pair(table: EdgeTable) -> bool:
    """Tell rows for all pairs of nodes, or for all pairs of two kinds of node."""
    size = len(table.nodes)
    first, second = (np.bincount(side, minlength=size) > 0 for side in table.ends.T)
    has_two_modes = not (first & second).any()
    wanted = int(first.sum()) * int(second.sum()) if has_two_modes else size * (size - 1) // 2
    if len(table.ends) < wanted or min(first.sum(), second.sum()) < 3:
        return False
    low, high = np.sort(table.ends, axis=1).astype(np.int64).T
    return len(np.unique((low * size + high)[low < high])) == wanted


def warn_of_distances(table: EdgeTable) -> None:
    """Warn of weights for all pairs that behave as distances do."""
    size = len(table.nodes)
    if table.weights is None or size < _FEW_NODES or len(table.ends) < 0.45 * size * (size - 1):
        return
    chosen = np.unique(np.linspace(0, size - 1, _MOST_COMPARED).astype(int))
    places = np.full(size, -1)
    places[chosen] = np.arange(len(chosen))
    ends = places[table.ends]
    kept, cells = (ends >= 0).all(axis=1), np.zeros((len(chosen),) * 2)
    cells[ends[kept, 0], ends[kept, 1]] = table.weights[kept]
    cells, pairs = np.maximum(cells, cells.T), np.triu_indices(len(chosen), 1)
    if cells.diagonal().any() or cells.min() < 0 or (cells[pairs] > 0).mean() < 0.9:
        return
    cells /= cells.max()
    is_metric = (cells[:, None] <= cells[:, :, None] + cells + 1e-3).mean() > 0.97
    # Close objects have like rows, and so do strongly tied nodes: the signs are opposite.
    gaps = ((cells[:, None] - cells) ** 2).sum(axis=2) - 2 * cells**2
    values, gaps = cells[pairs], np.sqrt(np.maximum(gaps[pairs], 0))
    if is_metric and min(values.std(), gaps.std()) > 1e-6 and np.corrcoef(values, gaps)[0, 1] > 0.6:
        warn(
            "These weights look like distances, but a larger weight is read as a stronger tie. For "
            "distances, use 'graphcredal cluster', or ecmdd with read_matrix."
        )
