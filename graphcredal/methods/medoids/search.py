"""Searches over medoids, and the run that every medoid method makes."""

from typing import Any, NamedTuple

import numpy as np

from graphcredal.belief.fit import Fit, PerCommunity
from graphcredal.belief.mass_table import MassTable
from graphcredal.methods.medoids.model import MedoidModel, State
from graphcredal.methods.medoids.no_evidence import (
    equally_far,
    farthest_of_all,
    has_tied_sets,
    noting_ties,
    within_reach,
)
from graphcredal.methods.medoids.objects import Start
from graphcredal.methods.medoids.settings import MedoidSettings
from graphcredal.methods.medoids.starts import first_medoids
from graphcredal.support.arrays import TIE, Bools, Ints, Node

_SWAP_CANDIDATES = 256


class Run(NamedTuple):
    """Where a search ended."""

    state: State
    n_iter: int
    converged: bool
    #: With several medoids for a cluster: each one's name and weight.
    prototypes: list[list[tuple[Node, float]]] | None = None

    def as_fit(self, model: MedoidModel, **fitted: Any) -> Fit:
        """Give the arrays, with the values of the options that were `fitted`."""
        medoids, family, masses, objective, _ = self.state
        table = MassTable.of(family, masses.T, len(medoids))
        lists = PerCommunity(prototypes=self.prototypes) if self.prototypes else PerCommunity()
        fit = Fit(
            table, medoids, objective, self.n_iter, self.converged, fitted, per_community=lists
        )
        return noting_ties(fit, model.objects, _tied(model, self.state, table))


def _tied(model: MedoidModel, state: State, table: MassTable) -> Bools:
    """Mark the objects that are equally far from every medoid, unless they lie between them."""
    distances = within_reach(model.objects, state.medoids, state.to_cluster)
    is_equal = equally_far(distances)
    is_far = is_equal & farthest_of_all(distances)
    if is_far.any():
        # Such an object can come out as a bridge, though it has nothing in common with a medoid.
        is_far &= ~model.led_from(state, ~is_far)
    return is_far | (is_equal & has_tied_sets(table))


def search_medoids(
    model: MedoidModel, count: int, init: str | list[int] | Start, settings: MedoidSettings
) -> Run:
    """Move the medoids until they rest, or cycle; a cycle ends at the best state seen."""
    start, max_iter = first_medoids(model.objects, count, init, settings.seed), settings.max_iter
    state = best = model.evaluate(start)
    seen = {tuple(start)}
    for n_iter in range(1, max_iter + 1):
        medoids = _best_swap(model, state) if settings.search == "swap" else model.move(state)
        if np.array_equal(medoids, state.medoids):
            return Run(state, n_iter, True)
        if tuple(medoids) in seen:
            return Run(best, n_iter, False)
        seen.add(tuple(medoids))
        state = model.evaluate(medoids)
        best = state if state.objective < best.objective * (1 - TIE) else best
    return Run(state, max_iter, False)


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
