"""Renaming, merging, splitting and softening, one after another in any order."""

import pickle
import random
import warnings

import networkx as nx
import numpy as np
import pytest

import graphcredal as gc
from tests import common

STARTS = ["level", "groups", "ecmdd", "fcmdd", "mecm", "affiliation", "fused", "any", "any"]


def start(seed, rng):
    kind, G = STARTS[seed % len(STARTS)], common.draw_graph(rng)
    if kind == "any":
        G, options = common.draw_case(seed)
        try:
            return G, gc.detect_communities(G, **options)
        except gc.InputError:
            return start(seed + 1, rng)
    if kind == "groups":
        G = gc.from_groups([rng.sample(range(k % 3 * 6, k % 3 * 6 + 8), 4) for k in range(18)])
        return G, gc.detect_communities(G)
    if kind == "level":
        return G, rng.choice(gc.detect_hierarchy(G).levels)
    G = nx.compose(G, nx.ring_of_cliques(3, 4))
    if kind == "fused":
        return G, gc.combine_results(
            [gc.detect_communities(G, 3, similarity=s) for s in ("pan", "zhou")]
        )
    return G, gc.detect_communities(G, 3, method=kind)


def rename(G, result, rng):
    number, name = rng.randrange(result.n_communities), f"name {rng.random()}"
    found = result.renamed({number: name})
    assert (found.names[number], found.labels) == (name, result.labels)
    return found


def merge(G, result, rng):
    if result.n_communities < 2:
        return result
    parts = rng.sample(range(result.n_communities), 2)
    found = gc.merge_communities(G, result, [result.names[k] or k for k in parts])
    number = min(parts[0], found.n_communities - 1)
    assert found.names[number] == (result.names[parts[0]] or result.names[parts[1]])
    if result.method == "soften":
        kept = [k for k in range(result.n_communities) if k not in parts]
        sizes = [
            [list(own.labels.values()).count(k) for k in range(own.n_communities)]
            for own in (result, found)
        ]
        assert sizes[1][:number] + sizes[1][number + 1 :] == [sizes[0][k] for k in kept]
        return found
    np.testing.assert_allclose(
        found.plausibility()[:, number], result.plausibility(of=parts), atol=1e-9
    )
    return found


def split(G, result, rng):
    try:
        found = gc.split_community(
            G, result, rng.randrange(result.n_communities), rng.choice([None, 2])
        )
    except gc.InputError as error:
        return common.check_refusal(str(error), {"n_communities": 2}) or result
    assert found.names[: result.n_communities] == result.names
    return found


def soften(G, result, rng):
    if result.params.get("signed"):
        with pytest.raises(gc.InputError, match="signed=True"):
            gc.soften(G, result)
        return result
    found = gc.soften(G, result)
    assert found.names == result.names
    assert all(found.labels[node] == k for node, k in result.labels.items() if k >= 0)
    assert all(map(set.issubset, result.communities, found.communities))
    return found


def combine(G, result, rng):
    other = gc.merge_communities(G, result, [0, 1]) if result.n_communities > 1 else result
    return gc.combine_results([result, other], rng.choice(["average", "dempster"]))


@pytest.mark.parametrize("seed", range(common.ROUNDS * 3 // 5))
@pytest.mark.slow
def test_edits_work_after_one_another(seed):
    rng = random.Random(seed)
    with warnings.catch_warnings(action="ignore", category=gc.GraphCredalWarning):
        G, result = start(seed, rng)
        edits = [rename, merge, split, soften, combine]
        for edit in rng.choices(edits, k=4 * bool(result.n_communities)):
            before = pickle.dumps(result)
            result, given = edit(G, result, rng), result
            assert pickle.loads(before) == given
            common.check_whole(result)
            if edit in (merge, soften) and result is not given:
                common.check_borne_out(G, result)
        check_readable(G, result, rng, draws=seed % 12 == 0)


def check_readable(G, result, rng, draws):
    result.save("result.json")
    assert gc.CredalPartition.load("result.json") == result
    sizes = [row["size"] for row in gc.describe_communities(G, result)]
    assert [size for _, size in gc.community_graph(G, result).nodes(data="size")] == sizes
    profile = gc.profile_communities(G, result, {"same": dict.fromkeys(G, "x")})
    assert [row["count"] for row in profile] == list(filter(None, sizes))
    for node in rng.sample(list(G), 3):
        assert gc.explain(G, result, node).sentence
        assert node in gc.communities_around(G, node, levels=result).best
    assert len(gc.describe_nodes(G, result)) == len(gc.to_frame(result)) == len(G)
    assert result._repr_html_()
    if draws:
        gc.draw(G, result)
        gc.explore(G, result)
        profile.plot()
