"""Which nodes of a result count: in a result of groups the members, and in any other all."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array

from graphcredal.belief.base import BasePartition, groups_of
from graphcredal.errors import InputError
from graphcredal.support.arrays import Bools, Node, entry_rows
from graphcredal.support.checks import check_choice
from graphcredal.tables.memberships import GROUP, MEMBER

OTHER_KIND = {MEMBER: GROUP, GROUP: MEMBER}


def counted_rows(result: BasePartition, kind: str | None = None) -> Bools:
    """Mark the rows that sizes, bridges and top nodes are of, or else those of one `kind`."""
    is_group = groups_of(result)
    if kind is not None:
        check_choice("kind", kind, (MEMBER, GROUP))
    if is_group is not None:
        return is_group if kind == GROUP else ~is_group
    if kind is not None:
        raise InputError(
            f"kind={kind!r} needs a result of members and groups, and this is of a plain graph. "
            "Leave it out."
        )
    return np.ones(len(result.nodes), bool)


def counted_members(result: BasePartition, kind: str | None = None) -> csr_array:
    """Give the ``membership_matrix`` with nothing outside the `counted_rows`."""
    return only_rows(result.membership_matrix(), counted_rows(result, kind))


def only_rows(table: csr_array, is_kept: Bools) -> csr_array:
    """Give a table with the other rows emptied; the table itself if all are kept."""
    if is_kept.all():
        return table
    table = table.copy()
    table.data[~is_kept[entry_rows(table)]] = 0
    table.eliminate_zeros()
    return table


def group_nodes(result: BasePartition) -> list[Node]:
    """List the nodes that are groups; most results have none."""
    return [result.nodes[row] for row in np.flatnonzero(~counted_rows(result)).tolist()]


def counted_noun(result: BasePartition) -> str:
    """Say what one of the `counted_rows` is called."""
    return "node" if groups_of(result) is None else MEMBER


def kind_column(result: BasePartition, rows: Any = slice(None)) -> dict[str, list[str]]:
    """Give the column ``kind`` for some rows, or no column unless the result is of groups."""
    if (is_group := groups_of(result)) is None:
        return {}
    return {"kind": [GROUP if own else MEMBER for own in is_group[rows].tolist()]}
