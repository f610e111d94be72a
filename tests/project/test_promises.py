"""What an earlier release left in programs and in pickles still works."""

import pickle

import networkx as nx
import pytest

import graphcredal as gc
from tests.samples import SAMPLES

RING = nx.ring_of_cliques(3, 5)


@pytest.fixture(scope="module")
def old():
    """One of each kind of object, as release 604f1d0 pickled it."""
    return pickle.loads((SAMPLES / "objects_604f1d0.pickle").read_bytes())


@pytest.mark.filterwarnings("ignore:Trying to unpickle estimator")
def test_pickled_objects_open_and_work(old):
    assert old["functions"] == {name: getattr(gc, name) for name in old["functions"]}
    assert all(map(repr, old.values()))
    cliques = [set(range(start, start + 5)) for start in (0, 5, 10)]
    results = old["result"], old["hierarchy"].best, old["timeline"].results[0]
    for result in (
        *results,
        old["selection"].partition,
        old["comparison"].partitions["pan", "ecmdd"],
    ):
        assert sorted(result.hard_partition(), key=min) == cliques
        assert len(gc.describe_communities(RING, result)) == 3
    assert old["comparison"].plot_networks().axes
    assert old["timeline"].plot().axes
    assert old["difference"].plot().axes
    assert [row["size"] for row in old["communities"]] == [5, 5, 5]
    assert len(old["edges"].records) == RING.size()
    assert gc.detect_communities(old["graph"]).n_communities == 3
    assert gc.ecmdd(old["matrix"], 3).nodes == old["matrix"].names
    assert old["groups"] == [{"a", "b"}, {"c"}]
    assert old["estimator"].predict([[3], [9]]).tolist() == [0, 1]
    assert not old["failure"]


@pytest.mark.parametrize(
    "statement",
    [
        "from graphcredal.similarity.neighbours import divide_by_pairs, shared_minima",
        "from graphcredal.interop import ECMdd, detect_anndata",
        "from graphcredal import datasets, interop, metrics, paper",
        "from graphcredal.detect import detect_communities",
        "from graphcredal.hierarchy import Hierarchy",
        "from graphcredal.clustering.ecmdd import ecmdd",
        "from graphcredal.inputs import SparseGraph",
        "from graphcredal.analysis.merging import merge_communities",
        "from graphcredal.api.combine import combine_results",
        "from graphcredal.api.softening import soften",
        "from graphcredal.api.splitting import split_community",
    ],
)
def test_imports_of_earlier_releases(statement):
    names = {}
    exec(statement, names)
    assert names.keys() - {"__builtins__"} == set(statement.partition("import ")[2].split(", "))
