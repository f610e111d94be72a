"""A call is resolved once: defaults change nothing, and conflicts are refused before any work."""

import inspect
import random
import warnings
from dataclasses import FrozenInstanceError

import networkx as nx
import numpy as np
import pytest

import graphcredal as gc
from graphcredal.api.plan import Call
from tests.common import DEFAULTS, repeated
from tests.zoo import ANY_TIES

KARATE = gc.datasets.karate()[0]
CALLS = [
    {},
    {"n_communities": 2},
    {"n_communities": 3, "similarity": "pan"},
    {"n_communities": 2, "overlap": 3},
    {"n_communities": 2, "alpha": 0.5},
    {"n_communities": 2, "method": "fcmdd"},
    {"method": "affiliation"},
    {"known": {1: "a", 34: "b"}},
]


@pytest.mark.parametrize("n_nodes", [34, 5000, 50_000])
@pytest.mark.parametrize("options", CALLS, ids=str)
def test_an_option_at_its_default_leaves_the_plan_as_it_is(options, n_nodes):
    def settled(**more):
        plan = Call.of(**(more | options)).plan_for_size(n_nodes)
        return plan.method, plan.settings.params, plan.caveats

    max_iter = settled()[1].get("max_iter", 100)
    for name, value in [*DEFAULTS, ("max_iter", max_iter)]:
        assert settled(**{name: value}) == settled(), name
    assert settled(**dict(DEFAULTS), max_iter=max_iter) == settled()


@pytest.mark.parametrize("options", [*CALLS, {"similarity": lambda G: None}], ids=range(9))
def test_the_defaults_in_the_signature_are_real(options):
    shown = inspect.signature(gc.detect_communities).bind(None)
    shown.apply_defaults()
    assert (shown.kwargs["overlap"], shown.kwargs["search"]) == (1.0, "alternate")
    assert ... not in shown.kwargs.values()
    for n_nodes in (34, 5000):
        spelt, plain = (Call.of(**own | options) for own in (shown.kwargs, {}))
        assert spelt.plan_for_size(n_nodes) == plain.plan_for_size(n_nodes)


def test_an_ellipsis_still_leaves_an_option_out():
    assert Call.of(2, beta=..., overlap=...) == Call.of(2)


def test_none_still_asks_for_the_papers_form_and_reaches_an_own_index():
    assert Call.of(2, delta=None).plan_for_size(34).settings.n_medoids == 1
    plan = Call.of(2, similarity=lambda G, steps=3: None, steps=None).plan_for_size(34)
    assert plan.settings.index[1] == {"steps": None}


def test_what_the_default_form_records_can_be_given_again():
    usual = gc.detect_communities(KARATE, 2)
    for name in ("init", "n_medoids", "reach", "steps", "max_iter", "similarity", "seed"):
        assert gc.detect_communities(KARATE, 2, **{name: usual.params[name]}) == usual, name
    assert gc.detect_communities(KARATE, 2, progress=False, directed=None) == usual


@ANY_TIES
def test_a_parameter_of_the_paper_gives_its_form_and_says_so():
    usual = gc.detect_communities(KARATE, 2, similarity="pan")
    with pytest.warns(gc.GraphCredalWarning, match="With alpha.*n_medoids"):
        found = gc.detect_communities(KARATE, 2, similarity="pan", alpha=usual.params["alpha"])
    assert found.caveats == ("paper_form", "no_evidence")
    assert found == gc.detect_communities(KARATE, 2, similarity="pan", n_medoids=1) != usual


@pytest.mark.filterwarnings("ignore::graphcredal.GraphCredalWarning")
@pytest.mark.parametrize("options", [*CALLS, {"n_communities": 2, "method": "blockmodel"}], ids=str)
def test_the_record_repeats_the_run(options):
    result = gc.detect_communities(KARATE, **options)
    assert repeated(KARATE, result) == result
    if result.method != "fcmdd":
        assert gc.detect_communities(KARATE, **result.params) == result


