"""A result as a table with a row for each node."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.sparse import csr_array

from graphcredal.belief.overview import set_names
from graphcredal.errors import import_extra
from graphcredal.support.arrays import (
    Floats,
    at_labels,
    blocks,
    entry_rows,
    row_argmax,
    row_lists,
    row_maxima,
)

if TYPE_CHECKING:
    from graphcredal.belief.partition import CredalPartition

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


def node_columns(partition: CredalPartition, *, as_text: bool = False) -> dict[str, list[Any]]:
    """Describe every node, in the `COLUMNS`; `as_text` writes its sets and shares for a file."""
    sets = [tuple(row) for row in row_lists(partition.membership_matrix())]
    medoids, labels = set(partition.medoids), partition.label_array()
    shares = partition.shares(sparse=True)
    values: tuple[list[Any], ...] = (
        list(partition.nodes),
        labels.tolist(),
        ["|".join(map(str, members)) for members in sets] if as_text else sets,
        [status_of(len(members)) for members in sets],
        row_maxima(partition.mass_matrix()).tolist(),
        label_probabilities(partition).tolist(),
        [node in medoids for node in partition.nodes],
        [node in partition.doubtful for node in partition.nodes],
        at_labels(shares, labels).tolist(),
        list(map(shares_text, share_dicts(shares)) if as_text else share_dicts(shares)),
    )
    names = {"names": set_names(partition, sets)} if "names" in partition.details else {}
    return dict(zip(COLUMNS, values, strict=True)) | names


def status_of(n_communities: int) -> str:
    """Name the kind of a node that is in so many communities."""
    return ("outlier", "precise", "imprecise")[min(n_communities, 2)]


def label_probabilities(partition: CredalPartition) -> Floats:
    """Give the pignistic probability of each node's label; an outlier has its highest."""
    labels, chances = partition.label_array(), partition.pignistic(sparse=True)
    return at_labels(chances, np.where(labels < 0, row_argmax(chances), labels))


def share_dicts(shares: csr_array) -> Iterator[dict[int, float]]:
    """Yield each row of nodes × communities as a dict, with the largest share first."""
    for part in blocks(shares.shape[0], 1):
        block = shares[part]
        order = np.lexsort((-block.data, entry_rows(block)))
        pairs = zip(block.indices[order].tolist(), block.data[order].tolist(), strict=True)
        yield from (dict(islice(pairs, size)) for size in np.diff(block.indptr).tolist())


def shares_text(shares: dict[int, float]) -> str:
    """Write shares as ``2=0.7213|0=0.2787``, without those that round to zero."""
    return "|".join([f"{k}={share:.4g}" for k, share in shares.items() if share >= 0.00005])


def tree_columns(hierarchy: Any) -> dict[str, list[Any]]:
    """Describe a hierarchy, with a row for each node in each of its communities on each level."""
    columns: dict[str, list[Any]] = {"node": [], "level": [], "community": [], "parent": []}
    for place, level in enumerate(hierarchy.levels):
        members, parents = level.membership_matrix(), hierarchy.parents(place)
        columns["node"] += [level.nodes[row] for row in entry_rows(members).tolist()]
        columns["level"] += [place] * members.nnz
        columns["community"] += members.indices.tolist()
        columns["parent"] += [parents[k] for k in members.indices.tolist()]
    return columns


def node_frame(partition: CredalPartition) -> Any:
    """Give the `node_columns` as a pandas frame."""
    pandas, columns = import_extra("pandas", "pandas"), node_columns(partition)
    index = pandas.Index(columns.pop("node"), name="node", tupleize_cols=False)
    return pandas.DataFrame(columns, index=index)
