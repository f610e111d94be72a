"""Every combination of some options' values, run on one graph and scored."""

import textwrap
import time
from collections.abc import Hashable, Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from graphcredal.api.matrices import matrix_result
from graphcredal.api.options import SOURCES
from graphcredal.api.plan import Call, Plan, matrix_settings
from graphcredal.api.precomputed import is_precomputed, roster_of
from graphcredal.api.runs import Truth, run_plans
from graphcredal.api.steps import convert, wrap
from graphcredal.belief.kinds import counted_rows
from graphcredal.belief.partition import CredalPartition, as_fit
from graphcredal.errors import Caveat, InputError, holding_warnings, warn, warn_of
from graphcredal.graph.prepared import PreparedGraph
from graphcredal.graph.roster import Roster
from graphcredal.methods.medoids.no_evidence import NO_EVIDENCE
from graphcredal.methods.medoids.objects import Objects, as_objects
from graphcredal.metrics import validity_index
from graphcredal.search.scores import modularity_of_labels
from graphcredal.similarity import index_name
from graphcredal.support.checks import check_choice, check_count, check_seed
from graphcredal.support.jobs import run_jobs
from graphcredal.support.text import printable
from graphcredal.tables.table import Table, paragraph


class Sweep(Table):
    """The scores of each combination of some options' values; a table with a row for each.

    Attributes
    ----------
    records : list of dict
    options : list of str
        The options that vary, which are the first columns.
    partitions : dict
        From a row's values of those options to its result: a tuple, or for one option its value.

    Examples
    --------
    >>> from graphcredal import datasets
    >>> table = sweep(datasets.karate()[0], 2, similarity=["pan", "signal"])
    >>> list(table.partitions["signal"].bridges)
    [9]
    """

    def __init__(
        self,
        records: list[dict[str, Any]],
        options: list[str],
        partitions: dict[Any, CredalPartition],
        notice: str = "",
    ) -> None:
        columns = dict.fromkeys(name for record in records for name in record)
        super().__init__(records, sorted(columns, key=lambda name: name == "refused"))
        self.records = [dict.fromkeys(self.columns) | record for record in records]
        self.options, self.partitions, self._notice = options, partitions, notice

    def __repr__(self) -> str:
        return "\n".join([super().__repr__(), *textwrap.wrap(printable(self._notice), 100)])

    def _repr_html_(self) -> str:
        return super()._repr_html_() + (paragraph(self._notice) if self._notice else "")

    def _row(self, record: dict[str, Any]) -> list[Any]:
        row = super()._row(record)
        # An option's value is a label: rounded, 1e-5 and 1e-6 would look the same.
        labels = [f"{own:.12g}" if isinstance(own, float) else own for own in row]
        return labels[: len(self.options)] + row[len(self.options) :]

    def plot(self, score: str | None = None) -> Any:
        """Draw a score and the bridges along an option, and one against the other.

        The option is the first that has numbers as values. The others each give a line.

        Parameters
        ----------
        score : str, optional
            A column; by default the evidential precision ``"EP"``, or without a truth ``"N*"``.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> from graphcredal import datasets
        >>> G, factions = datasets.karate()
        >>> sweep(G, 2, factions, alpha=[0, 1], n_medoids=1).plot().savefig("sweep.png")
        """
        from graphcredal.plot.charts import trade_curves

        scores = [name for name in self.columns if name not in (*self.options, "refused")]
        if score is None:
            score = next(name for name in ("EP", "ONMI", "N*") if name in scores)
        records = [record for record in self if not record.get("refused")]
        return trade_curves(records, self.options, check_choice("score", score, scores))


class _Row(NamedTuple):
    """What a combination gave: a result or a refusal, and the columns that its run adds."""

    result: CredalPartition | InputError
    columns: dict[str, float] | None = None


