"""Choosing the number of communities for a matrix method."""

import math
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np

from graphcredal.belief.focal import auto_family
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError, InputTypeError
from graphcredal.methods.medoids.objects import Objects, as_objects
from graphcredal.metrics import validity
from graphcredal.pipeline import (
    MATRIX_METHODS,
    GraphMatrix,
    PreparedGraph,
    method_options,
    split_options,
    with_nodes,
)
from graphcredal.pipeline.matrix import warn_if_like_chance, with_defaults
from graphcredal.search.description import MARGIN, warn_if_weak
from graphcredal.similarity import Similarity
from graphcredal.support.checks import (
    check_choice,
    check_count,
    check_options,
    check_seed,
    check_whole,
)
from graphcredal.support.jobs import run_jobs
from graphcredal.support.table import Table

#: Each criterion, with +1 if lower is better and -1 if higher is.
CRITERIA = {"description_length": 1, "evidential_modularity": -1, "silhouette": -1, "validity": 1}
_FIRST_COUNTS = 12

_Trial = tuple[dict[str, Any], CredalPartition]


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
    if "seed" in options:
        options["seed"] = check_seed(options["seed"])
    if candidates is not None:
        if not isinstance(candidates, Iterable):
            raise InputTypeError(
                f"candidates must list counts, as range(2, 8); got {candidates!r}."
            )
        candidates = [check_whole("A candidate", count, 1) for count in candidates]
    if criterion in ("validity", "evidential_modularity") and method != "fcmdd":
        # These read the masses, which only compare within one family of focal sets.
        options.setdefault("focal_sets", auto_family(max(candidates or [_FIRST_COUNTS])))
    if similarity == "precomputed":
        check_options(options, method_options(method), method)
        if criterion not in (None, "silhouette", "validity"):
            raise InputError(f"{criterion} needs a graph; use silhouette or validity on a matrix.")
        objects = as_objects(G)
        trial = partial(_matrix_trial, objects, method, options)
        return _select(trial, candidates, len(objects), criterion or "silhouette", n_jobs, progress)
    for_method, for_index = split_options(options, method, similarity)
    prepared = PreparedGraph.of(G, weight, [similarity])
    for_method = with_defaults(for_method, method, prepared)
    matrix = GraphMatrix(prepared, similarity, for_index)
    return select_on_graph(matrix, method, for_method, candidates, criterion, n_jobs, progress)


def cluster_graph(
    matrix: GraphMatrix, method: str, count: int | None, options: dict[str, Any]
) -> CredalPartition:
    """Run a matrix method at a count, or else at the best one."""
    if count is None:
        return select_on_graph(matrix, method, options).partition
    partition = matrix.cluster(method, count, options)
    warn_if_like_chance(matrix.prepared.graph, partition)
    return partition


def select_on_graph(
    matrix: GraphMatrix,
    method: str,
    options: dict[str, Any],
    candidates: Iterable[int] | None = None,
    criterion: str | None = None,
    n_jobs: int | None = 1,
    progress: bool | None = None,
) -> Selection:
    """Choose the count under one index."""
    # Computed here, and not by each worker.
    size = len(matrix.source(options)[0])
    trial = partial(_graph_trial, matrix, method, options)
    chosen = _select(trial, candidates, size, criterion or "description_length", n_jobs, progress)
    chosen.partition = with_nodes(chosen.partition, matrix.prepared.graph.nodes)
    if candidates is None:
        lengths = {record["n_communities"]: record["description_length"] for record in chosen}
        warn_if_weak(lengths[chosen.n_communities], chosen.n_communities)
    warn_if_like_chance(matrix.prepared.graph, chosen.partition)
    return chosen


def _graph_trial(matrix: GraphMatrix, method: str, options: dict[str, Any], count: int) -> _Trial:
    partition, graph = matrix.cluster(method, count, options), matrix.prepared.graph
    medoids = np.array(matrix.rows_of(partition.medoids))
    return {
        "description_length": validity.description_length(graph, partition),
        "evidential_modularity": validity.evidential_modularity(graph, partition),
        "silhouette": validity.silhouette_of_rows(matrix.source(options)[0], medoids),
        "validity": validity.validity_index(partition),
        "modularity": validity.modularity(graph, partition),
    }, partition


def _matrix_trial(objects: Objects, method: str, options: dict[str, Any], count: int) -> _Trial:
    partition = MATRIX_METHODS[method](objects, count, **options)
    medoids = np.array([objects.names.index(medoid) for medoid in partition.medoids])
    return {
        "silhouette": validity.silhouette_of_rows(objects.matrix, medoids),
        "validity": validity.validity_index(partition),
    }, partition


def _select(
    trial: Callable[[int], _Trial],
    candidates: Iterable[int] | None,
    size: int,
    criterion: str,
    n_jobs: int | None,
    progress: bool | None,
) -> Selection:
    # The silhouette tends to one as every object becomes a medoid.
    most = (
        max(size // 2, 1)
        if criterion == "description_length"
        else max(math.isqrt(size), min(size, 2))
    )
    counts = list(range(1, min(_FIRST_COUNTS, most) + 1) if candidates is None else candidates)
    counts = sorted({check_count("A candidate", count, size, "nodes to group") for count in counts})
    if not counts:
        raise InputError("There is no candidate count to try.")
    records: dict[int, dict[str, Any]] = {}
    partitions: dict[int, CredalPartition] = {}
    while counts:
        trials = run_jobs(trial, [(count,) for count in counts], n_jobs, progress, "trying counts")
        for count, (criteria, partition) in zip(counts, trials, strict=True):
            records[count], partitions[count] = {"n_communities": count, **criteria}, partition
        best = min(sorted(partitions), key=lambda count: _loss(records[count], criterion))
        partitions = {best: partitions[best]}
        counts = _next_counts(sorted(records), best, most) if candidates is None else []
    return Selection([records[count] for count in sorted(records)], criterion, partitions[best])


def _loss(record: dict[str, Any], criterion: str) -> float:
    loss = CRITERIA[criterion] * record[criterion]
    if criterion == "description_length":
        # As in the block model: no split needs a margin, and a split must group something.
        if record["n_communities"] == 1:
            loss += MARGIN
        elif record["modularity"] <= 1e-9:
            loss = math.inf
    return math.inf if math.isnan(loss) else round(loss, 9)


def _next_counts(tried: list[int], best: int, most: int) -> list[int]:
    """Go on upwards while the best count is among the largest, then close in on it."""
    place = tried.index(best)
    if place >= len(tried) - 2 and tried[-1] < most:
        return [min(math.ceil(tried[-1] * 1.4), most)]
    around = tried[max(place - 1, 0) : place + 2]
    return sorted({(best + other) // 2 for other in around} - set(tried))
