"""Graphs of groups: each node's ``kind`` is member or group, and each edge is a membership."""

from typing import Any

import networkx as nx
import numpy as np
from scipy import sparse

from graphcredal.support.arrays import Bools, entry_rows
from graphcredal.tables.memberships import GROUP, MEMBER


def groups_in(G: Any, adjacency: sparse.csr_array) -> Bools | None:
    """Mark the groups among the nodes, or give None for any other kind of graph."""
    if not isinstance(G, nx.Graph) or not len(G):
        return None
    if not all(
        isinstance(kind, str) and kind in (MEMBER, GROUP) for _, kind in G.nodes(data="kind")
    ):
        return None
    is_group = np.array([kind == GROUP for _, kind in G.nodes(data="kind")])
    is_membership = is_group[entry_rows(adjacency)] != is_group[adjacency.indices]
    return is_group if is_group.any() and is_membership.all() else None
