"""The graph of members and groups, with an edge for each membership."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from graphcredal.tables.edge_table import Attributes, EdgeTable

#: A node's ``kind``, by its value of ``bipartite``.
KINDS = MEMBER, GROUP = "member", "group"


def membership_table(
    pairs: Sequence[tuple[Any, Any]],
    heading: str,
    groups: Mapping[Any, Attributes] = {},
    members: Mapping[Any, Attributes] = {},
) -> EdgeTable:
    """Give an edge for each pair of a member and a group. Members come first among the nodes.

    `groups` and `members` add attributes, and nodes that are in no pair. A group that is named
    like a member gets the `heading` in front.
    """
    rows = _places([*members, *(member for member, _ in pairs)], 0)
    columns = _places([*groups, *(group for _, group in pairs)], len(rows))
    ends = np.array([(rows[member], columns[group]) for member, group in pairs], np.int32)
    data = [with_kind(members.get(member, {}), MEMBER) for member in rows]
    data += [with_kind(groups.get(group, {}), GROUP) for group in columns]
    nodes = [*rows, *_kept_apart(columns, rows, heading)]
    return EdgeTable(nodes, ends.reshape(-1, 2), node_data=data, mutual=True)


def with_kind(data: Attributes, kind: str) -> Attributes:
    """Mark a node's attributes. Another value that it has for ``kind`` becomes ``own_kind``."""
    marks = {"kind": kind, "bipartite": KINDS.index(kind)}
    own = {f"own_{key}": data[key] for key in marks if data.get(key, marks[key]) != marks[key]}
    return data | own | marks


def is_of_groups(records: Iterable[Attributes]) -> bool:
    """Tell the attributes of nodes that are all members or groups."""
    found = False
    for data in records:
        if not (found := data.get("kind") in KINDS):
            break
    return found


def with_kinds_of(joined: EdgeTable, table: EdgeTable) -> EdgeTable:
    """Mark the nodes again after a table of nodes was joined; those that it added are members."""
    kinds = [data["kind"] for data in table.node_data]
    kinds += [MEMBER] * (len(joined.nodes) - len(kinds))
    order = np.argsort([kind == GROUP for kind in kinds], kind="stable")
    return replace(
        joined,
        nodes=[joined.nodes[place] for place in order],
        ends=np.argsort(order)[joined.ends],
        node_data=[with_kind(joined.node_data[place], kinds[place]) for place in order],
    )


def _places(names: list[Any], first: int) -> dict[Any, int]:
    return {name: place for place, name in enumerate(dict.fromkeys(names), first)}


def _kept_apart(groups: Collection[Any], members: Collection[Any], heading: str) -> list[Any]:
    # Names are compared as text too, since a file cannot tell 5 from "5".
    texts = set(map(str, members))
    taken, names = texts.union(map(str, groups)), []
    for name in groups:
        if name in members or str(name) in texts:
            name = f"{heading} {name}"
            while name in taken:
                name = f"{heading} {name}"
            taken.add(name)
        names.append(name)
    return names
