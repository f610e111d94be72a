"""Every accepted form of a grouping, as a sparse nodes × groups matrix."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.belief.covers import labels_of, node_sets
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError, InputTypeError, warn_of
from graphcredal.graph.conversion import as_networkx
from graphcredal.support.arrays import Floats, Ints, Node, incidence
from graphcredal.support.text import nearest_hint
from graphcredal.tables.matrices import as_dissimilarities


def as_groups(grouping: Any, G: Any = None) -> list[set[Node]]:
    """List the groups of a partition, a dict of labels, sets of nodes, or an attribute of `G`."""
    if isinstance(grouping, CredalPartition):
        return grouping.communities
    if isinstance(grouping, str) and G is not None:
        grouping = _attribute(G, grouping)
    if hasattr(grouping, "items"):
        return _by_label(grouping.items())
    if (groups := node_sets(grouping)) is not None:
        return groups
    raise InputTypeError(
        "Communities must be a dict from node to label or a list of sets of nodes. "
        "For a list of labels, pass dict(zip(nodes, labels))."
    )


def _attribute(G: Any, name: str) -> Mapping[Node, Any]:
    records = as_networkx(G).nodes(data=True)
    labels = {node: record[name] for node, record in records if name in record}
    if not labels:
        known = sorted({str(key) for _, record in records for key in record})
        raise InputError(
            f"No node has the attribute {name!r}; there are: {', '.join(known) or 'none'}."
        )
    return labels


def _by_label(labelled: Iterable[tuple[Node, Any]]) -> list[set[Node]]:
    groups: dict[Any, set[Node]] = {}
    for node, labels in labelled:
        for label in labels_of(labels):
            groups.setdefault(label, set()).add(node)
    return list(groups.values())


def membership(groups: list[set[Node]], nodes: Sequence[Node]) -> sparse.csr_array:
    """Build the nodes × groups indicator matrix, without empty groups."""
    rows = dict(zip(nodes, range(len(nodes)), strict=True))
    try:
        members = [list(map(rows.__getitem__, group)) for group in groups if group]
    except KeyError as error:
        example = f", which are named like {nodes[0]!r}" if nodes else ""
        raise InputError(f"{error.args[0]!r} is not among the nodes{example}.") from error
    return incidence(members, len(rows)).T.tocsr()


def partition_rows(partition: CredalPartition, nodes: Sequence[Node]) -> Ints:
    """Find the partition's row for each of a graph's nodes."""
    if isinstance(nodes, list) and nodes == partition.nodes:
        return np.arange(len(nodes))
    rows = {node: row for row, node in enumerate(partition.nodes)}
    try:
        return np.fromiter(map(rows.__getitem__, nodes), np.int64, len(nodes))
    except KeyError as error:
        raise InputError(
            f"The graph's node {error.args[0]!r} is not in the partition. Is it of another graph?"
            + nearest_hint(error.args[0], partition.nodes)
        ) from error


def partition_matrix(partition: CredalPartition, D: Any) -> Floats:
    """Check dissimilarities that should have a row for each of the partition's nodes."""
    _, matrix, caveats = as_dissimilarities(D)
    warn_of(caveats)
    if len(matrix) != len(partition.nodes):
        raise InputError(f"The matrix has {len(matrix)} rows for {len(partition.nodes)} nodes.")
    return matrix
