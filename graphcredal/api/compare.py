"""Similarity indices and methods compared on one graph."""

import textwrap
import time
from collections.abc import Iterable
from functools import cached_property
from itertools import combinations
from statistics import fmean
from typing import Any

from graphcredal.api.selection import cluster_graph
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError
from graphcredal.graph.sparse_graph import SparseGraph
from graphcredal.metrics import description_length, modularity, overlapping_nmi, pair_scores
from graphcredal.metrics.covers import labelled_notice
from graphcredal.metrics.groups import as_groups, membership
from graphcredal.pipeline import GraphMatrix, PreparedGraph, with_nodes
from graphcredal.pipeline.edge_starts import EdgeStarts
from graphcredal.pipeline.matrix import (
    MOST_NODES_FOR_A_MATRIX,
    from_edges,
    graph_options,
    with_defaults,
)
from graphcredal.similarity import INDICES, Similarity, index_name, index_options
from graphcredal.support.arrays import Node
from graphcredal.support.checks import check_options, check_seed
from graphcredal.support.jobs import run_jobs
from graphcredal.support.table import Table, paragraph
from graphcredal.support.text import in_words, printable

_ALIKE = 0.9


class Comparison(Table):
    """Scores of each index with each method; a table with one row for each pair.

    Attributes
    ----------
    records : list of dict
    partitions : dict
        From ``(similarity, method)`` to its result.
    best : str
        The index that suits the graph.
    criterion : str
        What decided: the column ``"ONMI"`` with a truth, and else ``"description_length"``.
    agreement : float
        The mean ONMI between the results of two indices, under the best row's method.
    verdict : str
        All that in words.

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
        notice: str = "",
    ) -> None:
        super().__init__(records)
        self.partitions, self._graph, self._notice = partitions, graph, notice
        self.criterion = "ONMI" if "ONMI" in self.columns else "description_length"

    def __repr__(self) -> str:
        return "\n".join([super().__repr__(), *textwrap.wrap(printable(self.verdict), 100)])

    def _repr_html_(self) -> str:
        return super()._repr_html_() + paragraph(self.verdict)

    @property
    def best(self) -> str:
        """The index of the best row."""
        return self._winners[0][0]

    @cached_property
    def agreement(self) -> float:
        """How alike the indices' results are, from 0 to 1."""
        return self._agreements[self._winners[0][1]]

    @property
    def verdict(self) -> str:
        """Which index suits the graph, why, and how much the choice matters."""
        methods: dict[str, list[str]] = {}
        for method in dict.fromkeys(method for _, method in self._winners):
            indices = in_words([index for index, own in self._winners if own == method])
            methods.setdefault(indices, []).append(method)
        rows = "; and ".join(f"{own}, with {in_words(m, 'or')}," for own, m in methods.items())
        is_one = len(dict(self._winners)) == 1
        why = f"{'is' if is_one else 'are'} closest to the truth"
        if self.criterion != "ONMI":
            why = f"explain{'s' * is_one} the edges best"
        text = f"Verdict: {rows} {why}, by {self.criterion}. {self._notice}".rstrip()
        if len({index for index, _ in self.partitions}) == 1:
            return text
        shares = in_words([f"{a:.2f} with {method}" for method, a in self._agreements.items()])
        matters = "matters little" if min(self._agreements.values()) > _ALIKE else "matters"
        text += f" On a scale to 1 the indices agree at {shares}, so the choice {matters}."
        if any(result.params.get("init") == "edges" for result in self.partitions.values()):
            text += " Rows that share a start from the edges leave their index less to decide."
        return text

    @cached_property
    def _agreements(self) -> dict[str, float]:
        by_method: dict[str, list[CredalPartition]] = {}
        for (_, method), result in self.partitions.items():
            by_method.setdefault(method, []).append(result)
        return {
            method: fmean([overlapping_nmi(*pair) for pair in combinations(results, 2)] or [1])
            for method, results in by_method.items()
        }

    @cached_property
    def _winners(self) -> list[tuple[str, str]]:
        """The rows that tie for the best, the defaults first."""
        sign = -1 if self.criterion == "ONMI" else 1
        losses = {(r["similarity"], r["method"]): round(sign * r[self.criterion], 6) for r in self}
        tied = [key for key, loss in losses.items() if loss == min(losses.values())]
        return sorted(tied, key=lambda key: (key[1] != "ecmdd", key[0] != "signal"))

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
    progress: bool | None = None,
    **options: Any,
) -> Comparison:
    """Run each method on each similarity index, and score the results.

    Parameters
    ----------
    G : graph
    n_communities : int, optional
        By default the number of true communities, or without a truth each row's own choice.
    truth : dict from node to label, list of sets, or str, optional
        A string names a node attribute. A truth adds the paper's six scores, and the ONMI over
        its nodes. If it gives no node two labels, a bridge counts in its most probable community.
    similarities : list of str or callable, optional
        By default every built-in index.
    methods : list of {"ecmdd", "fcmdd", "mecm"}
    weight : str or None
    n_jobs : int, optional
        As for `detect_many`.
    progress : bool, optional
        By default, shown on long runs in a terminal or a notebook.
    **options
        Each goes to the methods and indices that take it. With none, each index gets its own
        k-medoids start and one medoid a community, as in the paper. ``n_medoids="all"`` gives the
        default of `detect_communities`, whose one start from the edges leaves an index less to
        decide. Above 10,000 nodes, where no matrix is made, all indices start from the edges.

    Returns
    -------
    Comparison
        Always with the modularity, the description length, the share of imprecise nodes, and the
        seconds taken by the index and the method together. It ends with a verdict.

    Examples
    --------
    >>> from graphcredal import datasets
    >>> G, factions = datasets.karate()
    >>> table = compare_similarities(G, 2, factions, similarities=["signal"], methods=["ecmdd"])
    >>> table.records[0]["RI"]
    1.0
    """
    indices = _by_name(list(INDICES) if similarities is None else _listed(similarities))
    by_method = {method: graph_options(method) for method in _listed(methods)}
    if not indices or not by_method:
        raise InputError("A comparison needs at least one similarity and one method.")
    for_methods = {name for names in by_method.values() for name in names}
    spare = {name: value for name, value in options.items() if name not in for_methods}
    by_index = {name: index_options(index, spare) for name, index in indices.items()}
    check_options(options, sorted(for_methods.union(*by_index.values())), "This comparison")

    if "seed" in options:
        options["seed"] = check_seed(options["seed"])
    prepared = PreparedGraph.of(G, weight, indices.values())
    groups, scorable, notice = None, False, ""
    if truth is not None:
        groups = [group for group in as_groups(truth, G) if group]
        scorable = (membership(groups, prepared.graph.nodes).sum(axis=1) == 1).any()
        if (labelled := len(set().union(*groups))) < len(prepared.graph):
            notice = labelled_notice(labelled, len(prepared.graph))
        n_communities = len(groups) if n_communities is None else n_communities
    count = None if n_communities is None else prepared.check_count(n_communities)

    runs = {
        method: _own_start(_only(options, names), method, prepared)
        for method, names in by_method.items()
    }
    starts = EdgeStarts(prepared)
    for own in filter(from_edges, runs.values() if count else []):
        # Searched once, here, for every worker.
        starts.start(count or 1, own)
    tasks = [
        (prepared, index, _only(options, by_index[name]), starts, runs, count)
        for name, index in indices.items()
    ]
    outcomes = run_jobs(_run_index, tasks, n_jobs, progress, "comparing indices")
    records, partitions = [], {}
    for name, results in zip(indices, outcomes, strict=True):
        for method, result, seconds in results:
            partition = partitions[name, method] = with_nodes(result, prepared.graph.nodes)
            record: dict[str, Any] = {"similarity": name, "method": method}
            record |= {"communities": partition.n_communities} if count is None else {}
            record |= pair_scores(partition, groups) if scorable else {}
            record |= {"ONMI": _closeness(partition, groups)} if groups else {}
            record["modularity"] = modularity(prepared.graph, partition)
            record["description_length"] = description_length(prepared.graph, partition)
            record["imprecise"] = len(partition.imprecise) / len(partition.nodes)
            records.append({**record, "seconds": seconds})
    return Comparison(records, partitions, prepared.graph, notice)


