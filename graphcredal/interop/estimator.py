"""ECMdd as a scikit-learn estimator."""

from numbers import Integral
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.metrics import pairwise_distances
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_is_fitted, check_non_negative, validate_data

from graphcredal.api.matrices import ecmdd
from graphcredal.belief.focal import imprecise_batches
from graphcredal.belief.masses import update_masses
from graphcredal.errors import InputError
from graphcredal.methods.medoids.ecmdd import EvidentialModel, blended_cost
from graphcredal.methods.medoids.objects import as_objects
from graphcredal.support.arrays import Floats, Ints, first_minimum, incidence


class ECMdd(ClusterMixin, BaseEstimator):
    """Evidential c-medoids, for pipelines and searches. Needs the ``sklearn`` extra.

    It passes scikit-learn's ``check_estimator``. With ``metric="precomputed"``,
    ``check_clustering`` is an expected failure, since it passes features whatever the metric.

    Parameters
    ----------
    n_clusters : int
    metric : str or callable
        ``"precomputed"``, or any metric of `sklearn.metrics.pairwise_distances`. If precomputed,
        `predict` takes the dissimilarities of new objects to all the fitted ones.
    alpha, beta, delta, eta, gamma, init, search, focal_sets, max_iter
        As for `ecmdd`.
    random_state : int, RandomState or None
        For the farthest and random starts. None follows NumPy's global seed.

    Attributes
    ----------
    partition_ : CredalPartition
    labels_ : ndarray
        The most probable cluster; -1 for an outlier.
    medoid_indices_ : ndarray
    cluster_centers_ : ndarray
        The medoids' features, unless the metric is precomputed.
    n_iter_ : int

    Examples
    --------
    >>> model = ECMdd(2).fit([[0], [1], [2], [10], [11], [12]])
    >>> model.predict([[3], [9]]), model.predict_proba([[6]])
    (array([0, 1]), array([[0.5, 0.5]]))
    """

    def __init__(
        self,
        n_clusters: int = 3,
        *,
        metric: Any = "euclidean",
        alpha: float = 0.2,
        beta: float = 2.0,
        delta: float | None = None,
        eta: float = 1.0,
        gamma: float = 1.0,
        init: Any = "pam",
        search: str = "alternate",
        focal_sets: Any = "auto",
        max_iter: int = 100,
        random_state: Any = 0,
    ) -> None:
        self.n_clusters, self.metric, self.random_state = n_clusters, metric, random_state
        self.alpha, self.beta, self.delta, self.eta, self.gamma = alpha, beta, delta, eta, gamma
        self.init, self.search, self.focal_sets, self.max_iter = init, search, focal_sets, max_iter

    def fit(self, X: Any, y: Any = None) -> "ECMdd":
        """Cluster the rows of `X`; `y` is ignored."""
        X = self._validated(X, reset=True)
        if isinstance(self.n_clusters, Integral) and len(X) < self.n_clusters:
            raise InputError(f"n_samples={len(X)} is fewer than n_clusters={self.n_clusters}.")
        self._metric_params = _fitted_metric(self.metric, X)
        objects = as_objects(self._dissimilarities(X, X))
        options = self.get_params()
        del options["metric"], options["random_state"]
        self.partition_ = result = ecmdd(objects, seed=self._seed(), **options)
        self.labels_, self.n_iter_ = result.label_array(), result.n_iter
        self.medoid_indices_ = np.array(result.medoids)

        model = EvidentialModel(objects, self.beta, eta=self.eta)
        self._family = [tuple(sorted(members)) for members in result.focal_sets]
        to_cluster = objects.matrix[self.medoid_indices_]
        batches = imprecise_batches(self._family, len(X))
        class_medoids = [model.class_medoids(to_cluster[members]) for _, members in batches]
        self._prototype_rows = np.concatenate([self.medoid_indices_, *class_medoids])
        self.__dict__.pop("cluster_centers_", None)
        if self.metric != "precomputed":
            self._prototypes = X[self._prototype_rows]
            self.cluster_centers_ = X[self.medoid_indices_]
        return self

    def predict(self, X: Any) -> Ints:
        """Give each row's most probable cluster, or -1 for an outlier."""
        masses = self._masses(X)
        return np.where(first_minimum(-masses) == 0, -1, first_minimum(-self._pignistic(masses)))

    def predict_proba(self, X: Any) -> Floats:
        """Give each row's pignistic probability of each cluster."""
        return self._pignistic(self._masses(X))

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = tags.input_tags.positive_only = self.metric == "precomputed"
        tags.input_tags.allow_nan = self.metric == "nan_euclidean"
        return tags

    def _seed(self) -> int:
        if isinstance(self.random_state, Integral):
            return int(self.random_state)
        return int(check_random_state(self.random_state).randint(1 << 31, dtype=np.int64))

    def _validated(self, X: Any, *, reset: bool) -> Floats:
        finite = "allow-nan" if self.metric == "nan_euclidean" else True
        return validate_data(self, X, dtype=float, reset=reset, ensure_all_finite=finite)

    def _dissimilarities(self, X: Floats, others: Floats) -> Floats:
        if self.metric == "precomputed":
            check_non_negative(X, "ECMdd")
            return X
        if self.metric == "euclidean":
            # scikit-learn's shortcut leaves equal rows a little apart.
            return cdist(X, others)
        distances = pairwise_distances(X, others, metric=self.metric, **self._metric_params)
        if self.metric == "nan_euclidean" and np.isnan(distances).any():
            row = np.argwhere(np.isnan(distances))[0, 0]
            raise InputError(f"Row {row} shares no known feature with another row. Impute it.")
        return distances

    def _masses(self, X: Any) -> Floats:
        check_is_fitted(self)
        X = self._validated(X, reset=False)
        if self.metric == "precomputed":
            to_prototype = self._dissimilarities(X, X)[:, self._prototype_rows].T
        else:
            to_prototype = self._dissimilarities(X, self._prototypes).T
        params = self.partition_.params
        costs = np.vstack([np.full(len(X), params["delta"] ** 2), to_prototype])
        for places, members in imprecise_batches(self._family, len(X)):
            costs[places] = blended_cost(costs[places], to_prototype[members], params["gamma"])
        return update_masses(costs, self._family, params["alpha"], params["beta"])[0].T

    def _pignistic(self, masses: Floats) -> Floats:
        members = incidence(self._family[1:], len(self.medoid_indices_)).toarray()
        shares = masses[:, 1:] @ (members / members.sum(axis=1, keepdims=True))
        return shares / np.maximum(shares.sum(axis=1, keepdims=True), 1e-300)


def _fitted_metric(metric: Any, X: Floats) -> dict[str, Floats]:
    """Fix what a metric would otherwise estimate anew from each batch of rows."""
    if metric == "seuclidean":
        return {"V": X.var(axis=0, ddof=1)}
    if metric == "mahalanobis":
        return {"VI": np.linalg.pinv(np.atleast_2d(np.cov(X.T)))}
    return {}
