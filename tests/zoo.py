"""Awkward graphs, and checks that hold for every result."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import strategies as st

METHODS = ["ecmdd", "fcmdd", "mecm", "blockmodel"]
#: For tests of something else, whose small or local cases have nodes that only a tie places.
ANY_TIES = pytest.mark.filterwarnings("ignore:.* equally far from every medoid")
HOSTILE = [
    *["$x^$", "</script><b>", "=1+1", "'=2", "[bold]", "\x1b[31mred", "007", "NA", "1e3", "-5"],
    *[
        "a,b",
        'say "hi"',
        " padded ",
        "two\nlines",
        "tab\tbed",
        "#tag",
        "é_x001B_",
        "a|b",
        "/*DATA*/",
    ],
]
AWKWARD = {
    "complete": nx.complete_graph(7),
    "star": nx.star_graph(8),
    "twins": nx.complete_bipartite_graph(3, 4),
    "path": nx.path_graph(3),
    "cycle": nx.cycle_graph(9),
    "pairs": nx.Graph([(0, 1), (2, 3), (4, 5)]),
    "tree": nx.balanced_tree(2, 3),
}


def two_cliques(first, second):
    """They share the node `first - 1`."""
    return nx.compose(
        nx.complete_graph(first), nx.complete_graph(range(first - 1, first + second - 1))
    )


def hostile_graph():
    G = two_cliques(10, 10)
    return nx.relabel_nodes(G, dict(zip(G, HOSTILE, strict=True)))


@st.composite
def graphs(draw, weighted=False):
    size, seed = draw(st.integers(4, 24)), draw(st.integers(0, 10_000))
    G = nx.gnp_random_graph(size, draw(st.floats(0.1, 0.7)), seed=seed)
    G.add_edges_from([(0, 1), (1, 2), (2, 3)])
    if weighted:
        rng = np.random.default_rng(seed)
        nx.set_edge_attributes(G, {edge: rng.uniform(0.1, 5) for edge in G.edges}, "weight")
    return G


def assert_sound(partition):
    masses = partition.mass_matrix().toarray()
    assert np.isfinite(masses).all()
    assert (masses >= 0).all()
    np.testing.assert_allclose(masses.sum(axis=1), 1)
    assert (partition.belief(normalized=True) <= partition.pignistic() + 1e-12).all()
    assert (partition.pignistic() <= partition.plausibility(normalized=True) + 1e-12).all()
    assert len(set(partition.medoids)) == partition.n_communities
    assert all(
        medoid in core for medoid, core in zip(partition.medoids, partition.cores, strict=True)
    )


def assert_same(first, second, rename=lambda node: node):
    assert [rename(medoid) for medoid in first.medoids] == second.medoids
    for node in first.nodes:
        mine, theirs = first.mass(node), second.mass(rename(node))
        assert max(abs(mine.get(s, 0) - theirs.get(s, 0)) for s in {*mine, *theirs}) < 1e-7


def random_state(seed, count):
    rng = np.random.default_rng(seed)
    upper = np.triu((rng.random((24, 24)) < 0.3) | np.eye(24, k=1, dtype=bool), 1)
    A = upper * (rng.uniform(0.2, 2, upper.shape) if seed % 2 else 1.0)
    return A + A.T, rng.permutation(np.arange(24) % count), rng


def groups(labels):
    return [set(np.flatnonzero(labels == label).tolist()) for label in np.unique(labels)]


def groups_of_subgroups(seed=1):
    """Four groups of six subgroups of twenty; node // 120 and node // 20 are the truths."""
    chances = 0.004 + np.kron(np.eye(4), np.full((6, 6), 0.06)) + 0.5 * np.eye(24)
    # Drawn here, since NetworkX's generator gives other graphs from version 3.7.
    is_linked = np.random.default_rng(seed).random((480, 480)) < np.kron(chances, np.ones((20, 20)))
    return nx.Graph(np.argwhere(np.triu(is_linked, 1)).tolist())


def affiliation_graph(size, count, members, density, seed):
    """Random groups that each link their pairs with one chance, over a little noise."""
    rng, G = np.random.default_rng(seed), nx.gnm_random_graph(size, size // 2, seed)
    groups = [rng.choice(size, members, replace=False).tolist() for _ in range(count)]
    for group in groups:
        G.add_edges_from(e for e in nx.complete_graph(group).edges if rng.random() < density)
    return G, list(map(set, groups))
