"""Graphs of groups: each group has one community, and its members follow."""

import math
import random
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import graphcredal as gc
from benchmarks import contexts
from graphcredal.methods.blockmodel import groups
from tests import common
from tests.samples import SAMPLES

pytestmark = pytest.mark.filterwarnings("ignore::graphcredal.GraphCredalWarning")


def papers(seed=0, n_fields=3, size=12, n_papers=25):
    """Papers of three or four authors, each within one field. Field f has the authors f-0, f-1…"""
    rng = random.Random(seed)
    return {
        f"paper {field}.{number}": [
            f"{field}-{k}" for k in rng.sample(range(size), rng.randint(3, 4))
        ]
        for field in range(n_fields)
        for number in range(n_papers)
    }


def of_kind(G, kind):
    return [node for node, own in G.nodes(data="kind") if own == kind]


def with_guest(counts):
    """Add an author who has so many papers in each field."""
    written = papers()
    for field, count in enumerate(counts):
        for number in range(count):
            written[f"paper {field}.{number}"].append("guest")
    return gc.from_groups(written)


@pytest.mark.parametrize(
    ("counts", "fields"),
    [((8, 2), {0, 1}), ((9, 2), {0}), ((3, 1), {0}), ((1, 1), {0, 1}), ((4, 4, 3), {0, 1, 2})],
)
def test_a_fifth_of_a_members_groups_and_two_of_them_make_a_bridge(counts, fields):
    G = with_guest(counts)
    result = gc.detect_communities(G)
    numbers = [result.labels[f"{field}-0"] for field in range(3)]
    assert sorted(numbers) == [0, 1, 2]
    assert all(result.labels[paper] == numbers[int(paper[6])] for paper in of_kind(G, "group"))
    assert next(iter(result.mass("guest"))) == {numbers[field] for field in fields}
    assert set(result.imprecise) <= {"guest"}
    shares = result.shares()[result.nodes.index("guest")]
    np.testing.assert_allclose(shares[numbers[: len(counts)]], np.divide(counts, sum(counts)))
    assert set(result.medoids) <= set(of_kind(G, "member"))


def test_the_mass_of_a_further_community_is_a_binomial_tail():
    result = gc.detect_communities(with_guest((7, 3)))
    tail = sum(math.comb(10, k) * 0.3**k * 0.7 ** (10 - k) for k in range(2, 11))
    assert result.mass("guest")[result.imprecise["guest"]] == pytest.approx(tail, abs=0.01)


@pytest.mark.parametrize("seed", range(4))
def test_the_votes_are_those_of_the_formula(seed):
    rng = np.random.default_rng(seed)
    seats = (rng.random((15, 12)) < 0.3) * rng.uniform(0.5, 2, (15, 12)) + np.eye(15, 12)
    seats, labels = seats[seats.any(axis=1)], np.arange(12) % 3
    casts = sparse.csr_array(np.sign(seats.T))
    found = groups._votes(sparse.csr_array(seats), casts, labels, 3).toarray()
    for group in range(12):
        odds = []
        for k in range(3):
            others = (labels == k) & (np.arange(12) != group)
            x, volume = seats[:, others].sum(axis=1), seats[:, labels == k].sum()
            lifts = (1 + x / volume / (0.1 * seats.sum(axis=1) / seats.sum()))[seats[:, group] > 0]
            odds.append(4 * lifts.prod() * (lifts.max() > 1 or k == labels[group]))
        np.testing.assert_allclose(found[group], np.divide(odds, sum(odds)))


