"""The checks that every run must pass, and seeded random runs to put through them.

A new method, option or source joins `draw_case`; a new promise joins `check_result`.
"""

import os
import random
import re
import warnings
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
import pytest

import graphcredal as gc
from graphcredal.analysis.explanation import Explainer
from graphcredal.analysis.ties import Ties
from graphcredal.api.methods import METHODS

ROUNDS = int(os.environ.get("GRAPHCREDAL_COMMON_ROUNDS", "30"))
#: What an option may be, besides absent. The sources are drawn from the graph.
VALUES = {
    "min_size": [2, 3, 5],
    "max_size": [4, 8, 15, 100],
    "resolution": [0.25, 0.5, 2, 3],
    "overlap": [0, 0.1, 10, 1000],
    "max_iter": [0, 1, 5],
    "progress": [False],
    "directed": [True],
    "alpha": [0, 0.05, 1],
    "beta": [1.2, 3],
    "delta": [0.5, 100],
    "eta": [0.5],
    "gamma": [0, 0.5],
    "init": ["edges", "pam", "farthest", "random"],
    "search": ["swap"],
    "focal_sets": ["pairs", "simple", "neighbours"],
    "spread": ["variance"],
    "n_medoids": [1, 3, "all", "all"],
    "reach": [0, 0.8],
    "steps": [1, 4],
    "similarity": ["jaccard", "pan", "zhou", "signal", "walk"],
}
#: Values that ask for nothing, whatever the method.
DEFAULTS = [
    *{"progress": False, "directed": False, "signed": False, "max_size": None}.items(),
    *{"min_size": 1, "overlap": 1, "resolution": 1, "focal_sets": "auto"}.items(),
    *{"search": "alternate", "spread": "difference", "similarity": None}.items(),
    *dict.fromkeys(["progress", "directed", "known", "attributes", "layers", "previous"]).items(),
]
SOURCES = ("known", "attributes", "layers", "signed", "previous")


class Case(NamedTuple):
    G: Any
    options: dict


