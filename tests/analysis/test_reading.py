"""The tables and sentences, against naive counts in NetworkX."""

import csv
import html
import io
import re

import networkx as nx
import numpy as np
import pytest

import graphcredal as gc
from tests.zoo import AWKWARD, hostile_graph

NOVEL = nx.les_miserables_graph()
RUNS = {
    "default": {},
    "unweighted": {"weight": None},
    "ecmdd": {"n_communities": 5, "n_medoids": 1, "alpha": 0.05, "delta": 0.6},
    "fcmdd": {"n_communities": 4, "method": "fcmdd"},
    "mecm": {"n_communities": 3, "method": "mecm"},
}


@pytest.fixture(params=RUNS.values(), ids=RUNS, scope="module")
def run(request):
    """Give a result, and a function for a node's edge weight to some others."""
    result, weight = gc.detect_communities(NOVEL, **request.param), "weight"
    weight = request.param.get("weight", weight)
    return result, weight, lambda u, others: nx.cut_size(NOVEL, {u}, set(others) - {u}, weight)


def test_the_table_of_communities(run):
    result, weight, tie = run
    plausibility = dict(zip(result.nodes, result.plausibility(), strict=True))
    for k, row in enumerate(gc.describe_communities(NOVEL, result)):
        members = result.communities[k]
        assert [tie(node, members) for node in row.pop("top_nodes")] == sorted(
            (tie(node, members) for node in members), reverse=True
        )[:5]
        assert row == pytest.approx(
            {
                "community": k,
                "size": len(members),
                "core": len(result.cores[k]),
                "shared": len(members & set(result.imprecise)),
                "doubtful": len(members & set(result.doubtful)),
                "density": nx.density(NOVEL.subgraph(members)),
                "conductance": nx.conductance(NOVEL, members, weight=weight),
                "confidence": sum(plausibility[node][k] for node in members) / len(members),
                "joins": result.details.get("joins", [None] * (k + 1))[k],
                **{
                    n: result.details[n][k] for n in ("stability", "p_value") if n in result.details
                },
            }
        )


def test_the_table_of_bridges(run):
    result, weight, _ = run
    shares = dict(zip(result.nodes, result.shares(), strict=True))
    table = gc.rank_bridges(NOVEL, result)
    assert {row["node"]: set(row["communities"]) for row in table} == result.imprecise
    for row in table:
        node = row["node"]
        outside = NOVEL.degree(node, weight) * (1 - shares[node].max())
        assert row["bridging"] == pytest.approx(outside, abs=1e-9)
        assert row["shares"] == {k: share for k, share in enumerate(shares[node]) if share}
        assert row["mass"] == max(result.mass(node).values())
        assert (row["neighbours"], row["doubtful"]) == (len(NOVEL[node]), node in result.doubtful)
    scores = [row["bridging"] for row in table]
    assert scores == sorted(scores, reverse=True)


def test_the_nodes_that_come_nearest_to_being_bridges(run):
    result, weight, _ = run
    outside = {
        node: NOVEL.degree(node, weight) * (1 - shares.max())
        for node, shares in zip(result.nodes, result.shares(), strict=True)
        if node not in result.outliers
    }
    table = gc.rank_bridges(NOVEL, result, top=15)
    assert [outside[row["node"]] for row in table] == pytest.approx(
        sorted(outside.values())[:-16:-1]
    )
    assert len(gc.rank_bridges(NOVEL, result, top=1000)) == len(outside)
    with pytest.raises(gc.InputError, match="top must be"):
        gc.rank_bridges(NOVEL, result, top=-1)


def test_a_bridges_own_team_is_not_the_other_side():
    G = nx.disjoint_union(nx.complete_graph(20), nx.complete_graph(12))
    team = range(20, 24)
    G.add_weighted_edges_from((u, v, 6) for u in team for v in team if u < v)
    G.add_edges_from((u, v) for u in team for v in range(12))
    result = gc.detect_communities(G)
    table = gc.rank_bridges(G, result)
    assert {row["node"]: round(row["bridging"], 6) for row in table} == dict.fromkeys(team, 12)
    assert {result.labels[node] for node in team} == {result.labels[30]}


def test_the_table_of_nodes(run):
    result, _, tie = run
    groups = result.hard_partition()[: result.n_communities]
    rows = zip(gc.describe_nodes(NOVEL, result), result.shares(), result.pignistic(), strict=True)
    for row, shares, chances in rows:
        node, k = row["node"], result.labels[row["node"]]
        if k < 0:
            assert (row["community"], row["share"], row["status"]) == (-1, 0, "outlier")
            continue
        ties = np.array([tie(node, group) for group in groups])
        inside = [tie(other, groups[k]) for other in groups[k]]
        assert row == pytest.approx(
            {
                "node": node,
                "community": k,
                "share": shares[k],
                "participation": 1 - ((ties / ties.sum()) ** 2).sum() if ties.any() else 0,
                "hub_score": (ties[k] - np.mean(inside)) / (np.std(inside) or np.inf),
                "probability": chances[k],
                "status": "imprecise" if node in result.imprecise else "precise",
            }
        )


