"""Communities of many graphs."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import networkx as nx

from graphcredal.api.plan import Call
from graphcredal.api.precomputed import fit_objects, wrap_objects
from graphcredal.api.steps import convert, run, wrap
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import GraphCredalWarning, InputTypeError, warn
from graphcredal.graph.prepared import PreparedGraph
from graphcredal.graph.sparse_graph import SparseGraph
from graphcredal.methods.medoids.objects import Objects, as_objects
from graphcredal.support.jobs import run_jobs


@dataclass(frozen=True)
class DetectionFailure:
    """Stands in the results of `detect_many` for a graph that failed. It is false in a test.

    Attributes
    ----------
    position : int
        The graph's place in the input, from 0.
    message : str
        The error's type and text.

    Examples
    --------
    >>> bool(DetectionFailure(3, "InputError: ..."))
    False
    """

    position: int
    message: str

    def __bool__(self) -> bool:
        return False


def detect_many(
    graphs: Iterable[Any],
    n_communities: int | None = None,
    *,
    n_jobs: int | None = None,
    **options: Any,
) -> list[CredalPartition | DetectionFailure]:
    """Run `detect_communities` on each graph, side by side if asked.

    Parameters
    ----------
    graphs : iterable of graphs, or of dissimilarities with ``similarity="precomputed"``
    n_communities : int, optional
    n_jobs : int, optional
        joblib's workers; -1 is all cores. Inside ``joblib.parallel_config(backend="dask")`` the
        runs go to the cluster. Results are the same on any backend.
    **options
        As for `detect_communities`.

    Returns
    -------
    list
        A `CredalPartition` for each graph, or a `DetectionFailure` and a warning where it failed.
        Options that no graph could take are an error.

    Examples
    --------
    >>> results = detect_many([nx.barbell_graph(size, 1) for size in (4, 5)], 2)
    >>> [list(result.doubtful) for result in results]
    [[4], [5]]
    """
    if isinstance(graphs, nx.Graph | SparseGraph | dict) or not isinstance(graphs, Iterable):
        raise InputTypeError(f"detect_many takes a list of graphs, got a {type(graphs).__name__}.")
    call = Call.of(n_communities, **options)
    results = (_of_matrices if call.is_precomputed else _of_graphs)(graphs, call, n_jobs)
    for result in results:
        if isinstance(result, DetectionFailure):
            warn(f"Graph {result.position}: failed with {result.message}")
    return results


def _of_graphs(graphs: Iterable[Any], call: Call, n_jobs: int | None) -> list[Any]:
    results = [_attempt(at, convert, G, call, f"Graph {at}: ") for at, G in enumerate(graphs)]
    ready = {
        at: (call.plan(graph), graph)
        for at, graph in enumerate(results)
        if isinstance(graph, PreparedGraph)
    }
    fits = run_jobs(_attempt, [(at, run, *own) for at, own in ready.items()], n_jobs)
    for at, fit in zip(ready, fits, strict=True):
        results[at] = _attempt(at, wrap, fit, *ready[at], f"Graph {at}: ") if fit else fit
    return results


def _of_matrices(matrices: Iterable[Any], call: Call, n_jobs: int | None) -> list[Any]:
    results = [_attempt(at, as_objects, D) for at, D in enumerate(matrices)]
    ready = {at: own for at, own in enumerate(results) if isinstance(own, Objects)}
    runs = run_jobs(_attempt, [(at, fit_objects, own, call) for at, own in ready.items()], n_jobs)
    for at, found in zip(ready, runs, strict=True):
        results[at] = found and wrap_objects(found[0], found[1], ready[at], f"Graph {at}: ")
    return results


def _attempt(position: int, step: Callable[..., Any], *arguments: Any) -> Any:
    """Take a step with one graph, whose failure must not stop the others."""
    try:
        return step(*arguments)
    except GraphCredalWarning:
        raise
    except Exception as error:
        # Kept as text, since not every exception survives the way back from a worker.
        return DetectionFailure(position, f"{type(error).__name__}: {error}")