def draw_graph(rng):
    seed, size = rng.randrange(10**6), rng.randint(5, 36)
    G = rng.choice(
        [
            lambda: nx.planted_partition_graph(rng.randint(2, 4), size // 4 + 3, 0.7, 0.05, seed),
            lambda: nx.planted_partition_graph(3, size // 3 + 2, 0.5, 0.1, seed),
            lambda: nx.ring_of_cliques(rng.randint(2, 5), rng.randint(3, 7)),
            lambda: nx.gnm_random_graph(size, rng.randint(0, 2 * size), seed),
            lambda: nx.barabasi_albert_graph(size, rng.randint(1, 3), seed),
            lambda: nx.bipartite.random_graph(size // 2, size // 2, 0.3, seed),
            lambda: nx.star_graph(size),
            lambda: nx.complete_graph(size // 2),
            nx.karate_club_graph,
        ]
    )()
    G = nx.Graph(G.edges) if G.size() else nx.empty_graph(3)
    if rng.random() < 0.3:
        G.add_edges_from(nx.path_graph(range(100, 100 + rng.randint(2, 4))).edges)
    return nx.relabel_nodes(G, "n{}".format)


def draw_case(seed):
    """Draw a graph and options: mostly those of one method, and now and then another's."""
    rng = random.Random(seed)
    plain, method = draw_graph(rng), rng.choice(["auto", "blockmodel", "blockmodel", *METHODS])
    own = METHODS[method if method != "auto" else rng.choice(["blockmodel", "ecmdd"])].options
    names = [name for name in own if rng.random() < (0.25 if "known" in own else 0.15)]
    names += [rng.choice([*VALUES, *SOURCES])] * (rng.random() < 0.08)
    options = {name: rng.choice(VALUES[name]) for name in names if name in VALUES}
    options |= {"method": method, "seed": rng.randrange(3)}
    if rng.random() < (0.1 if "resolution" in names else 0.5):
        options["n_communities"] = rng.choice([1, 2, 2, 3, 3, 4, 8])
    G = nx.MultiDiGraph() if "directed" in names else nx.MultiGraph()
    G.add_nodes_from([*plain, *["lone"] * (rng.random() < 0.3)])
    weights = rng.choice([[1], [1], [1, 2, 5], [0.001, 1, 1000]])
    noise = [rng.sample(list(plain), 2) for _ in range(len(plain) * ("layers" in names))]
    for kind, edges in {"a": plain.edges, "b": noise}.items():
        for edge in edges:
            sign = -1 if "signed" in names and rng.random() < 0.25 else 1
            G.add_edge(*rng.sample(edge, 2), weight=sign * rng.choice(weights), kind=kind)
    for place, node in enumerate(G):
        G.nodes[node]["kind"] = f"k{place * 3 // len(G) if rng.random() < 0.9 else 0}"
    members = rng.sample(list(G), rng.randint(1, min(len(G), 3)))
    offers = {
        "known": lambda: {node: rng.choice(["p", "q", "r", ["p", "q"]]) for node in members},
        "attributes": lambda: ["kind"],
        "layers": lambda: "kind",
        "signed": lambda: True,
        "previous": lambda: _earlier(plain, rng),
    }
    return Case(G, options | {name: offers[name]() for name in SOURCES if name in names})


def _earlier(G, rng):
    part = G.subgraph(rng.sample(list(G), int(len(G) * rng.choice([0.6, 0.9, 1]))))
    with warnings.catch_warnings(action="ignore"):
        result = gc.detect_communities(nx.Graph(part))
    return rng.choice([result, result, dict(result.labels), list(map(set, result.communities))])


def check_refusal(message, options):
    """A refusal names an option that was given."""
    named = [name for name in options if name != "seed"]
    assert any(re.search(name.replace("_", "[_-]"), message) for name in named), message


def check_whole(result):
    masses = result.mass_matrix().toarray()
    assert np.isfinite(masses).all()
    np.testing.assert_allclose(masses.sum(axis=1), 1)
    assert result.set_meaning in ("all", "one")
    assert result.bridges == result.imprecise
    assert len(set(result.medoids)) == result.n_communities
    assert all(
        medoid in own for medoid, own in zip(result.medoids, result.communities, strict=True)
    )
    assert all(
        len(own) == result.n_communities for own in result.details.values() if isinstance(own, list)
    )
    assert all(k != other for k, other in enumerate(result.details.get("joins", ())))
    check_shares(result)


def check_shares(result):
    """Labels, shares and masses do not contradict each other."""
    shares, labels = result.shares(), result.label_array()
    assert (shares >= 0).all()
    np.testing.assert_allclose(shares.sum(axis=1), labels >= 0)
    members, chances = result.membership_matrix().toarray() > 0, result.pignistic()
    for row in np.flatnonzero(labels >= 0):
        assert members[row, labels[row]]
        # Labels that were given, or that an edit has kept, may go against the shares.
        if result.method in ("blockmodel", "affiliation", "ecmdd", "ecm"):
            leads = chances if result.method.startswith("ecm") else shares
            assert leads[row, labels[row]] >= leads[row, members[row]].max() - 1e-9


def check_borne_out(G, result):
    """No node has more of a share in a community than it has weight to its members."""
    if result.params.get("signed"):
        return
    adjacency = nx.to_numpy_array(G, result.nodes) * ~np.eye(len(G), dtype=bool)
    members = result.membership_matrix().toarray() > 0
    adjacency = (adjacency + adjacency.T) * members.any(axis=1)
    strengths = adjacency.sum(axis=1)
    rows = np.flatnonzero(strengths)
    assert (result.shares()[rows] <= adjacency[rows] @ members / strengths[rows, None] + 1e-9).all()


def check_explained(G, result):
    """The explanations say what the labels and shares do, and doubt needs a tie."""
    shares = dict(zip(result.nodes, result.shares(), strict=True))
    explainer = Explainer(Ties.of(G, result))
    by_edges = (
        result.method in ("blockmodel", "affiliation") and "reliability" not in result.details
    )
    for place, (node, row) in enumerate(zip(G, gc.describe_nodes(G, result), strict=True)):
        table = explainer.explanation(place)
        assert row["community"] == result.labels[node]
        assert all(own["share"] == shares[node][own["community"]] for own in table)
        assert sum(own["share"] for own in table) == pytest.approx(shares[node].sum())
        if by_edges and node not in result.outliers:
            assert table.records[0]["community"] == row["community"]
            assert all(
                own["neighbours"]
                for own in table
                if node not in result.communities[own["community"]]
            )


def check_result(G, options, result, messages):
    """The result is whole, and each option has had its say."""
    check_whole(result)
    check_borne_out(G, result)
    sizes = list(map(len, result.communities))
    assert set(result.nodes) == set(G)
    assert options.get("n_communities") in (None, len(sizes))
    assert all(
        options.get("min_size", 1) <= size <= options.get("max_size", size) for size in sizes
    )
    assert options["method"] in ("auto", result.method)
    if G.size():
        for name in options.keys() & VALUES.keys() - {"progress"}:
            assert result.params[name] == options[name], name
    assert bool(messages) == bool(set(result.caveats) - {"giant", "other_levels", "unexplained"})
    trusted = result.details.get("reliability", {})
    assert len(trusted) >= len(options.keys() & {"known", "attributes", "previous"})
    for node, names in options.get("known", {}).items():
        assert {result.names[k] for k in next(iter(result.mass(node)))} == set(names)
    if options.get("overlap") == 0:
        assert set(result.imprecise) <= set(options.get("known", ()))
    if result.method == "blockmodel" and not (options.keys() & {"n_communities", *SOURCES}):
        for own, stability in zip(
            result.communities, result.details.get("stability", ()), strict=True
        ):
            is_gathered = "max_size" in options and stability == 0
            assert is_gathered or nx.is_connected(nx.Graph(G.subgraph(own)))
    if "resolution" in options and "max_size" not in options and not messages:
        with warnings.catch_warnings(action="ignore"):
            usual = gc.detect_communities(G, **options | {"resolution": 1}).n_communities
        # The sweeps may drain a community of the usual result.
        assert max(round(usual * options["resolution"]), min(usual, 1)) <= len(sizes)
        assert (len(sizes) >= usual) or options["resolution"] < 1


def repeated(G, result):
    return gc.detect_communities(G, **{"method": result.method, **result.params})


def check_defaults(G, options, result, seed):
    """Options at their defaults change nothing, and the record repeats the run."""
    defaults = dict(random.Random(seed).sample(DEFAULTS, 4))
    again = gc.detect_communities(G, **defaults | options)
    assert (again, again.caveats) == (result, result.caveats)
    if "previous" not in options and seed % 3 == 0:
        assert repeated(G, result) == result


def check_usable(G, result, *, draws):
    """The result can be saved, described, explained, compared and drawn."""
    result.save("result.json")
    loaded = gc.CredalPartition.load("result.json")
    assert (loaded, loaded.caveats) == (result, result.caveats)
    assert [row["size"] for row in gc.describe_communities(G, result)] == list(
        map(len, result.communities)
    )
    assert len(gc.rank_bridges(G, result)) == len(result.imprecise)
    assert all(gc.explain(G, result, node).sentence for node in [*G][:: len(G) // 3 or 1])
    check_explained(G, result)
    assert not gc.compare_results(result, result).moved
    if draws:
        gc.draw(G, result)
        gc.explore(G, result)


def check_split(G, result, count):
    """A split changes no other community, and loses no member."""
    try:
        finer = gc.split_community(G, result, 0, count)
    except gc.InputError as error:
        return check_refusal(str(error), {"n_communities": count} if count else {})
    check_whole(finer)
    assert finer.set_meaning == result.set_meaning
    others = slice(1, result.n_communities)
    assert finer.communities[others] == result.communities[others]
    assert finer.medoids[others] == result.medoids[others]
    assert finer.names[: result.n_communities] == result.names
    assert finer.communities[0].union(*finer.communities[others.stop :]) == result.communities[0]
    assert count is None or finer.n_communities == result.n_communities + count - 1