def sweep(
    G: Any,
    n_communities: Any = None,
    truth: Any = None,
    *,
    n_jobs: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Sweep:
    """Run `detect_communities` with every combination of some options' values, and score each.

    Each dissimilarity is computed once. A combination that is refused gives a warning and a row
    with the reason, and only if all are refused is that an error.

    Parameters
    ----------
    G : graph, or a dissimilarity matrix with ``similarity="precomputed"``
    n_communities : int or list of int, optional
    truth : communities in any form, optional
        As for `compare_similarities`, but it never sets the count.
    n_jobs : int, optional
        As for `detect_many`.
    progress : bool, optional
        By default, shown on long runs in a terminal or a notebook.
    **options
        Any of `detect_communities`, with ``method``, ``similarity``, ``weight`` and ``seed``. A
        list, tuple, range or array holds the values to try. So a value that is itself a list goes
        inside another: ``init=[[0, 33]]``.

    Returns
    -------
    Sweep
        After the options that vary come ``communities``; with a truth, the paper's six scores and
        the ONMI; then the paper's ``N*``, the counts ``n_imprecise`` and ``n_outliers``, on a
        graph the ``modularity``, and the ``seconds``. A refused row has only ``refused``.

    Examples
    --------
    >>> from graphcredal import datasets
    >>> G, factions = datasets.karate()
    >>> table = sweep(G, 2, factions, alpha=[0, 0.2, 1], n_medoids=1)
    >>> [row["n_imprecise"] for row in table]
    [2, 1, 0]
    """
    given = {"n_communities": n_communities, **options}
    if "seed" in given and not _is_axis(given["seed"]):
        # Drawn once, so that the rows differ by their options alone.
        given["seed"] = check_seed(given["seed"])
    axes = {name: _axis(name, values) for name, values in given.items() if _is_axis(values)}
    labels = [dict(zip(axes, own, strict=True)) for own in product(*axes.values())]
    grid = [given | {name: axes[name][label] for name, label in own.items()} for own in labels]
    is_matrix = is_precomputed([options.get("similarity") for options in grid])
    rows, known = (_on_matrix if is_matrix else _on_graph)(G, grid, truth, n_jobs, progress)
    records, partitions, refusals = [], {}, []
    for own, (result, columns) in zip(labels, rows, strict=True):
        if isinstance(result, InputError):
            records.append(own | {"refused": str(result)})
            refusals.append(result)
        else:
            key = tuple(own.values())
            partitions[key[0] if len(key) == 1 else key] = result
            records.append(own | _scores(result, known) | (columns or {}))
    if not partitions:
        raise refusals[0]
    if refusals:
        warn(f"Refused {len(refusals)} of {len(grid)} combinations. The first: {refusals[0]}")
    notice = known.notice
    if tied := sum(NO_EVIDENCE in result.details for result in partitions.values()):
        notice += (
            f" In {tied} of {len(grid)} rows, only a tie placed some nodes; "
            f'details["{NO_EVIDENCE}"] of their results lists them.'
        )
    return Sweep(records, list(axes), partitions, notice.lstrip())


def _is_axis(values: Any) -> bool:
    return isinstance(values, list | tuple | range | Iterator) or (
        isinstance(values, np.ndarray) and values.ndim > 0
    )


def _axis(name: str, values: Any) -> dict[Hashable, Any]:
    """Give each distinct value of an option the label that stands for it in the table."""
    labelled: dict[Hashable, Any] = {}
    for place, value in enumerate(values, start=1):
        label = value = value.item() if isinstance(value, np.generic) else value
        if callable(value):
            label = index_name(value)
        elif isinstance(value, list | tuple) and all(isinstance(v, str | int) for v in value):
            label = ", ".join(map(str, value))
        elif not isinstance(value, str | int | float | None):
            label = f"{name} {place}"
        if label in labelled and labelled[label] != value:
            label = f"{label} ({place})"
        labelled[label] = value
    if not labelled:
        raise InputError(f"{name} lists no value to try.")
    return labelled


def _scores(result: CredalPartition, truth: Truth) -> dict[str, Any]:
    table = as_fit(result).table
    sizes = table.set_sizes[table.heaviest][counted_rows(result)]
    return {
        "communities": result.n_communities,
        **truth.scores(result),
        "N*": validity_index(result) if result.n_communities > 1 else None,
        "n_imprecise": int((sizes > 1).sum()),
        "n_outliers": int((sizes == 0).sum()),
    }


def _on_graph(
    G: Any, grid: list[dict[str, Any]], truth: Any, n_jobs: int | None, progress: bool | None
) -> tuple[list[_Row], Truth]:
    graphs: dict[Any, PreparedGraph] = {}
    rows: dict[int, _Row] = {}
    ready: dict[int, tuple[Plan, PreparedGraph]] = {}
    for place, options in enumerate(grid):
        try:
            # The sweep shows its own progress.
            call = Call.of(**options, progress=False)
            sources = (id(options.get(name)) for name in SOURCES)
            needs_source = callable(options.get("similarity"))
            reading = repr(call.weight), "directed" in call.asked, needs_source, *sources
            if reading not in graphs:
                graphs[reading] = convert(G, call)
            ready[place] = call.plan(graphs[reading]), graphs[reading]
        except InputError as error:
            rows[place] = _Row(error)
    if not ready:
        raise next(row.result for row in rows.values() if isinstance(row.result, InputError))
    known = Truth(truth, Roster(next(iter(graphs.values())).whole.nodes, G))
    outcomes, said = run_plans(list(ready.values()), n_jobs, progress, "sweeping"), set[Caveat]()
    for (place, (plan, graph)), (fit, seconds) in zip(ready.items(), outcomes, strict=True):
        if isinstance(fit, InputError):
            rows[place] = _Row(fit)
            continue
        result = wrap(fit, plan, graph, said=said)
        modularity = modularity_of_labels(graph.whole.adjacency, result.label_array())
        rows[place] = _Row(result, {"modularity": modularity, "seconds": seconds})
    return [rows[place] for place in range(len(grid))], known


def _on_matrix(
    D: Any, grid: list[dict[str, Any]], truth: Any, n_jobs: int | None, progress: bool | None
) -> tuple[list[_Row], Truth]:
    objects = as_objects(D)
    warn_of(objects.caveats)
    known = Truth(truth, roster_of(objects))
    tasks = [(objects, options) for options in grid]
    return run_jobs(_matrix_row, tasks, n_jobs, progress, "sweeping"), known


def _matrix_row(objects: Objects, options: dict[str, Any]) -> _Row:
    options, start = dict(options), time.perf_counter()
    del options["similarity"]
    count, method = options.pop("n_communities"), options.pop("method", "ecmdd")
    try:
        if count is None:
            raise InputError("A sweep of a matrix needs n_communities, as a number or a list.")
        count = check_count("n_communities", count, len(objects), "objects")
        settings = matrix_settings(method, objects, count, options)
        fit = settings.fit(objects, count, settings.init)
    except InputError as error:
        return _Row(error)
    # The sweep sums up what its rows have to say.
    with holding_warnings():
        result = matrix_result(fit, method, settings, objects)
    return _Row(result, {"seconds": time.perf_counter() - start})