def test_an_open_second_community_is_not_too_little_evidence():
    G, masses = nx.path_graph("axyb"), [[1, 0, 0], [0.55, 0, 0.45], [0.45, 0.55, 0], [0, 1, 0]]
    result = gc.CredalPartition(G, [{0}, {1}, {0, 1}], masses, "ab", set_meaning="all")
    second, either = (gc.explain(G, result, node).sentence for node in "xy")
    assert re.search("is surely in community 0.*perhaps also in community 1", second)
    assert "too little evidence" not in second
    assert "too little evidence to say whether it is in community 1 or in community 0" in either
    assert "perhaps in another: x.</p>" in result._repr_html_()
    assert "Too little evidence to say: y.</p>" in result._repr_html_()


def test_the_numbers_of_an_explanation(run):
    result, weight, tie = run
    degree = dict(NOVEL.degree(weight=weight))
    for node, chances, shares in zip(
        result.nodes, result.pignistic(), result.shares(), strict=True
    ):
        table = gc.explain(NOVEL, result, node)
        assert table.sentence.startswith(node)
        assert ("is doubtful" in table.sentence) == (node in result.doubtful)
        touched = {k for k, members in enumerate(result.communities) if members & set(NOVEL[node])}
        assert touched <= {row["community"] for row in table}
        for row in table:
            others = result.communities[row["community"]] - {node}
            share = sum(map(degree.get, others)) / (sum(degree.values()) - degree[node])
            del row["lift"], row["membership"]
            assert row == pytest.approx(
                {
                    "community": row["community"],
                    "neighbours": len(others & set(NOVEL[node])),
                    "weight": tie(node, others),
                    "expected": degree[node] * share,
                    "probability": chances[row["community"]],
                    "share": shares[row["community"]],
                }
            )


def test_doubtful_nodes_have_a_close_second(run):
    result, expected = run[0], {}
    for node in result.nodes:
        (first, most), (second, next_most), *_ = result.mass(node).items()
        if most < 2 * next_most:
            expected[node] = (first, second)
    assert result.doubtful == expected


def test_valjean_is_a_leading_bridge():
    bridges = gc.rank_bridges(NOVEL, gc.detect_communities(NOVEL))
    assert "Valjean" in [row["node"] for row in bridges][:2]


@pytest.mark.parametrize("size", [6, 12, 40])
@pytest.mark.parametrize("guests", [["loose"], ["tied"], ["loose", "tied"]])
def test_too_little_evidence_is_not_belonging_to_both(size, guests):
    G = nx.disjoint_union(nx.complete_graph(size), nx.complete_graph(size))
    hosts = {"loose": [0, size], "tied": list(G)}
    G.add_edges_from((guest, host) for guest in guests for host in hosts[guest])
    result = gc.detect_communities(G)
    assert set(result.doubtful) == {"loose"} & set(guests)
    assert ("tied" in result.imprecise) == ("tied" in guests)


def test_a_wrong_node_or_graph_is_named():
    result = gc.detect_communities(NOVEL)
    with pytest.raises(gc.InputError, match=r"'Valjan'.*'Valjean'"):
        gc.explain(NOVEL, result, "Valjan")
    for other in (nx.relabel_nodes(NOVEL, {"Javert": "Javer"}), NOVEL.subgraph(list(NOVEL)[1:])):
        for function in (gc.describe_communities, gc.rank_bridges):
            with pytest.raises(gc.InputError, match=r"Javer|Napoleon"):
                function(other, result)


@pytest.mark.filterwarnings("ignore:No clear community")
@pytest.mark.parametrize("G", [*AWKWARD.values(), nx.empty_graph(3)])
def test_awkward_graphs_can_be_read(G):
    result = gc.detect_communities(G)
    assert len(gc.describe_communities(G, result)) == result.n_communities
    assert len(gc.rank_bridges(G, result)) == len(result.imprecise)
    assert (len(gc.describe_nodes(G, result)), len(gc.edge_communities(G, result))) == (
        len(G),
        G.size(),
    )
    assert len(gc.rank_bridges(G, result, top=100)) == len(G) - len(result.outliers)
    assert all(gc.explain(G, result, node).sentence.endswith(".") for node in G)
    assert result.summary() in result._repr_html_()


@pytest.mark.parametrize("name", ["<script>x</script>", "=1+1", "\x1b[2Jred", "$x^2$"])
def test_names_stay_text(name):
    G = nx.relabel_nodes(NOVEL, {"Valjean": name})
    result = gc.detect_communities(G)
    tables = [f(G, result) for f in (gc.describe_communities, gc.rank_bridges)]
    for shown in (result, *tables, gc.explain(G, result, name)):
        assert html.escape(name[-3:]) in shown._repr_html_()
        assert "<script" not in shown._repr_html_()
        assert "\x1b" not in repr(shown)
    for table in tables:
        assert not any(
            c.startswith("=") for r in csv.reader(io.StringIO(table.to_csv())) for c in r
        )


def test_a_notebook_shows_a_few_lines_at_any_size():
    G, _ = gc.datasets.planted_graph(6000, sparse=True)
    assert len(gc.detect_communities(G)._repr_html_()) < 4000
    assert "<b>" not in gc.detect_communities(hostile_graph(), 2)._repr_html_()
