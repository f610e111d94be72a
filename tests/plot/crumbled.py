"""A bibliography's shape in small: a few communities, and many small separate components."""

import networkx as nx

import graphcredal as gc

N_CLIQUES, N_CRUMBS = 2, 15
CORE = nx.ring_of_cliques(N_CLIQUES, 20)
GRAPH = nx.disjoint_union_all(
    [CORE, *[nx.path_graph(2), nx.complete_graph(3), nx.path_graph(3)] * 5]
)
RESULT = gc.soften(
    GRAPH,
    [
        *(set(range(20 * k, 20 * k + 20)) for k in range(N_CLIQUES)),
        *list(nx.connected_components(GRAPH))[1:-1],
        # The last component has two communities, and still counts once.
        {77, 78},
        {79},
    ],
)
COUNT = "2 communities and 15 small separate components"
