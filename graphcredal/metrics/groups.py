"""Communities and matrices by the rows of what they are scored against."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.belief.covers import Cover
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError, warn_of
from graphcredal.given.node_table import check_rows
from graphcredal.graph.roster import Roster
from graphcredal.graph.rows import is_of_rows, lined_up, nodes_of_origin
from graphcredal.support.arrays import Floats, Node, incidence
from graphcredal.tables.matrices import as_dissimilarities


def true_cover(cover: Cover, roster: Roster) -> Cover:
    """Give a cover on just the roster's nodes, without empty communities."""
    if cover.is_table:
        check_rows(cover.nodes, roster)
        members = cover.members_of(roster.nodes)
        members = members[:, np.flatnonzero(members.sum(axis=0))]
    else:
        members = membership(cover.sets(), roster.nodes)
    return Cover(roster.nodes, members, range(members.shape[1]))


def membership(groups: list[set[Node]], nodes: Sequence[Node]) -> sparse.csr_array:
    """Build the nodes × groups indicator matrix, without empty groups."""
    rows = dict(zip(nodes, range(len(nodes)), strict=True))
    try:
        members = [list(map(rows.__getitem__, group)) for group in groups if group]
    except KeyError as error:
        example = f", which are named like {nodes[0]!r}" if nodes else ""
        raise InputError(f"{error.args[0]!r} is not among the nodes{example}.") from error
    return incidence(members, len(rows)).T.tocsr()


def partition_matrix(partition: CredalPartition, D: Any) -> Floats:
    """Give dissimilarities in the order of the partition's nodes, by name where they have names."""
    names, matrix, caveats = as_dissimilarities(D)
    warn_of(caveats)
    if len(matrix) != len(partition.nodes):
        raise InputError(f"The matrix has {len(matrix)} rows for {len(partition.nodes)} nodes.")
    if (origin := getattr(D, "origin", None)) is not None:
        names = nodes_of_origin(origin, Roster.of_result(partition))
    elif isinstance(names, range) or (is_of_rows(partition) and "rows" not in partition.details):
        return matrix
    else:
        partition = lined_up(partition, Roster(names))
    if list(names) == partition.nodes or set(names) != set(partition.nodes):
        return matrix
    places = {name: row for row, name in enumerate(names)}
    order = [places[node] for node in partition.nodes]
    return matrix[np.ix_(order, order)]
