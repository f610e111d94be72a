"""No edit leaves a community empty, or a label or a medoid outside its community."""

import networkx as nx
import pytest

import graphcredal as gc

NOVEL = nx.les_miserables_graph()


def assert_inside(result):
    communities = result.communities
    assert all(communities)
    assert all(node in communities[k] for node, k in result.labels.items() if k >= 0)
    assert all(medoid in own for medoid, own in zip(result.medoids, communities, strict=True))


def test_combining_with_a_result_that_drops_a_triangle():
    G = nx.disjoint_union(nx.ring_of_cliques(3, 6), nx.complete_graph(3))
    results = [gc.detect_communities(G, min_size=size) for size in (1, 4)]
    assert [result.n_communities for result in results] == [4, 3]
    assert_inside(gc.combine_results(results))


def test_a_merger_that_outweighs_the_last_member_of_another_community():
    masses = [[1, 0, 0], [0, 1, 0], [0, 1, 0], [0.3, 0.3, 0.4]]
    result = gc.CredalPartition("abcd", [{0}, {1}, {2}], masses, "abd")
    assert_inside(gc.merge_communities(nx.Graph(["ad", "bc", "cd"]), result, [0, 1]))


def test_every_node_is_in_the_community_around_it_under_mecm():
    result = gc.detect_communities(NOVEL, 3, method="mecm")
    assert_inside(result)
    for node in NOVEL:
        assert node in gc.communities_around(NOVEL, node, levels=result).members[-1]


@pytest.mark.parametrize("seed", range(2))
def test_a_result_averaged_with_itself_keeps_its_labels(seed):
    result = gc.detect_communities(NOVEL, seed=seed)
    assert gc.combine_results([result, result]).labels == result.labels
