"""Similarity indices and methods compared on one graph."""

import textwrap
import time
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from itertools import combinations, product
from statistics import fmean
from typing import Any

from graphcredal.api.methods import MEDOID_METHODS, METHODS
from graphcredal.api.plan import Call, Plan
from graphcredal.api.precomputed import fit_objects, is_precomputed, roster_of, wrap_objects
from graphcredal.api.runs import Truth, run_plans
from graphcredal.api.steps import convert, wrap
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import Caveat, InputError, holding_warnings, warn_of
from graphcredal.graph.prepared import PreparedGraph
from graphcredal.graph.roster import Roster
from graphcredal.graph.sparse_graph import SparseGraph
from graphcredal.methods.medoids.no_evidence import NO_EVIDENCE
from graphcredal.methods.medoids.objects import Objects, as_objects
from graphcredal.methods.medoids.on_graph import MOST_NODES_FOR_A_MATRIX
from graphcredal.metrics import overlapping_nmi
from graphcredal.search.scores import lengths_of_labels, modularity_of_labels, silhouette_of_rows
from graphcredal.similarity import INDICES, PRECOMPUTED, Similarity, index_name, index_options
from graphcredal.support.checks import check_choice, check_options, check_seed
from graphcredal.support.text import in_words, printable
from graphcredal.tables.table import Table, paragraph

_ALIKE = 0.9
#: What decides, in this order, with +1 if lower is better and -1 if higher is; and what it shows.
_CRITERIA = {
    "ONMI": (-1, "is closest to the truth", "are closest to the truth"),
    "description_length": (1, "explains the edges best", "explain the edges best"),
    "silhouette": (-1, "parts the objects best", "part the objects best"),
}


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
        What decided: the column ``"ONMI"`` with a truth, and else ``"description_length"``, or on
        a matrix ``"silhouette"``.
    agreement : float
        The mean ONMI between the results of two indices, under the best row's method.
    verdict : str
        All that in words.

    Examples
    --------
    >>> from graphcredal import datasets
    >>> comparison = compare_similarities(datasets.karate()[0], 2, similarities=["signal"])
    >>> list(comparison.partitions["signal", "ecmdd"].bridges)
    [9]
    """

    def __init__(
        self,
        records: list[dict[str, Any]],
        partitions: dict[tuple[str, str], CredalPartition],
        graph: SparseGraph | None,
        notice: str = "",
    ) -> None:
        super().__init__(records)
        self.partitions, self._graph, self._notice = partitions, graph, notice
        self.criterion = next(name for name in _CRITERIA if name in self.columns)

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
        _, of_one, of_several = _CRITERIA[self.criterion]
        why = of_one if len(dict(self._winners)) == 1 else of_several
        text = f"Verdict: {rows} {why}, by {self.criterion}. {self._notice}".rstrip()
        text += self._ties_notice()
        if len({index for index, _ in self.partitions}) == 1:
            return text
        shares = in_words([f"{a:.2f} with {method}" for method, a in self._agreements.items()])
        matters = "matters little" if min(self._agreements.values()) > _ALIKE else "matters"
        text += f" On a scale to 1 the indices agree at {shares}, so the choice {matters}."
        if any(result.params.get("init") == "edges" for result in self.partitions.values()):
            text += " Rows that share a start from the edges leave their index less to decide."
        return text

    def _ties_notice(self) -> str:
        most: dict[str, int] = {}
        for (index, _), result in self.partitions.items():
            most[index] = max(most.get(index, 0), len(result.details.get(NO_EVIDENCE, ())))
        counts = [f"{count:,} with {index}" for index, count in most.items() if count]
        return f" Only a tie placed some nodes: up to {in_words(counts)}." if counts else ""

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
        sign = _CRITERIA[self.criterion][0]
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
        fit = "modularity" if "modularity" in self.columns else "silhouette"
        scores = _listed(scores) if scores is not None else six or [fit, "imprecise", "seconds"]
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

        if self._graph is None:
            raise InputError('similarity="precomputed" has no graph to draw. Use draw_matrix.')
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
    truth : communities in any form, optional
        As the `labels` of `soften`. A truth adds the paper's six scores, and the ONMI over
        its nodes. If it gives no node two labels, a bridge counts in its most probable community.
    similarities : list of str or callable, optional
        By default every built-in index. With ``"precomputed"``, `G` is a matrix of dissimilarities,
        and the medoid silhouette stands in for the scores that need edges.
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
        Always with the modularity, the description length, the share of bridges (``imprecise``),
        and the seconds taken by the index and the method together. It ends with a verdict.

    Examples
    --------
    >>> from graphcredal import datasets
    >>> G, factions = datasets.karate()
    >>> table = compare_similarities(G, 2, factions, similarities=["signal"], methods=["ecmdd"])
    >>> table.records[0]["RI"]
    1.0
    """
    if similarities is None and "similarity" in options:
        # As the other calls spell it.
        similarities = options.pop("similarity")
    indices = _by_name(list(INDICES) if similarities is None else _listed(similarities))
    methods = [check_choice("method", m, MEDOID_METHODS) for m in dict.fromkeys(_listed(methods))]
    if not indices or not methods:
        raise InputError("A comparison needs at least one similarity and one method.")
    shared = {"weight": weight, "seed": check_seed(options.pop("seed", 0))}
    calls = _calls(n_communities, indices, methods, options, shared)
    if is_precomputed(list(indices.values())):
        return _of_matrix(as_objects(G), list(calls.values()), truth)
    # The caller's own graph comes along if any index needs it.
    graph = convert(G, max(calls.values(), key=lambda call: callable(call.options["similarity"])))
    known = Truth(truth, Roster(graph.whole.nodes, G))
    if truth is not None and n_communities is None:
        n_communities = len(known.groups)
    plans = {key: _plan(call, n_communities, graph) for key, call in calls.items()}
    runs = [(plan, graph) for plan in plans.values()]
    outcomes = run_plans(runs, n_jobs, progress, "comparing indices")
    records, partitions, said = [], {}, set[Caveat]()
    for (name, method), (fit, seconds) in zip(plans, outcomes, strict=True):
        if isinstance(fit, InputError):
            raise fit
        partition = partitions[name, method] = wrap(fit, plans[name, method], graph, said=said)
        record: dict[str, Any] = {"similarity": name, "method": method}
        record |= {"communities": partition.n_communities} if n_communities is None else {}
        record |= known.scores(partition)
        labels, linked = fit.table.most_probable[graph.rows], graph.linked.adjacency
        record["modularity"] = modularity_of_labels(linked, labels)
        record["description_length"] = (
            min(lengths_of_labels(linked, labels)) if len(labels) else 0.0
        )
        record["imprecise"] = len(partition.imprecise) / len(partition.nodes)
        records.append({**record, "seconds": seconds})
    return Comparison(records, partitions, graph.whole, known.notice)


