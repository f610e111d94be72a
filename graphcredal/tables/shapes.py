"""What the edges as a whole say about a table: two kinds of node, all pairs, or distances."""

from collections.abc import Collection, Sequence

import numpy as np
from scipy import sparse

from graphcredal.errors import Caveat, warn
from graphcredal.tables.edge_table import EdgeTable
from graphcredal.tables.end_columns import Sample, column_cells
from graphcredal.tables.headings import is_group, is_identifier, is_member, is_weight

#: How a column says whether a pair has a tie, in lower case.
TIE_MARKS = {"0": "0", "1": "1", "0.0": "0", "1.0": "1"}
TIE_MARKS |= {"false": "0", "true": "1", "no": "0", "yes": "1"}

DISTANCES = Caveat(
    "distances",
    "These weights look like distances, but a larger weight is read as a stronger tie. For "
    "distances, set similarity=\"precomputed\", or use ecmdd or 'graphcredal cluster'.",
)

_FEW_NODES, _MOST_COMPARED = 6, 60
# The indices of common neighbours break a few triangles.
_MOST_TRIANGLES = 0.98
# Without any groups, the largest eigenvalues of either sign are about equal.
_HEAVY_GROUPS = 1.25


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


def warn_of_synonyms(table: EdgeTable, headings: Sequence[str], ends: tuple[int, int]) -> None:
    """Name the option for other ends, if these pair one to one, as names and their ids do."""
    others = [name for c, name in enumerate(headings) if name and c not in ends]
    others = [name for name in others if not is_weight(name)]
    if not others or len(table.nodes) < _FEW_NODES:
        return
    partners = np.zeros(len(table.nodes), table.ends.dtype)
    # The first rows clear nearly every table.
    for pairs in (table.ends[:_MOST_COMPARED], table.ends):
        partners[pairs] = pairs[:, ::-1]
        if (partners[pairs] != pairs[:, ::-1]).any():
            return
    first, second = (headings[end] for end in ends)
    warn(
        f"The columns {first!r} and {second!r} pair one to one, as names and their ids do. If the "
        f"ends are elsewhere, set for instance columns={(first, others[0])!r}; "
        f"columns={(first, second)!r} confirms this reading."
    )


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
    if table.weights is None or not _has_most_pairs(size, 2 * len(table.ends)):
        return
    cells = sparse.csr_array((table.weights, tuple(table.ends.T)), (size, size))
    if are_distances(cells.maximum(cells.T)):
        warn(DISTANCES.message)


def are_distances(cells: sparse.csr_array) -> bool:
    """Tell weights for most pairs that obey the triangle inequality, and form no heavy groups."""
    if not _has_most_pairs(cells.shape[0], cells.nnz):
        return False
    chosen = np.unique(np.linspace(0, cells.shape[0] - 1, _MOST_COMPARED).astype(int))
    sample = cells[chosen][:, chosen].toarray()
    sample = np.maximum(sample, sample.T)
    if sample.min() < 0 or not sample.any():
        return False
    sample /= sample.max()
    if sample.diagonal().max() > 1e-6 or cells.data.min() == cells.data.max():
        return False
    # The roots, so that squared distances pass too.
    roots = np.sqrt(sample)
    if (roots[:, None] <= roots[:, :, None] + roots + 1e-3).mean() < _MOST_TRIANGLES:
        return False
    # A group with heavy weights inside gives a positive eigenvalue, and a close one a negative.
    np.fill_diagonal(sample, sample.sum() / (sample.size - len(sample)))
    centring = np.eye(len(sample)) - 1 / len(sample)
    values = np.linalg.eigvalsh(centring @ sample @ centring)
    return bool(values[-1] <= -_HEAVY_GROUPS * values[0] + 1e-9)


def _has_most_pairs(size: int, n_entries: int) -> bool:
    # Twins are at a distance of zero, and a two-mode graph has up to half of the pairs.
    return size >= _FEW_NODES and n_entries > 0.6 * size * (size - 1)
