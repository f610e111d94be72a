"""Communities of many graphs."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

import networkx as nx

from graphcredal.api.detect import detect_communities
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputTypeError, holding_warnings, warn
from graphcredal.graph.sparse_graph import SparseGraph
from graphcredal.methods.blockmodel.evidence.given import EVIDENCE_OPTIONS
from graphcredal.pipeline import PreparedGraph, with_nodes
from graphcredal.support.checks import check_seed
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
    graphs : iterable of graphs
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

    Examples
    --------
    >>> results = detect_many([nx.barbell_graph(size, 1) for size in (4, 5)], 2)
    >>> [list(result.doubtful) for result in results]
    [[4], [5]]
    """
    if isinstance(graphs, nx.Graph | SparseGraph | dict) or not isinstance(graphs, Iterable):
        raise InputTypeError(f"detect_many takes a list of graphs, got a {type(graphs).__name__}.")
    options["seed"] = check_seed(options.get("seed", 0))
    prepare = partial(
        PreparedGraph.of,
        weight=options.get("weight", "weight"),
        similarities=[options.get("similarity")],
        options=options,
    )
    # What the evidence options point to travels with each prepared graph.
    rest = {name: value for name, value in options.items() if name not in EVIDENCE_OPTIONS}
    detect = partial(detect_communities, n_communities=n_communities, **rest)
    prepared = [_attempt(position, prepare, G) for position, G in enumerate(graphs)]
    results = run_jobs(_attempt, [(at, detect, one) for at, one in enumerate(prepared)], n_jobs)
    return [
        with_nodes(result, one.graph.nodes) if result else result
        for result, one in zip(results, prepared, strict=True)
    ]


def _attempt(position: int, step: Callable[[Any], Any], graph: Any) -> Any:
    """Take a step with one graph, unless it has failed already, and name it in any warning."""
    if isinstance(graph, DetectionFailure):
        return graph
    with holding_warnings() as messages:
        try:
            result = step(graph)
        except Exception as error:
            # Kept as text, since not every exception survives the way back from a worker.
            result = DetectionFailure(position, f"{type(error).__name__}: {error}")
            messages.append(f"failed with {result.message}")
    for message in messages:
        warn(f"Graph {position}: {message}")
    return result
