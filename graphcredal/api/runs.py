"""Many runs on one graph, which compute each dissimilarity once, and their scores."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from graphcredal.api.plan import Plan
from graphcredal.api.steps import run
from graphcredal.belief.fit import Fit
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError
from graphcredal.given.communities import read_cover
from graphcredal.graph.prepared import PreparedGraph
from graphcredal.graph.roster import Roster
from graphcredal.methods.medoids.on_graph import GraphClustering
from graphcredal.methods.medoids.settings import MedoidSettings
from graphcredal.metrics import overlapping_nmi
from graphcredal.metrics.covers import labelled_notice
from graphcredal.metrics.groups import true_cover
from graphcredal.metrics.pairs import scores_of_pairs
from graphcredal.support.arrays import Node
from graphcredal.support.jobs import count_workers, finish_jobs
from graphcredal.support.progress import reporting


class Outcome(NamedTuple):
    """A run's fit or why it was refused, and the seconds that it and its dissimilarities took."""

    fit: Fit | InputError
    seconds: float = 0.0


class Truth:
    """True communities, checked against the nodes before any run, to score results by."""

    def __init__(self, truth: Any, roster: Roster) -> None:
        self.cover, self.groups, self.notice = None, list[set[Node]](), ""
        if truth is None:
            return
        self.cover = true_cover(read_cover(truth, "truth", roster), roster)
        self.groups = self.cover.sets()
        counts = np.diff(self.cover.members.indptr)
        self._labelled: set[Node] = set().union(*self.groups)
        self._has_pairs = (counts == 1).any()
        if len(self._labelled) < len(roster.nodes):
            self.notice = labelled_notice(len(self._labelled), len(roster.nodes))

    def scores(self, result: CredalPartition) -> dict[str, float]:
        """Give the paper's six scores and the ONMI, as far as this truth allows."""
        if self.cover is None or not self.groups:
            return {}
        found = result.communities
        # A truth that has no bridges cannot mark a bridge down.
        if sum(map(len, self.groups)) == len(self._labelled):
            found = result.hard_partition()[: result.n_communities]
        six = scores_of_pairs(result, self.cover) if self._has_pairs else {}
        return six | {"ONMI": overlapping_nmi(found, self.groups, self._labelled)}


def run_plans(
    runs: Sequence[tuple[Plan, PreparedGraph]],
    n_jobs: int | None,
    progress: bool | None,
    stage: str,
) -> list[Outcome]:
    """Run each plan on its graph, in batches that share a dissimilarity, and keep their order."""
    workers = count_workers(n_jobs)
    clusterings = {graph: GraphClustering(graph) for _, graph in runs}
    batches: dict[Any, list[int]] = {}
    for place, (plan, graph) in enumerate(runs):
        is_on_index = isinstance(plan.settings, MedoidSettings)
        key = (graph, repr(vars(plan.settings)["index"])) if is_on_index else place
        batches.setdefault(key, []).append(place)
    with reporting(progress, stage) as report:
        for plan, graph in runs:
            _search_edges(clusterings[graph], plan)
        tasks = [
            (clusterings[runs[own[0]][1]], [runs[place][0] for place in own])
            for own in batches.values()
        ]
        if 1 < workers <= len(tasks):
            done = finish_jobs(_run_batch, tasks, n_jobs, lambda: report(stage))
        else:
            # Too few batches to fill the workers, so the runs of each are shared out.
            done = [_run_batch(*task, n_jobs, lambda: report(stage)) for task in tasks]
    outcomes = dict(zip(chain(*batches.values()), chain(*done), strict=True))
    return [outcomes[place] for place in range(len(runs))]


def _search_edges(clustering: GraphClustering, plan: Plan) -> None:
    """Find a start from the edges once, for every worker. A refusal is left to the run."""
    settings, count = plan.settings, plan.settings.n_communities
    if isinstance(settings, MedoidSettings) and settings.is_from_edges and count is not None:
        with suppress(InputError):
            clustering.graph.check_count(count)
            clustering.starts(count, settings.seed).with_count(count)


def _run_batch(
    clustering: GraphClustering,
    plans: list[Plan],
    n_jobs: int | None = 1,
    tick: Callable[[], None] = lambda: None,
) -> list[Outcome]:
    """Run plans that share an index, whose dissimilarities are freed at the end."""
    clustering, seconds = clustering.with_same_starts(), dict[int, float]()
    tasks = []
    for plan in plans:
        start, matrix = time.perf_counter(), None
        if isinstance(plan.settings, MedoidSettings) and len(clustering.graph.rows):
            with suppress(InputError):
                _check_count(clustering.graph, plan)
                matrix = clustering.matrix(plan.settings)
        shared = seconds.setdefault(id(matrix), time.perf_counter() - start)
        tasks.append((clustering, plan, shared))
    return finish_jobs(_run_one, tasks, n_jobs, tick)


def _run_one(clustering: GraphClustering, plan: Plan, shared: float) -> Outcome:
    start = time.perf_counter()
    try:
        if isinstance(plan.settings, MedoidSettings):
            _check_count(clustering.graph, plan)
            fit = clustering.run(plan.settings)
        else:
            fit = run(plan, clustering.graph)
    except InputError as error:
        # Without its traceback, which would keep the dissimilarities alive.
        return Outcome(type(error)(*error.args))
    return Outcome(fit, shared + time.perf_counter() - start)


def _check_count(graph: PreparedGraph, plan: Plan) -> None:
    if plan.settings.n_communities is not None:
        graph.check_count(plan.settings.n_communities)
