"""Similarity indices and methods compared on one graph."""

import time
from collections.abc import Iterable
from typing import Any

from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError
from graphcredal.inputs import SparseGraph, check_options
from graphcredal.metrics import modularity, overlapping_nmi, pair_scores
from graphcredal.metrics.groups import as_groups, membership
from graphcredal.pipeline import GraphMatrix, PreparedGraph, method_options, with_nodes
from graphcredal.selection import select_on_graph
from graphcredal.similarity import INDICES, Similarity, index_name, index_options
from graphcredal.support.jobs import run_jobs
from graphcredal.support.table import Table


class Comparison(Table):
    """Scores of each index with each method; a table with one row for each pair.

    Attributes
    ----------
    records : list of dict
    partitions : dict
        From ``(similarity, method)`` to its result.

    Examples
    --------
    >>> from graphcredal import datasets
    >>> comparison = compare_similarities(datasets.karate()[0], 2, similarities=["signal"])
    >>> list(comparison.partitions["signal", "ecmdd"].imprecise)
    [9]
    """

    def __init__(
        self,
        records: list[dict[str, Any]],
        partitions: dict[tuple[str, str], CredalPartition],
        graph: SparseGraph,
    ) -> None:
        super().__init__(records)
        self.partitions, self._graph = partitions, graph

    def plot(self, scores: Iterable[str] | None = None) -> Any:
        """Draw bars, and return the Matplotlib figure.

        Parameters
        ----------
        scores : list of str, optional
            The columns to draw; by default the paper's six, or without a truth the others.

        Examples
        --------
        >>> from graphcredal import datasets
        >>> compare_similarities(datasets.karate()[0], 2).plot().savefig("bars.png")
        """
        from graphcredal.plot.charts import score_bars

        six: list[str] = [
            name for name in ("P", "R", "RI", "EP", "ER", "ERI") if name in self.columns
        ]
        scores = (
            _listed(scores) if scores is not None else six or ["modularity", "imprecise", "seconds"]
        )
        check_options(scores, self.columns[2:], "This comparison's plot")
        return score_bars(self.records, "similarity", "method", scores)

    def plot_networks(self) -> Any:
        """Draw every result on one layout, and return the Matplotlib figure.

        Examples
        --------
        >>> from graphcredal import datasets
        >>> G, _ = datasets.karate()
        >>> compare_similarities(G, 2, similarities=["pan"]).plot_networks().savefig("nets.png")
        """
        from graphcredal.plot.panels import network_panels

        panels = {
            f"{index}, {method}": result for (index, method), result in self.partitions.items()
        }
        best = max(self.records, key=lambda record: record["modularity"])
        return network_panels(
            self._graph, panels, self.partitions[best["similarity"], best["method"]]
        )


def compare_similarities(
    G: Any,
    n_communities: int | None = None,
    truth: Any = None,
    *,
    similarities: Iterable[Similarity] | None = None,
    methods: Iterable[str] = ("fcmdd", "ecmdd"),
    weight: str | None = "weight",
    n_jobs: int | None = None,
    **options: Any,
) -> Comparison:
    """Run each method on each similarity index, and score the results.

    Parameters
    ----------
    G : graph
    n_communities : int, optional
        By default the number of true communities, or without a truth each row's own choice.
    truth : dict from node to label, list of sets, or str, optional
        A string names a node attribute. A truth adds the paper's six scores, and ONMI.
    similarities : list of str or callable, optional
        By default every built-in index. Each matrix is computed once.
    methods : list of {"ecmdd", "fcmdd", "mecm"}
    weight : str or None
    n_jobs : int, optional
        As for `detect_many`.
    **options
        Each goes to the methods and indices that take it.

    Returns
    -------
    Comparison
        Always with the modularity, the share of imprecise nodes, and the seconds taken by the
        index and the method together.

    Examples
    --------
    >>> from graphcredal import datasets
    >>> G, factions = datasets.karate()
    >>> table = compare_similarities(G, 2, factions, similarities=["signal"], methods=["ecmdd"])
    >>> table.records[0]["RI"]
    1.0
    """
    indices = _by_name(list(INDICES) if similarities is None else _listed(similarities))
    by_method = {method: method_options(method) for method in _listed(methods)}
    if not indices or not by_method:
        raise InputError("A comparison needs at least one similarity and one method.")
    for_methods = {name for names in by_method.values() for name in names}
    spare = {name: value for name, value in options.items() if name not in for_methods}
    by_index = {name: index_options(index, spare) for name, index in indices.items()}
    check_options(options, sorted(for_methods.union(*by_index.values())), "This comparison")

    prepared = PreparedGraph.of(G, weight, indices.values())
    groups, scorable = None, False
    if truth is not None:
        groups = [group for group in as_groups(truth, G) if group]
        scorable = (membership(groups, prepared.graph.nodes).sum(axis=1) == 1).any()
        n_communities = len(groups) if n_communities is None else n_communities
    count = None if n_communities is None else prepared.check_count(n_communities)

    runs = {method: _only(options, names) for method, names in by_method.items()}
    tasks = [
        (prepared, index, _only(options, by_index[name]), runs, count)
        for name, index in indices.items()
    ]
    records, partitions = [], {}
    for name, results in zip(indices, run_jobs(_run_index, tasks, n_jobs), strict=True):
        for method, result, seconds in results:
            partition = partitions[name, method] = with_nodes(result, prepared.graph.nodes)
            record: dict[str, Any] = {"similarity": name, "method": method}
            record |= {"communities": partition.n_communities} if count is None else {}
            record |= pair_scores(partition, groups) if scorable else {}
            record |= {"ONMI": overlapping_nmi(partition, groups)} if groups else {}
            record["modularity"] = modularity(prepared.graph, partition)
            record["imprecise"] = len(partition.imprecise) / len(partition.nodes)
            records.append({**record, "seconds": seconds})
    return Comparison(records, partitions, prepared.graph)


def _run_index(
    prepared: PreparedGraph,
    similarity: Similarity,
    options: dict[str, Any],
    runs: dict[str, dict[str, Any]],
    count: int | None,
) -> list[tuple[str, CredalPartition, float]]:
    start = time.perf_counter()
    matrix = GraphMatrix.of(prepared, similarity, options)
    matrix_seconds, results = time.perf_counter() - start, []
    for method, own in runs.items():
        start = time.perf_counter()
        if count is None:
            partition = select_on_graph(matrix, method, own).partition
        else:
            partition = matrix.cluster(method, count, own)
        results.append((method, partition, matrix_seconds + time.perf_counter() - start))
    return results


def _listed(values: Any) -> list[Any]:
    return [values] if isinstance(values, str) or callable(values) else list(values)


def _only(options: dict[str, Any], names: list[str]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if name in names}


def _by_name(similarities: list[Similarity]) -> dict[str, Similarity]:
    named: dict[str, Similarity] = {}
    for place, similarity in enumerate(similarities, start=1):
        name = index_name(similarity)
        named[f"{name} ({place})" if name in named else name] = similarity
    return named
