"""One run of the block model: the search for structure, then masses for one level or for all."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from graphcredal.belief.partition import CredalPartition
from graphcredal.blockmodel.caveats import warn_of_caveats
from graphcredal.blockmodel.masses import credal_partition
from graphcredal.blockmodel.refit import refitted
from graphcredal.blockmodel.settings import Settings
from graphcredal.blockmodel.unexplained import unexplained_share
from graphcredal.errors import InputError
from graphcredal.inputs import SparseGraph
from graphcredal.structure.groups import as_labels
from graphcredal.structure.level import Level
from graphcredal.structure.levels import nested, other_rungs
from graphcredal.structure.resizing import absorbed, past_the_limit, with_count
from graphcredal.structure.rung import Rung
from graphcredal.structure.runs import Runs
from graphcredal.structure.search import Survey, best_reading
from graphcredal.support import compiled
from graphcredal.support.workers import working

# However small its graph, a run has the work of this many matrix entries.
_ENTRIES_OF_ANY_RUN = 50


def fit(graph: SparseGraph, settings: Settings) -> CredalPartition:
    """Find the communities of a clean graph without isolated nodes."""
    with surveying(graph, settings) as survey:
        if settings.n_communities is None:
            return default_result(graph, survey, settings)[0]
        level = _counted(survey, settings.n_communities, settings)
        return credal_partition(graph, level, survey.rung_like(level), settings, exact=True)


def fit_levels(
    graph: SparseGraph, settings: Settings
) -> tuple[list[CredalPartition], list[float], int]:
    """Give the levels from coarse to fine, their stability, and the place of the default one."""
    with surveying(graph, settings) as survey:
        default, best, others = default_result(graph, survey, settings)
        found = {default.n_communities: default}
        # The sweeps have moved nodes, so the other levels are fitted to where they ended.
        best = replace(best, labels=as_labels(default.label_array()))
        for level, rung in nested(survey, best, others):
            level = absorbed(level, settings.least_size)
            # Exact, since the nodes of a drained community might leave its parent.
            result = credal_partition(graph, level, rung, settings, exact=True)
            if result.n_communities > len(survey.unsplit) or not survey.unsplit.has_giant:
                found.setdefault(result.n_communities, result)
    counts = sorted(found)
    levels = [found[count] for count in counts]
    return levels, list(map(_mean_stability, levels)), counts.index(default.n_communities)


def _mean_stability(result: CredalPartition) -> float:
    return float(np.take(result.details["stability"], result.label_array()).mean())


@contextmanager
def surveying(graph: SparseGraph, settings: Settings) -> Iterator[Survey]:
    """Search a graph, and keep the threads for what follows."""
    compiled.expect(graph.adjacency.nnz + _ENTRIES_OF_ANY_RUN)
    with working(settings.progress) as workers:
        runs = Runs(settings.seed, workers)
        yield Survey(best_reading(graph.adjacency, runs), runs, settings.n_communities or 0)


def default_result(
    graph: SparseGraph, survey: Survey, settings: Settings
) -> tuple[CredalPartition, Level, list[Rung]]:
    """Give the result when no count is given, its hard partition, and the other scales."""
    (best, rung), scaled = default_level(survey, settings), settings.resolution != 1
    others = other_rungs(survey) if survey.is_clear else []
    other_levels = tuple(sorted(_counts(others, settings.least_size) - {len(best)}))
    result = credal_partition(
        graph,
        best,
        rung,
        settings,
        exact=scaled,
        other_levels=other_levels,
        unexplained=unexplained_share(graph.adjacency, best.labels),
    )
    warn_of_caveats(result, survey)
    return result, best, others


def _counts(rungs: list[Rung], least: int) -> set[int]:
    """Estimate the communities of each steady rung, less the pieces that left-out edges cut off."""
    rungs = [rung for rung in rungs if rung.is_steady]
    pieces = rungs[0].folds.n_pieces(least) if rungs else 0
    counts = (round((rung.sizes >= least).sum() / rung.folds.count) - pieces for rung in rungs)
    return {count for count in counts if count > 1}


def default_level(survey: Survey, settings: Settings) -> tuple[Level, Rung]:
    """Give the hard partition when no count is given, and the rung that stands for it."""
    best, rung = survey.default()
    best = absorbed(refitted(best, survey) if survey.is_clear else best, settings.least_size)
    if settings.resolution == 1:
        return best, rung
    count = max(round(min(len(best) * settings.resolution, len(best.labels))), 1)
    best = with_count(survey.edges, survey.levels_from(count), count, settings.least_size)
    return best, survey.rung_like(best)


def _counted(survey: Survey, count: int, settings: Settings) -> Level:
    level = with_count(survey.edges, survey.levels_from(count), count, settings.least_size)
    if len(level) < count and settings.min_size > 1:
        raise InputError(
            f"No way was found to make {count} connected communities of min_size="
            f"{settings.min_size}; the most was {len(level)}. Lower one of the two."
        )
    return level if len(level) == count else past_the_limit(level, count)