def random_groups(rng):
    size = rng.randint(4, 40)
    listed = [rng.sample(range(size), rng.randint(1, 4)) for _ in range(rng.randint(1, 30))]
    planted = papers(rng.random(), rng.randint(2, 4), 6, rng.randint(2, 8))
    G = gc.from_groups(rng.choice([listed, planted, planted]))
    if rng.random() < 0.4:
        nx.set_edge_attributes(G, {edge: rng.choice([1, 2, 50]) for edge in G.edges}, "weight")
    if rng.random() < 0.3:
        G.add_node("lone", kind=rng.choice(["member", "group"]))
    return G


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.slow
def test_any_options_give_a_whole_result_or_name_the_conflict(seed):
    rng = random.Random(seed)
    G = random_groups(rng)
    members = of_kind(G, "member")
    nx.set_node_attributes(G, {node: str(node)[0] for node in members}, "field")
    offers = {
        "n_communities": rng.randint(1, 6),
        "resolution": rng.choice([0.5, 2]),
        "overlap": rng.choice([0, 0.2, 100]),
        "max_iter": rng.choice([0, 1]),
        "known": {members[0]: "a", members[-1]: "b"},
        "attributes": ["field"],
        "previous": {node: place % 2 for place, node in enumerate(members)},
    }
    options = {name: value for name, value in offers.items() if rng.random() < 0.25}
    try:
        result = gc.detect_communities(G, **options)
    except gc.InputError as error:
        return common.check_refusal(str(error), options)
    results = [result]
    if options.keys() <= {"resolution", "overlap", "max_iter"}:
        levels = gc.detect_hierarchy(G, **options)
        assert levels.best == result
        results += levels.levels
    if result.n_communities:
        results.append(gc.split_community(G, result, 0))
    assert options.get("n_communities") in (None, result.n_communities)
    for found in results:
        common.check_whole(found)
        assert set(found.imprecise) <= set(members)
    if options.keys() <= {"overlap", "max_iter"}:
        check_shares_follow_the_groups(G, result)
    result.save("result.json")
    assert gc.CredalPartition.load("result.json") == result


def check_shares_follow_the_groups(G, result):
    shares, table = dict(zip(result.nodes, result.shares(), strict=True)), Counter()
    for member in of_kind(G, "member"):
        for group, data in G[member].items():
            table[member, result.labels[group]] += data.get("weight", 1) / G.degree(
                member, "weight"
            )
    assert all(shares[member][k] == pytest.approx(share) for (member, k), share in table.items())
    for row in gc.edge_communities(G, result):
        (group,) = (
            row[end] for end in ("source", "target") if G.nodes[row[end]]["kind"] == "group"
        )
        assert row["community"] == result.labels[group]


@pytest.mark.parametrize(
    "options",
    [
        {"directed": True},
        {"signed": True},
        {"similarity": "pan"},
        {"n_medoids": 1},
        {"method": "affiliation"},
    ],
    ids=str,
)
def test_what_has_no_meaning_for_groups_is_refused_by_name(options):
    with pytest.raises(gc.InputError, match=f"members and groups takes no {next(iter(options))}"):
        gc.detect_communities(gc.from_groups(papers()), **options)


def test_a_count_known_members_and_time():
    G = gc.from_groups(papers())
    assert gc.detect_communities(G, 3).communities == gc.detect_communities(G).communities
    named = gc.detect_communities(G, known={"0-0": "zoology", "1-0": "botany"})
    assert named.names[named.labels["paper 1.7"]] == "botany"
    assert gc.track_communities([G, gc.from_groups(papers(seed=1))]).events.records == []


@pytest.mark.parametrize(
    ("name", "options", "summary"),
    [
        ("two_mode_shared_ids.csv", {"groups": "board_id"}, "60 members, 20 groups, 4 communities"),
        ("papers.csv", {"member_lists": "Authors"}, "18 members, 24 groups, 3 communities"),
        ("groups.hif.json", {}, "18 members, 24 groups, 3 communities"),
    ],
)
def test_files_of_groups(name, options, summary):
    G = gc.read_graph(SAMPLES / "cases" / name, **options)
    assert gc.detect_communities(G).summary().startswith(summary)


def test_communities_are_numbered_by_their_members():
    few = {f"old {name}": [f"old {k}" for k in own] for name, own in papers(0, 1, 6, 40).items()}
    G = gc.from_groups(few | papers(0, 1, 12, 20))
    assert [row["size"] for row in gc.describe_communities(G, gc.detect_communities(G))] == [12, 6]


def test_a_two_mode_graph_without_kinds_is_treated_as_before():
    G = nx.davis_southern_women_graph()
    assert "group_rows" not in gc.detect_communities(G, max_size=20).details


def test_players_of_several_clubs_are_found(data):
    onmi, bridges = contexts.group_scores(data / "contexts" / "baseball_clubs_1930s", 0)
    assert onmi > 0.65
    assert bridges > 0.85