def _of_matrix(objects: Objects, calls: list[Call], truth: Any) -> Comparison:
    """Compare the methods on given dissimilarities."""
    known, records, partitions = Truth(truth, roster_of(objects)), [], {}
    warn_of(objects.caveats)
    for call in calls:
        start, count = time.perf_counter(), call.n_communities or len(known.groups) or None
        fit, settings = fit_objects(objects, replace(call, n_communities=count))
        seconds = time.perf_counter() - start
        # The verdict says what the runs have to say.
        with holding_warnings():
            result = partitions[PRECOMPUTED, call.method] = wrap_objects(fit, settings, objects)
        record: dict[str, Any] = {"similarity": PRECOMPUTED, "method": call.method}
        record |= {"communities": result.n_communities} if count is None else {}
        record |= known.scores(result)
        record["silhouette"] = (
            silhouette_of_rows(objects.matrix, fit.medoids) if len(fit.medoids) > 1 else 0.0
        )
        record["imprecise"] = len(result.imprecise) / len(result.nodes)
        records.append({**record, "seconds": seconds})
    return Comparison(records, partitions, None, known.notice)


def _calls(
    count: int | None,
    indices: dict[str, Similarity],
    methods: list[str],
    options: dict[str, Any],
    shared: dict[str, Any],
) -> dict[tuple[str, str], Call]:
    """Give each pair of an index and a method the options that it takes."""
    by_method = {method: list(METHODS[method].defaults) for method in methods}
    for_methods = set().union(*by_method.values())
    spare = {name: value for name, value in options.items() if name not in for_methods}
    by_index = {name: index_options(index, spare) for name, index in indices.items()}
    check_options(
        options, sorted(for_methods.union(*by_index.values(), ["seed"])), "This comparison"
    )
    calls = {}
    for name, method in product(indices, methods):
        own = {k: v for k, v in options.items() if k in (*by_method[method], *by_index[name])}
        calls[name, method] = Call.of(
            count, method=method, similarity=indices[name], **shared, **own
        )
    return calls


def _plan(call: Call, count: int | None, graph: PreparedGraph) -> Plan:
    """Plan the form that leaves the most to the index, unless the caller chose one."""
    call = replace(call, n_communities=count)
    if call.method != "ecmdd" or call.asked & {"n_medoids", "reach"}:
        return call.plan(graph)
    usual = call.plan(graph).settings.params["n_medoids"]
    if usual == "all" and len(graph.whole) > MOST_NODES_FOR_A_MATRIX:
        return call.but(reach=0).plan(graph)
    return call.but(n_medoids=1).plan(graph)


def _listed(values: Any) -> list[Any]:
    return [values] if isinstance(values, str) or callable(values) else list(values)


def _by_name(similarities: list[Similarity]) -> dict[str, Similarity]:
    named: dict[str, Similarity] = {}
    for place, similarity in enumerate(similarities, start=1):
        name = index_name(similarity)
        named[f"{name} ({place})" if name in named else name] = similarity
    return named
