"""Searches over medoids, and the run that every medoid method makes."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from graphcredal.belief.partition import CredalPartition
from graphcredal.methods.medoids.model import MedoidModel, State
from graphcredal.methods.medoids.starts import first_medoids
from graphcredal.support.arrays import TIE, Ints
from graphcredal.support.checks import Seed, check_choice, check_seed, check_whole
from graphcredal.support.version import VERSION

_SWAP_CANDIDATES = 256


class Run(NamedTuple):
    """Where a search ended, and the arguments that led there."""

    state: State
    n_iter: int
    converged: bool
    params: dict[str, Any]


def search_medoids(
    model: MedoidModel, count: int, init: Any, search: str, max_iter: int, seed: Seed
) -> Run:
    """Check the search's arguments, start, and search."""
    step = _STEPS[check_choice("search", search, _STEPS)]
    max_iter, seed = check_whole("max_iter", max_iter, 0), check_seed(seed)
    start = first_medoids(model.objects, count, init, seed)
    params = {
        "n_clusters": count,
        "init": init if isinstance(init, str) else start.tolist(),
        "search": search,
        "max_iter": max_iter,
        "seed": seed,
    }
    state = best = model.evaluate(start)
    seen = {tuple(start)}
    for n_iter in range(1, max_iter + 1):
        medoids = step(model, state)
        if np.array_equal(medoids, state.medoids):
            return Run(state, n_iter, True, params)
        if tuple(medoids) in seen:
            return Run(best, n_iter, False, params)
        seen.add(tuple(medoids))
        state = model.evaluate(medoids)
        best = state if state.objective < best.objective * (1 - TIE) else best
    return Run(state, max_iter, False, params)


def as_partition(
    model: MedoidModel,
    run: Run,
    method: str,
    params: dict[str, Any],
    details: dict[str, Any] | None = None,
) -> CredalPartition:
    """Report a run in the objects' own names."""
    names, state = model.objects.names, run.state
    return CredalPartition(
        names,
        state.family,
        state.masses.T,
        [names[row] for row in state.medoids.tolist()],
        method=method,
        params={**run.params, **params},
        objective=state.objective,
        n_iter=run.n_iter,
        converged=run.converged,
        details={**(details or {}), "version": VERSION},
    )


def _best_swap(model: MedoidModel, state: State) -> Ints:
    """Find the one replacement of a medoid that lowers the true objective most."""
    best = state
    for cluster, costs in enumerate(model.candidate_costs(state)):
        allowed = np.flatnonzero(model.allowed(state.medoids, cluster))
        central = allowed[np.argsort(costs[allowed], kind="stable")[:_SWAP_CANDIDATES]]
        for candidate in np.sort(central):
            medoids = state.medoids.copy()
            medoids[cluster] = candidate
            trial = model.evaluate(medoids)
            best = trial if trial.objective < best.objective * (1 - TIE) else best
    return best.medoids


_STEPS: dict[str, Callable[[MedoidModel, State], Ints]] = {
    "alternate": lambda model, state: model.move(state),
    "swap": _best_swap,
}
