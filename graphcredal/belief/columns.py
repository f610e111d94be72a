"""A result as a table with a row for each node."""

from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from graphcredal.belief.base import BasePartition
from graphcredal.belief.given import would_move_column
from graphcredal.belief.kinds import kind_column
from graphcredal.belief.naming import has_names
from graphcredal.belief.overview import set_names
from graphcredal.errors import import_extra
from graphcredal.support.arrays import (
    Floats,
    Ints,
    at_labels,
    blocks,
    entry_rows,
    row_argmax,
    row_lists,
    row_maxima,
)

COLUMNS = (
    "node",
    "community",
    "communities",
    "status",
    "mass",
    "probability",
    "medoid",
    "doubtful",
    "share",
    "shares",
)
#: In text, a share has four decimals.
_STEPS = 10_000


def node_columns(partition: BasePartition, *, as_text: bool = False) -> dict[str, list[Any]]:
    """Describe every node, in the `COLUMNS`; `as_text` writes its sets and shares for a file."""
    return next(node_blocks(partition, None, as_text=as_text))


def node_blocks(
    partition: BasePartition, size: int | None, *, as_text: bool
) -> Iterator[dict[str, list[Any]]]:
    """Yield the `node_columns` of `size` nodes at a time, or of all; millions take gigabytes."""
    masses, chances = row_maxima(partition.mass_matrix()), label_probabilities(partition)
    members, shares = partition.membership_matrix(), partition.shares(sparse=True)
    medoids, labels = set(partition.medoids), partition.label_array()
    total, further = max(len(labels), 1), kind_column(partition) | would_move_column(partition)
    for rows in blocks(total, 1, size or total):
        nodes, own = partition.nodes[rows], shares[rows]
        sets = [tuple(row) for row in row_lists(members[rows])]
        values: tuple[list[Any], ...] = (
            nodes,
            labels[rows].tolist(),
            ["|".join(map(str, held)) for held in sets] if as_text else sets,
            [status_of(len(held)) for held in sets],
            masses[rows].tolist(),
            chances[rows].tolist(),
            [node in medoids for node in nodes],
            [node in partition.doubtful for node in nodes],
            at_labels(own, labels[rows]).tolist(),
            list(_share_texts(own) if as_text else share_dicts(own)),
        )
        names = {"names": set_names(partition, sets)} if has_names(partition) else {}
        others = {name: cells[rows] for name, cells in further.items()}
        yield dict(zip(COLUMNS, values, strict=True)) | others | names


def status_of(n_communities: int) -> str:
    """Name the status of a node that is in so many communities."""
    return ("outlier", "precise", "imprecise")[min(n_communities, 2)]


def label_probabilities(partition: BasePartition) -> Floats:
    """Give the pignistic probability of each node's label; an outlier has its highest."""
    labels, chances = partition.label_array(), partition.pignistic(sparse=True)
    return at_labels(chances, np.where(labels < 0, row_argmax(chances), labels))


def share_dicts(shares: csr_array) -> Iterator[dict[int, float]]:
    """Yield each row of nodes × communities as a dict, with the largest share first."""
    for communities, values, sizes in _largest_first(shares):
        pairs = zip(communities.tolist(), values.tolist(), strict=True)
        yield from (dict(islice(pairs, size)) for size in sizes)


def shares_text(shares: dict[int, float]) -> str:
    """Write shares as ``2=0.7213|0=0.2787``, without those that round to zero."""
    steps = {k: round(share * _STEPS) for k, share in shares.items()}
    return "|".join(f"{k}={_decimals()[step]}" for k, step in steps.items() if step)


def _share_texts(shares: csr_array) -> Iterator[str]:
    """Give the `shares_text` of each row, at a speed that suits millions."""
    shares = shares.copy()
    shares.data[shares.data * _STEPS <= 0.5] = 0
    shares.eliminate_zeros()
    names = np.array([f"{k}=" for k in range(shares.shape[1])], object)
    for communities, values, sizes in _largest_first(shares):
        parts = iter(names[communities] + _decimals()[np.rint(values * _STEPS).astype(int)])
        yield from ("|".join(islice(parts, size)) for size in sizes)


@cache
def _decimals() -> np.ndarray:
    return np.array([f"{step / _STEPS:g}" for step in range(_STEPS + 1)], object)


def _largest_first(shares: csr_array) -> Iterator[tuple[Ints, Floats, list[int]]]:
    """Yield blocks of rows: the communities and shares in order, and how many each row has."""
    for part in blocks(shares.shape[0], 1):
        block = shares[part]
        order = np.lexsort((-block.data, entry_rows(block)))
        yield block.indices[order], block.data[order], np.diff(block.indptr).tolist()


def tree_columns(hierarchy: Any) -> dict[str, list[Any]]:
    """Describe a hierarchy, with a row for each node in each of its communities on each level."""
    columns: dict[str, list[Any]] = {"node": [], "level": [], "community": [], "parent": []}
    for place, level in enumerate(hierarchy.levels):
        members, parents = level.membership_matrix(), hierarchy.parents(place)
        columns["node"] += [level.nodes[row] for row in entry_rows(members).tolist()]
        columns["level"] += [place] * members.nnz
        columns["community"] += members.indices.tolist()
        columns["parent"] += [parents[k] for k in members.indices.tolist()]
        for name, cells in kind_column(level, entry_rows(members)).items():
            columns.setdefault(name, []).extend(cells)
    if any(map(has_names, hierarchy.levels)):
        places = zip(columns["level"], columns["community"], strict=True)
        columns["name"] = [hierarchy.levels[place].names[k] for place, k in places]
    return columns


def node_frame(partition: BasePartition) -> Any:
    """Give the `node_columns` as a pandas frame."""
    pandas, columns = import_extra("pandas", "pandas"), node_columns(partition)
    index = pandas.Index(columns.pop("node"), name="node", tupleize_cols=False)
    return pandas.DataFrame(columns, index=index)