@pytest.mark.parametrize(
    ("options", "told"),
    [
        ({"n_communities": 2, "overlap": 1.01}, "by blockmodel, because of overlap:"),
        ({"n_communities": 2, "overlap": 1.0}, "by ecmdd with all members, from the edges:"),
        ({"n_communities": 2, "overlap": 2, "method": "blockmodel"}, "by blockmodel:"),
        ({"overlap": 1.01}, "by blockmodel:"),
        ({"similarity": "signal", "max_iter": 50, "n_medoids": "all"}, "n_medoids and similarity:"),
    ],
)
def test_the_printed_result_names_the_options_that_changed_the_method(options, told):
    result = gc.detect_communities(KARATE, **options)
    result.save("result.json")
    assert told in repr(result)
    assert told in repr(gc.CredalPartition.load("result.json"))


def test_a_plan_is_frozen_and_has_every_value():
    settings = Call.of(2).plan_for_size(34).settings
    assert (settings.n_medoids, settings.init, settings.reach) == ("all", "edges", 0.4)
    assert settings.index == ("signal", {"steps": 2})
    with pytest.raises(FrozenInstanceError):
        settings.alpha = 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"alpha": 1, "overlap": 2}, "no option 'overlap'"),
        ({"n_communities": 2, "resolution": 2}, "only one"),
        ({"min_size": 9, "max_size": 4}, "max_size=4 is below min_size=9"),
        ({"n_medoids": "all", "search": "swap"}, "picks none"),
        ({"n_medoids": 1, "reach": 0.5}, "reach needs"),
        ({"known": {1: "a"}, "similarity": "pan"}, "Leave similarity out"),
        ({"known": {1: "a"}, "method": "affiliation"}, "Leave method='affiliation' out"),
        ({"similarity": "pan", "steps": 2}, "pan index has no option 'steps'"),
        ({"n_communities": 3, "init": [1, 2]}, "2 medoids for 3"),
        ({"alpha": -1}, "alpha must"),
        ({"min_size": 10**30}, "min_size must be at most"),
        ({"max_iter": 10**400}, "max_iter must be at most"),
        ({"overlap": 10**400}, "overlap must"),
        ({"progress": "no"}, "progress must"),
    ],
)
@pytest.mark.parametrize("door", [gc.detect_communities, gc.detect_many])
def test_a_conflict_is_refused_before_the_graph_is_looked_at(door, options, message):
    with pytest.raises(gc.InputError, match=message):
        door(["no graph"], **options)


@pytest.mark.parametrize("kind", [np.random.RandomState, random.Random, np.random.default_rng])
def test_a_generator_draws_a_seed_that_the_result_records(kind):
    first, again, other = (gc.detect_communities(KARATE, 2, seed=kind(n)) for n in (1, 1, 2))
    assert first == again == repeated(KARATE, first)
    assert first.params["seed"] != other.params["seed"]


def test_numbers_do_not_follow_the_order_of_construction():
    G = nx.ring_of_cliques(3, 12)
    earlier, found = gc.detect_communities(G), []
    for seed in range(4):
        shuffled = nx.empty_graph(random.Random(seed).sample(list(G), len(G)))
        shuffled.add_edges_from(G.edges)
        found.append(gc.detect_communities(shuffled, previous=earlier, max_size=6).communities)
    assert found == [found[0]] * 4


def test_weights_at_the_ends_of_the_range():
    G = nx.ring_of_cliques(3, 6)
    nx.set_edge_attributes(G, 1e308, "weight")
    result = gc.detect_communities(G)
    assert result.n_communities == 3
    with pytest.raises(gc.InputError, match="too large to add up"):
        gc.split_community(G, result, 0, 2)
    D = nx.DiGraph((u, v, {"weight": 1e300 if u < 6 else 1e-300}) for u, v in G.edges)
    with warnings.catch_warnings(action="ignore", category=gc.GraphCredalWarning):
        assert not gc.detect_communities(D, directed=True).outliers
