import subprocess
import sys

import networkx as nx
import pytest

from graphcredal import InputError, datasets, detect_communities, ecmdd
from graphcredal.metrics import overlapping_nmi
from tests.zoo import METHODS

KARATE = nx.karate_club_graph()


def test_networkx_karate_gives_the_factions_and_a_bridge():
    result = detect_communities(KARATE, 2)
    assert result.imprecise
    assert [len({KARATE.nodes[node]["club"] for node in core}) for core in result.cores] == [1, 1]


@pytest.mark.parametrize(
    ("size", "options", "method"),
    [
        (10, {}, "blockmodel"),
        (10, {"n_communities": 2}, "ecmdd"),
        (10, {"similarity": "jaccard"}, "ecmdd"),
        (10, {"alpha": 0.1, "n_medoids": 1}, "ecmdd"),
        (10, {"steps": 2}, "ecmdd"),
        (10, {"n_communities": 2, "overlap": 2}, "blockmodel"),
        (201, {"n_communities": 201}, "blockmodel"),
    ],
)
def test_auto_picks_a_method(size, options, method):
    assert detect_communities(nx.ring_of_cliques(size, 10), **options).method == method


def test_unknown_names_get_the_nearest_valid_one():
    with pytest.raises(TypeError, match="nearest is 'alpha'"):
        detect_communities(KARATE, 2, alhpa=1)
    with pytest.raises(TypeError, match="nearest is 'max_iter'"):
        ecmdd([[0]], 1, maxiter=1)
    with pytest.raises(TypeError, match="nearest is 'resolution'"):
        detect_communities(KARATE, method="blockmodel", resolutoin=1)
    with pytest.raises(ValueError, match="nearest is 'jaccard'"):
        detect_communities(KARATE, 2, similarity="jacard")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "blockmodel", "similarity": "pan"}, "no similarity"),
        ({"n_communities": 2, "resolution": 2}, "only one"),
        ({"init": [0, 99]}, "99, which is not in the graph"),
    ],
)
def test_contradictions_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        detect_communities(KARATE, **options)


def test_given_medoids_keep_their_order_and_set_the_count():
    assert detect_communities(KARATE, init=[33, 5, 0], max_iter=0).medoids == [33, 5, 0]


@pytest.mark.parametrize("method", METHODS)
def test_params_repeat_the_run(method):
    result = detect_communities(KARATE, method=method, seed=3)
    assert detect_communities(KARATE, method=result.method, **result.params) == result


def test_a_hundred_communities_need_no_power_set():
    G, truth = datasets.planted_graph(5000, community_sizes=(50, 50), overlap=0, mixing=0.1)
    result = detect_communities(G, 100, method="ecmdd")
    assert len(result.focal_sets) < 600
    assert overlapping_nmi(result, truth) > 0.95


def test_ecmdd_loads_neither_matplotlib_nor_numba():
    program = (
        "import sys, graphcredal as gc; gc.detect_communities(gc.datasets.karate()[0], 2);"
        "print({'matplotlib', 'numba', 'pandas', 'sklearn', 'scipy.spatial'} & sys.modules.keys())"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"
