import sys

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import cdist
from sklearn.utils.estimator_checks import check_estimator

import graphcredal as gc
from graphcredal.interop import to_cdlib, to_evclust
from graphcredal.interop.estimator import ECMdd
from tests.zoo import assert_same

KARATE = nx.karate_club_graph()
X = np.random.default_rng(0).normal(size=(60, 2)) + np.repeat([[0, 0], [4, 0], [0, 4]], 20, axis=0)


@pytest.mark.filterwarnings("ignore:Skipping check")
def test_the_estimator_passes_scikit_learns_checks():
    check_estimator(ECMdd())
    reason = "the check passes features, whatever the metric"
    check_estimator(
        ECMdd(metric="precomputed"), expected_failed_checks={"check_clustering": reason}
    )


@pytest.mark.parametrize("metric", ["euclidean", "cityblock", "seuclidean", "mahalanobis"])
def test_predictions_on_the_fitted_rows_are_the_fit(metric):
    model = ECMdd(3, metric=metric).fit(X)
    np.testing.assert_allclose(
        model.predict_proba(X[:25]), model.partition_.pignistic()[:25], atol=1e-9
    )
    np.testing.assert_array_equal(model.predict(X), model.labels_)


def test_a_precomputed_metric_gives_the_same():
    new = np.array([[2, 0], [0.5, 3], [500, 500]])
    direct, precomputed = ECMdd(3).fit(X), ECMdd(3, metric="precomputed").fit(cdist(X, X))
    np.testing.assert_allclose(direct.predict_proba(new), precomputed.predict_proba(cdist(new, X)))
    assert direct.predict(new)[2] == -1


def test_cdlib_keeps_track_of_its_reordering():
    pytest.importorskip("cdlib")
    result = gc.detect_communities(KARATE, init=[5, 0, 33])
    for fuzzy in (False, True):
        clustering = to_cdlib(result, KARATE, fuzzy=fuzzy)
        numbers = clustering.method_parameters["community_numbers"]
        assert numbers != [0, 1, 2]
        assert [set(c) for c in clustering.communities] == [result.communities[k] for k in numbers]
    assert clustering.allocation_matrix[8][0] == pytest.approx(result.pignistic()[8, numbers[0]])


def test_evclust_derives_the_same_beliefs():
    utils = pytest.importorskip("evclust.utils")
    result = gc.detect_communities(KARATE, 3)
    theirs = utils.extractMass(*to_evclust(result))
    np.testing.assert_allclose(theirs["pl"], result.plausibility())
    np.testing.assert_allclose(theirs["betp_n"], result.pignistic())


def test_igraph_graphs():
    igraph = pytest.importorskip("igraph")
    G = nx.les_miserables_graph()
    named = igraph.Graph.TupleList(G.edges(data="weight"), weights=True)
    assert_same(gc.detect_communities(G, 4), gc.detect_communities(named, 4))
    assert gc.detect_communities(igraph.Graph.Famous("Zachary"), 2).imprecise == {8: {0, 1}}


def test_a_missing_package_names_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match=r"\.\[pandas\]"):
        gc.to_frame(gc.detect_communities(KARATE, 2))


def test_seeds_follow_scikit_learns_rules(monkeypatch):
    def seed(random_state):
        return ECMdd(init="random", random_state=random_state).fit(X).partition_.params["seed"]

    def with_global_seed(value):
        monkeypatch.setattr(np.random.mtrand, "_rand", np.random.RandomState(value))
        return seed(None)

    assert seed(np.int64(1)) == seed(1) == 1
    assert with_global_seed(3) == with_global_seed(3) != with_global_seed(4)


def test_a_refit_on_a_matrix_leaves_no_centres():
    model = ECMdd().fit(X).set_params(metric="precomputed").fit(cdist(X, X))
    assert not hasattr(model, "cluster_centers_")


def test_a_metric_for_missing_values_takes_them():
    holed = np.c_[X, X]
    holed[::7, 0] = np.nan
    model = ECMdd(metric="nan_euclidean").fit(holed)
    assert model.predict([[np.nan, 0, 4, 0]]) == model.predict([[4, 0, 4, 0]])
    with pytest.raises(gc.InputError, match="Row 0 shares no"):
        model.predict([[np.nan] * 4])
