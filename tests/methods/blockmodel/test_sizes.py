"""Limits on size: no node is lost to them, and in a graph of groups they count members."""

import os
import random

import networkx as nx
import pytest

import graphcredal as gc
from tests import common
from tests.methods.blockmodel.test_groups import check_shares_follow_the_groups

pytestmark = pytest.mark.filterwarnings("ignore::graphcredal.GraphCredalWarning")
ROUNDS = int(os.environ.get("GRAPHCREDAL_SIZE_ROUNDS", "12"))


def hubs_with_leaves(counts):
    G = nx.complete_graph([f"hub {k}" for k in range(len(counts))])
    G.add_edges_from((f"hub {k}", f"{k}.{n}") for k, own in enumerate(counts) for n in range(own))
    return G


def teams(rng):
    """Groups of very unequal sizes, mostly from one of a few pools of members."""
    pools = [[f"{k}.{n}" for n in range(rng.randint(4, 25))] for k in range(rng.randint(1, 5))]
    groups = {}
    for number in range(rng.randint(3, 40)):
        pool = rng.choice(pools)
        groups[f"team {number}"] = rng.sample(pool, min(rng.choice([1, 2, 3, 4, 20]), len(pool)))
        if rng.random() < 0.2:
            groups[f"team {number}"].append(rng.choice(rng.choice(pools)))
    return gc.from_groups(groups)


def sizes(G, result):
    return [sum(G.nodes[n].get("kind") != "group" for n in own) for own in result.communities]


def test_surplus_leaves_form_communities_by_their_hub():
    G = hubs_with_leaves([25, 10, 13, 4])
    result = gc.detect_communities(G, max_size=10)
    assert not result.outliers
    assert 2 <= min(sizes(G, result)) <= max(sizes(G, result)) <= 10
    apart = [own for own in result.communities if not nx.is_connected(G.subgraph(own))]
    assert len(apart) >= 4
    assert all(set.intersection(*(set(G[leaf]) for leaf in own)) for own in apart)


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_capped_levels_keep_every_node_and_nest(seed):
    rng = random.Random(seed)
    G = nx.barabasi_albert_graph(rng.randint(30, 150), 1, seed)
    G.add_edges_from(rng.sample(range(20), 2) for _ in range(rng.choice([0, 30])))
    G = teams(rng) if seed % 3 == 2 else G
    most = rng.choice([2, 3, 5, 10])
    hierarchy = gc.detect_hierarchy(G, max_size=most, overlap=0)
    leaves = hierarchy.levels[-1]
    common.check_whole(leaves)
    assert not leaves.outliers
    assert max(sizes(G, leaves)) <= most
    for k, own in enumerate(leaves.communities if len(hierarchy.levels) > 1 else ()):
        parent = hierarchy.levels[-2].communities[hierarchy.parents(len(hierarchy.levels) - 1)[k]]
        assert 2 * len(own & parent) >= len(own)


@pytest.mark.parametrize("seed", range(2 * ROUNDS))
def test_limits_on_groups_count_members_with_every_other_option(seed):
    rng = random.Random(seed)
    G = teams(rng)
    members = [node for node, kind in G.nodes(data="kind") if kind == "member"]
    nx.set_node_attributes(G, {node: node[0] for node in members}, "pool")
    least, most = rng.choice([(1, 2), (1, 6), (1, 15), (3, None), (8, None), (3, 10)])
    options = {"min_size": least, "max_size": most} | rng.choice(
        [
            *[{}] * 4,
            {"n_communities": max(2, 2 * len(members) // (most or 99))},
            {"resolution": rng.choice([0.5, 2])},
            {"known": {members[0]: "first"}},
            {"attributes": ["pool"]},
            {"previous": gc.detect_communities(G)},
        ]
    )
    try:
        result = gc.detect_communities(G, **options)
    except gc.InputError as error:
        assert options.keys() & {"n_communities", "known"}
        return common.check_refusal(str(error), options)
    common.check_whole(result)
    if not result.outliers:
        check_shares_follow_the_groups(G, result)
    assert all(least <= size <= (most or size) for size in sizes(G, result))
    if least == 1 and "n_communities" not in options:
        assert not result.outliers


def test_a_limit_that_only_the_groups_would_break_changes_nothing():
    pools = [[f"{k}.{n}" for n in range(6)] for k in range(3)]
    rng = random.Random(0)
    G = gc.from_groups({f"paper {n}": rng.sample(pools[n % 3], 3) for n in range(60)})
    free = gc.detect_communities(G)
    assert sizes(G, free) == [6, 6, 6]
    assert gc.detect_communities(G, min_size=6, max_size=6).communities == free.communities
    with pytest.warns(gc.GraphCredalWarning, match="6 members and min_size is 7"):
        gc.detect_communities(G, min_size=7)
