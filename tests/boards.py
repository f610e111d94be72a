"""A small graph of groups with a result made by hand, so that every count can be read off."""

import networkx as nx
import numpy as np

import graphcredal as gc

SEATS = {
    "finance": ["Ann", "Bob", "Cyd", "Eve"],
    "audit": ["Ann", "Bob"],
    "payroll": ["Ann", "Cyd"],
    "choir": ["Eve", "Fay", "Gus"],
    "party": ["Bob", "Fay"],
    "vacant": [],
}
HOMES = {
    **dict.fromkeys(["finance", "audit", "payroll", "Ann", "Bob", "Cyd"], (0,)),
    **dict.fromkeys(["choir", "Fay", "Gus"], (1,)),
    **dict.fromkeys(["party", "Eve"], (0, 1)),
    "vacant": (),
}


def graph_of(seats):
    G = nx.Graph([(group, member) for group, members in seats.items() for member in members])
    G.add_nodes_from(G.copy(), kind="member", bipartite=0)
    G.add_nodes_from(seats, kind="group", bipartite=1)
    return G


def result_of(G, homes, medoids):
    """Give a result that is sure of each node's set, with its rows in another order than G's."""
    nodes, sets = sorted(G), sorted(set(homes.values()))
    masses = np.eye(len(sets))[[sets.index(homes[node]) for node in nodes]]
    rows = tuple(row for row, node in enumerate(nodes) if G.nodes[node]["kind"] == "group")
    return gc.CredalPartition(nodes, sets, masses, medoids, details={"group_rows": rows})


BOARDS = graph_of(SEATS)
RESULT = result_of(BOARDS, HOMES, ["Ann", "choir"])
KINDS = dict(BOARDS.nodes(data="kind"))
