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
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError
from graphcredal.methods.medoids.all_prototypes import settled
from graphcredal.methods.medoids.classes import class_costs, class_spreads
from graphcredal.methods.medoids.ecmdd import EvidentialModel, blended_cost
from graphcredal.methods.medoids.members import Members
from graphcredal.methods.medoids.objects import Objects, as_objects
from graphcredal.methods.medoids.starts import first_clusters
from graphcredal.support.arrays import Floats, Ints, first_minimum, incidence, normalised, one_hot
from graphcredal.support.version import VERSION
from graphcredal.tables.matrices import row_names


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
    alpha, beta, delta, eta, gamma, init, search, focal_sets, max_iter, n_medoids
        As for `ecmdd`. On ordinary tables the paper's masses are flat, and ``n_medoids="all"``
        gives sharp ones.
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

    # Older pickles have neither.
    n_medoids: int | str = 1
    _weights: Floats | None = None

    def __init__(
        self,
        n_clusters: int = 3,
        *,
        metric: Any = "euclidean",
        alpha: float = 0.2,
        beta: float | None = None,
        delta: float | None = None,
        eta: float = 1.0,
        gamma: float | None = None,
        init: Any = "pam",
        search: str = "alternate",
        focal_sets: Any = "auto",
        max_iter: int = 100,
        random_state: Any = 0,
        n_medoids: int | str = 1,
    ) -> None:
        self.n_clusters, self.metric, self.random_state = n_clusters, metric, random_state
        self.alpha, self.beta, self.delta, self.eta, self.gamma = alpha, beta, delta, eta, gamma
        self.init, self.search, self.focal_sets, self.max_iter = init, search, focal_sets, max_iter
        self.n_medoids = n_medoids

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

        self._family = [tuple(sorted(members)) for members in result.focal_sets]
        if self.n_medoids == "all":
            self._keep_members(objects)
        else:
            self._keep_medoids(objects)
        self.__dict__.pop("cluster_centers_", None)
        if self.metric != "precomputed":
            self._prototypes = X[self._prototype_rows]
            self.cluster_centers_ = X[self.medoid_indices_]
        return self

    def predict(self, X: Any) -> Ints:
        """Give each row's most probable cluster, or -1 for an outlier."""
        return self._labels(self._masses(X))

    def predict_proba(self, X: Any) -> Floats:
        """Give each row's pignistic probability of each cluster."""
        return self._pignistic(self._masses(X))

    def predict_partition(self, X: Any) -> CredalPartition:
        """Give the masses of new rows on the fitted clusters.

        A data frame's index names the rows. A cluster's medoid is its likeliest new member, or None
        if it has none.

        Examples
        --------
        >>> ECMdd(2).fit([[0], [1], [2], [6], [10], [11], [12]]).predict_partition([[6]]).bridges
        {0: frozenset({0, 1})}
        """
        masses = self._masses(X)
        names, chances = row_names(X, len(masses)), self._pignistic(masses)
        is_member = self._labels(masses)[:, None] == np.arange(chances.shape[1])
        medoids = [
            names[first_minimum(-own * is_own)] if is_own.any() else None
            for own, is_own in zip(chances.T, is_member.T, strict=True)
        ]
        record: Any = {"params": self.partition_.params, "details": {"version": VERSION}}
        return CredalPartition(names, self._family, masses, medoids, method="ecmdd", **record)

    def score(self, X: Any, y: Any = None) -> float:
        """Give the rows' mean medoid silhouette, from 0 to 1; `y` is ignored.

        That is 1 - a / b, for the dissimilarities to the nearest cluster and to the next. It judges
        the clusters, so it can choose their number, but not the options that only shape masses.
        """
        costs = self._costs(X)[1 : len(self.medoid_indices_) + 1]
        if len(costs) < 2:
            return 0.0
        first, second = np.partition(costs, 1, axis=0)[:2]
        ratios = np.divide(first, second, out=np.ones_like(first), where=second > 0)
        return float(1 - np.mean(np.sqrt(ratios) if self._has_all_members else ratios))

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

    @property
    def _has_all_members(self) -> bool:
        return self.partition_.params.get("n_medoids") == "all"

    def _keep_medoids(self, objects: Objects) -> None:
        """Keep the clusters' weighted medoids, and after them those of the imprecise classes."""
        result = self.partition_
        prototypes = result.details.get("prototypes") or [[(row, 1)] for row in result.medoids]
        rows, weights = np.array([pair for own in prototypes for pair in own]).T
        clusters = np.repeat(np.arange(len(prototypes)), list(map(len, prototypes)))
        self._weights = one_hot(clusters, len(prototypes)).T.toarray() * weights
        to_cluster = self._weights @ objects.matrix[rows.astype(int)]
        model = EvidentialModel(objects, result.params["beta"], eta=self.eta)
        batches = imprecise_batches(self._family, len(objects))
        class_medoids = [model.class_medoids(to_cluster[members]) for _, members in batches]
        self._prototype_rows = np.concatenate([rows.astype(int), *class_medoids])

    def _keep_members(self, objects: Objects) -> None:
        """Keep the clusters' members, which the masses alone do not tell, and their spread."""
        params, count = self.partition_.params, self.partition_.n_communities
        start = first_clusters(objects, count, params["init"], params["seed"])
        members = settled(Members(objects, start), params["max_iter"])[0]
        weights = normalised(one_hot(members.start.labels, count).T.tocsr())
        self._weights, self._prototype_rows = weights.toarray(), np.arange(len(objects))
        self._spreads = (objects.squared_sums(weights) * self._weights).sum(axis=1) / 2
        self._gaps = members.gaps

    def _costs(self, X: Any) -> Floats:
        """Give focal sets × rows."""
        check_is_fitted(self)
        X = self._validated(X, reset=False)
        if self.metric == "precomputed":
            to_prototype = self._dissimilarities(X, X)[:, self._prototype_rows].T
        else:
            to_prototype = self._dissimilarities(X, self._prototypes).T
        params, count = self.partition_.params, len(self.medoid_indices_)
        weights = np.eye(count) if self._weights is None else self._weights
        if self._has_all_members:
            to_cluster = np.maximum(weights @ to_prototype**2 - self._spreads[:, None], 0)
            means = normalised(incidence(self._family, count))
            costs = class_costs(
                means, to_cluster, class_spreads(means, self._gaps), params["gamma"]
            )
        else:
            own, of_classes = np.split(to_prototype, [weights.shape[1]])
            to_cluster = weights @ own
            costs = np.vstack([np.zeros(len(X)), to_cluster, of_classes])
            for places, members in imprecise_batches(self._family, len(X)):
                costs[places] = blended_cost(costs[places], to_cluster[members], params["gamma"])
        costs[0] = params["delta"] ** 2
        return costs

    def _masses(self, X: Any) -> Floats:
        costs, params = self._costs(X), self.partition_.params
        return update_masses(costs, self._family, params["alpha"], params["beta"])[0].T

    def _labels(self, masses: Floats) -> Ints:
        return np.where(first_minimum(-masses) == 0, -1, first_minimum(-self._pignistic(masses)))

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