def _own_start(options: dict[str, Any], method: str, prepared: PreparedGraph) -> dict[str, Any]:
    """Fill in the options that leave the most to the index."""
    if method == "ecmdd" and options.keys() <= {"seed"} and prepared.source is None:
        is_small = len(prepared.graph) <= MOST_NODES_FOR_A_MATRIX
        options = options | ({"n_medoids": 1} if is_small else {"reach": 0})
    return with_defaults(options, method, prepared)


def _closeness(partition: CredalPartition, truth: list[set[Node]]) -> float:
    """Give the ONMI on the truth's nodes. One that has no bridges cannot mark a bridge down."""
    labelled = set().union(*truth)
    is_flat = sum(map(len, truth)) == len(labelled)
    found = (
        partition.hard_partition()[: partition.n_communities] if is_flat else partition.communities
    )
    return overlapping_nmi(found, truth, labelled)


def _run_index(
    prepared: PreparedGraph,
    similarity: Similarity,
    options: dict[str, Any],
    starts: EdgeStarts,
    runs: dict[str, dict[str, Any]],
    count: int | None,
) -> list[tuple[str, CredalPartition, float]]:
    matrix, results = GraphMatrix(prepared, similarity, options, starts), []
    seconds: dict[int, float] = {}
    for method, own in runs.items():
        start = time.perf_counter()
        shared = seconds.setdefault(id(matrix.source(own)[0]), time.perf_counter() - start)
        start = time.perf_counter()
        partition = cluster_graph(matrix, method, count, own)
        results.append((method, partition, shared + time.perf_counter() - start))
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
