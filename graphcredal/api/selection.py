"""Choosing the number of communities for a matrix method."""

from collections.abc import Iterable
from functools import partial
from typing import Any, cast

from graphcredal.api.matrices import matrix_result
from graphcredal.api.methods import MEDOID_METHODS
from graphcredal.api.plan import Call, matrix_settings
from graphcredal.api.steps import convert, wrap
from graphcredal.belief.focal import auto_family
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError, InputTypeError
from graphcredal.methods.medoids.counts import CRITERIA, FIRST_COUNTS, CountSearch, matrix_trial
from graphcredal.methods.medoids.objects import as_objects
from graphcredal.methods.medoids.on_graph import GraphClustering
from graphcredal.methods.medoids.settings import MedoidSettings
from graphcredal.similarity import PRECOMPUTED, Similarity
from graphcredal.support.checks import check_choice, check_whole
from graphcredal.tables.table import Table


class Selection(Table):
    """Each candidate count's criteria, and the choice; a table with one row a candidate.

    Attributes
    ----------
    n_communities : int
        The choice.
    partition : CredalPartition
        The result at that count.
    criterion : str
        What decided.

    Examples
    --------
    >>> from graphcredal import datasets
    >>> select_n_communities(datasets.karate()[0], [2, 3]).partition.n_communities
    2
    """

    def __init__(
        self, records: list[dict[str, Any]], criterion: str, partition: CredalPartition
    ) -> None:
        super().__init__(records)
        self.criterion, self.partition = criterion, partition
        self.n_communities = partition.n_communities

    def __repr__(self) -> str:
        return f"{super().__repr__()}\n{self._verdict()}"

    def _repr_html_(self) -> str:
        return f"{super()._repr_html_()}<p>{self._verdict()}</p>"

    def _verdict(self) -> str:
        return f"Chosen by {self.criterion}: {self.n_communities}"

    def plot(self) -> Any:
        """Draw each criterion against the count, and return the Matplotlib figure.

        Examples
        --------
        >>> from graphcredal import datasets
        >>> select_n_communities(datasets.karate()[0], range(2, 6)).plot().savefig("counts.png")
        """
        from graphcredal.plot.charts import criteria_curves

        return criteria_curves(self, CRITERIA, self.criterion, self.n_communities)


def select_n_communities(
    G: Any,
    candidates: Iterable[int] | None = None,
    *,
    criterion: str | None = None,
    method: str = "ecmdd",
    similarity: Similarity = "signal",
    weight: str | None = "weight",
    n_jobs: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Selection:
    """Run a matrix method at several counts, and choose one.

    Parameters
    ----------
    G : graph, or a dissimilarity matrix with ``similarity="precomputed"``
    candidates : iterable of int, optional
        By default up to 12, and further for as long as the criterion improves.
    criterion : {"description_length", "evidential_modularity", "silhouette", "validity"}, optional
        By default the description length for a graph, and the medoid silhouette for a matrix.
        ``"validity"`` is the paper's N*.
    method : {"ecmdd", "fcmdd", "mecm"}
    similarity, weight, **options
        As for `detect_communities`.
    n_jobs : int, optional
        As for `detect_many`.
    progress : bool, optional
        By default, shown on long runs in a terminal or a notebook.

    Returns
    -------
    Selection

    Examples
    --------
    >>> import networkx as nx
    >>> select_n_communities(nx.ring_of_cliques(5, 6), range(2, 8)).n_communities
    5
    """
    if criterion is not None:
        check_choice("criterion", criterion, CRITERIA)
    if candidates is not None:
        if not isinstance(candidates, Iterable):
            raise InputTypeError(
                f"candidates must list counts, as range(2, 8); got {candidates!r}."
            )
        candidates = [check_whole("A candidate", count, 1) for count in candidates]
    check_choice("method", method, MEDOID_METHODS)
    if criterion in ("validity", "evidential_modularity") and method != "fcmdd":
        # These read the masses, which only compare within one family of focal sets.
        options.setdefault("focal_sets", auto_family(max(candidates or [FIRST_COUNTS])))
        if method == "ecmdd":
            options.setdefault("n_medoids", 1)
    if similarity == PRECOMPUTED:
        if criterion not in (None, "silhouette", "validity"):
            raise InputError(f"{criterion} needs a graph; use silhouette or validity on a matrix.")
        objects, search = as_objects(G), CountSearch(criterion or "silhouette", candidates, n_jobs)
        settings = matrix_settings(method, objects, None, options)
        records, fit = search.run(partial(matrix_trial, objects, settings), len(objects), progress)
        result = matrix_result(fit.with_caveats(*objects.caveats), method, settings, objects)
        return Selection(records, search.criterion, result)
    call = Call.of(
        method=method, similarity=similarity, weight=weight, progress=progress, **options
    )
    graph = convert(G, call)
    plan = call.plan(graph)
    search = CountSearch(criterion or "description_length", candidates, n_jobs)
    records, fit = GraphClustering(graph).select(cast(MedoidSettings, plan.settings), search)
    return Selection(records, search.criterion, wrap(fit, plan, graph))
