"""A graph of members and groups, from groups that are in memory."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np
from scipy import sparse

from graphcredal.errors import InputError, InputTypeError
from graphcredal.io.attributes import with_weights
from graphcredal.io.graphs import read_graph
from graphcredal.support.checks import strict_options
from graphcredal.tables.columns import is_frame
from graphcredal.tables.memberships import GROUP, membership_table

_SAMPLE_ROWS = 200


@strict_options
def from_groups(
    data: Any,
    *,
    groups: str | int | None = None,
    member_lists: str | int | Sequence[str | int] | None = None,
) -> nx.Graph:
    """Make a graph of members and groups, with an edge for each membership.

    Parameters
    ----------
    data : dict, list of lists, or data frame
        Each group's members, which may be a dict from member to weight. The groups of a list are
        called ``group 0``, ``group 1`` and so on. A frame is of pandas, Polars or Arrow.
    groups, member_lists : optional
        For a frame, as for `read_graph`, which takes a frame with its other options too.

    Returns
    -------
    networkx.Graph
        The members, and then the groups. Each node has ``kind``, which is ``"member"`` or
        ``"group"``, and ``bipartite``, which is 0 or 1. A group that is named like a member gets
        ``group``, or its column's heading, in front.

    Examples
    --------
    >>> G = from_groups({"finance": ["a", "b"], "audit": ["b", "c"]})
    >>> list(G), list(G["b"])
    (['a', 'b', 'c', 'finance', 'audit'], ['finance', 'audit'])
    >>> G.nodes["audit"]
    {'kind': 'group', 'bipartite': 1}
    """
    is_asked = groups is not None or member_lists is not None
    if is_frame(data):
        if not is_asked:
            raise InputError(
                "Set groups to the column of the groups if each row is a membership, or "
                "member_lists to the column of the members if each row is a group."
            )
        return read_graph(data, groups=groups, member_lists=member_lists)
    if isinstance(data, str | bytes | nx.Graph) or not isinstance(data, Iterable):
        raise InputTypeError(
            "Groups must be a dict from group to members, a list of lists, or a data frame; got a "
            f"{type(data).__name__}. Read a file with read_graph."
        )
    if is_asked:
        raise InputError("groups and member_lists name columns of a data frame. Leave them out.")
    if sparse.issparse(data) or not hasattr(data, "items"):
        data = data if sparse.issparse(data) else list(data)
        _refuse_incidence(data)
    numbered = ((f"{GROUP} {number}", own) for number, own in enumerate(data))
    listed: dict[Any, dict[Any, Any]] = {}
    for group, own in data.items() if hasattr(data, "items") else numbered:
        listed.setdefault(group, {}).update(_weights(group, own))
    pairs = [(member, group) for group, own in listed.items() for member in own]
    table = membership_table(pairs, GROUP, {group: {} for group in listed})
    weights = [{"weight": weight} for own in listed.values() for weight in own.values()]
    table = with_weights(replace(table, edge_data=weights), "auto", signed=True)
    return replace(table, edge_data=()).merged()


def _refuse_incidence(rows: Any) -> None:
    """Stop at a matrix, whose cells would be taken for the members' names."""
    if sparse.issparse(rows) or _are_cells(rows[:_SAMPLE_ROWS]):
        raise InputError(
            "This looks like an incidence matrix, and not like lists of members. If each row is a "
            "group, pass scipy.sparse.lil_array(matrix).rows; if each column is, transpose it."
        )


def _are_cells(rows: list[Any]) -> bool:
    """Tell equally long rows of numbers that repeat as no members would: 0 and 1, or mostly 0."""
    if not rows or not all(isinstance(row, list | tuple | np.ndarray) for row in rows):
        return False
    lists = [np.ravel(row).tolist() if isinstance(row, np.ndarray) else row for row in rows]
    if len(set(map(len, lists))) > 1 or not all(isinstance(c, Real) for own in lists for c in own):
        return False
    if set().union(*lists) <= {0, 1}:
        return any(len(set(own)) < len(own) for own in lists)
    return 2 * sum(own.count(0) > 1 for own in lists) > len(lists)


def _weights(group: Any, members: Any) -> Mapping[Any, Any]:
    """Give the weight of each of a group's members."""
    if group is None:
        raise InputError("None cannot be a group. Give it a name.")
    if isinstance(members, str | bytes) or not isinstance(members, Iterable):
        raise InputTypeError(f"The members of {group!r} must be a list, got {members!r:.80}.")
    if isinstance(members, set | frozenset):
        members = sorted(members, key=repr)
    try:
        names = members.tolist() if hasattr(members, "tolist") else members
        weights = members if isinstance(members, Mapping) else dict.fromkeys(names, 1)
    except TypeError as error:
        raise InputTypeError(f"A member of {group!r} cannot be a node ({error}).") from error
    if any(member is None or str(member == member) != "True" for member in weights):
        raise InputError(f"A member of {group!r} is None or NaN. Leave it out.")
    return weights
