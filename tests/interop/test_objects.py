"""Objects without a graph: masses for new ones, a score, and a picture."""

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist, pdist
from sklearn.model_selection import GridSearchCV, KFold
from sklearn.utils.estimator_checks import check_estimator

import graphcredal as gc
from graphcredal.interop.estimator import ECMdd
from graphcredal.plot import objects

X = np.random.default_rng(0).normal(size=(60, 3)) + 5 * np.eye(3).repeat(20, axis=0)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Skipping check")
@pytest.mark.parametrize("n_medoids", [2, "all"])
def test_each_form_passes_scikit_learns_checks(n_medoids):
    check_estimator(ECMdd(n_medoids=n_medoids))


@pytest.mark.parametrize("n_medoids", [1, 3, "all"])
@pytest.mark.parametrize("options", [{}, {"init": [0, 1, 2], "max_iter": 1}])
def test_the_fitted_rows_get_their_masses_again(n_medoids, options):
    model = ECMdd(3, n_medoids=n_medoids, **options).fit(X)
    again = model.predict_partition(X).mass_matrix().toarray()
    # The fit puts each medoid wholly in its cluster, and may drop the faintest masses.
    gaps = np.delete(again - model.partition_.mass_matrix().toarray(), model.medoid_indices_, 0)
    assert np.abs(gaps).max() < 1e-3
    given = ECMdd(3, n_medoids=n_medoids, metric="precomputed", **options).fit(cdist(X, X))
    np.testing.assert_allclose(given.predict_partition(cdist(X, X)).mass_matrix().toarray(), again)


def test_one_new_object_is_a_result():
    model = ECMdd(3, n_medoids="all").fit(X)
    result, label = model.predict_partition(pd.DataFrame(X[:1], ["new"])), model.labels_[0]
    assert result.labels == {"new": label}
    assert result.medoids == ["new" if k == label else None for k in range(3)]
    result.save("result.json")
    assert gc.CredalPartition.load("result.json") == result
    assert gc.combine_results([result, result]).medoids == result.medoids
    gc.draw_objects(X[:1], result)


def test_the_score_is_the_medoid_silhouette_and_finds_the_count():
    model = ECMdd(3).fit(X)
    first, second, _ = np.sort(cdist(X, model.cluster_centers_)).T
    assert model.score(X) == pytest.approx(np.mean(1 - first / second))
    folds = KFold(2, shuffle=True, random_state=0)
    search = GridSearchCV(ECMdd(n_medoids="all"), {"n_clusters": [1, 2, 3, 5]}, cv=folds)
    assert search.fit(X).best_params_ == {"n_clusters": 3}


def test_scaling_distances_gives_the_principal_components(monkeypatch):
    scaled, components = objects._scaling(cdist(X, X)), objects._components(X)
    np.testing.assert_allclose(scaled * pdist(X).max(), components, atol=1e-9)
    monkeypatch.setattr(objects, "_MOST_LANDMARKS", 10)
    flat = pdist(X[:, :2])
    np.testing.assert_allclose(pdist(objects._scaling(cdist(*[X[:, :2]] * 2))) * flat.max(), flat)


def test_objects_are_drawn_by_name():
    frame = pd.DataFrame(X, [f"o{row}" for row in range(60)])
    result = gc.ecm(frame, 3)
    first, *others = (
        np.vstack([own.get_offsets() for own in gc.draw_objects(given, result).collections])
        for given in (frame, frame[::-1], pdist(X))
    )
    for points in others:
        np.testing.assert_allclose(points, first, atol=1e-6)
    with pytest.raises(gc.InputError, match="5 rows for 60 objects"):
        gc.draw_objects(X[:5], result)
