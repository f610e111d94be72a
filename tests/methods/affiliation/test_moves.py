"""The model and its moves, against a naive description length."""

import math
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from graphcredal.methods.affiliation import moves
from graphcredal.methods.affiliation.model import Community, Model
from graphcredal.methods.affiliation.search import as_presence
from tests.zoo import affiliation_graph


def naive_length(A, communities, power, noise):
    n, degrees = len(A), A.sum(axis=1)
    scales, roots = (degrees / degrees.mean()) ** power, np.sqrt(degrees)
    pairs = list(combinations(range(n), 2))
    products = sum(degrees[u] * degrees[v] for u, v in pairs)
    length, sets = 0, [(set(members.tolist()), rate) for members, rate in communities]
    for u, v in pairs:
        rate = noise[0] / len(pairs) + noise[1] * degrees[u] * degrees[v] / products
        rate += sum(own * scales[u] * scales[v] for members, own in sets if {u, v} <= members)
        length += (1 - A[u, v]) * rate - A[u, v] * math.log(1 - math.exp(-rate))
    for members, rate in sets:
        length += math.log(math.comb(n, len(members)) * len(members)) + rate / 2
        length -= sum(math.log(roots[node] / roots.mean()) for node in members)
    return length


@pytest.fixture(params=range(6))
def state(request):
    rng = np.random.default_rng(seed := request.param)
    G, groups = affiliation_graph(60, 6, 14, 0.8, seed)
    G.remove_nodes_from(list(nx.isolates(G)))
    if seed % 2:
        nx.set_edge_attributes(G, {edge: rng.uniform(1, 3) for edge in G.edges}, "weight")
    A, rows = as_presence(nx.to_scipy_sparse_array(G, dtype=float)), list(G)
    model = Model(A, seed % 3 / 2, 3)
    if seed >= 3:
        # Most rows are then searched, as a hub's is.
        model.edges = model.edges._replace(longest_row=16)
    groups = [np.array(sorted(map(rows.index, group)), np.int32) for group in groups]
    return model, groups, rng, lambda own: naive_length(A.toarray(), own, model.power, model.noise)


def test_each_predicted_gain_is_the_recomputed_one(state):
    model, groups, rng, length = state
    first, second, whole = groups[0][:10], groups[0][4:], np.union1d(groups[1], groups[2])
    steps = {
        "add": lambda: model.add(Community(first, 0.5)) + model.add(Community(second, 0.5)),
        "merge": lambda: moves.merge(model),
        "add two as one": lambda: model.add(Community(whole, 0.4)),
        "split": lambda: moves.split(model, rng),
        "drop the last": lambda: model.drop([*model][-1]),
        "create": lambda: moves.create(model, rng),
        "add nonsense": lambda: model.add(Community(np.arange(0, 40, 5, dtype=np.int32), 1.0)),
        "refit": lambda: moves.refit(model),
        "drop": lambda: model.drop(next(iter(model))),
    }
    for name, step in steps.items():
        before, gain = length(model), step()
        assert gain == pytest.approx(before - length(model), abs=1e-5), name
        assert gain > 0 or name.startswith(("add", "drop")), name
    model.fit_noise()
    assert model.length == pytest.approx(length(model))


def test_the_odds_of_a_member_are_what_it_saves(state):
    model, _, rng, length = state
    moves.create(model, rng)
    own, *others = model
    nodes, odds = model.log_odds(own)
    assert set(own.members) <= set(nodes)
    for node, gain in list(zip(nodes, odds, strict=True))[::4]:
        inside, outside = (
            length([*others, (change(own.members, [node]), own.rate)])
            for change in (np.union1d, np.setdiff1d)
        )
        assert gain == pytest.approx(outside - inside, abs=1e-5)
