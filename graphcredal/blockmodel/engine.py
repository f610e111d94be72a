"""One run of the block model: the search for structure, then masses for one level or for all."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from graphcredal.belief.partition import CredalPartition
from graphcredal.blockmodel.caveats import warn_of_caveats
from graphcredal.blockmodel.masses import credal_partition
from graphcredal.blockmodel.settings import Settings
from graphcredal.errors import InputError
from graphcredal.inputs import SparseGraph
from graphcredal.structure.chance import Verdict
from graphcredal.structure.groups import as_labels
from graphcredal.structure.judges import stability
from graphcredal.structure.level import Level
from graphcredal.structure.levels import nested, other_scales, strong_scales
from graphcredal.structure.resizing import absorbed, past_the_limit, with_count
from graphcredal.structure.search import Survey, choose, search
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
        return credal_partition(graph, survey.terrain, level, settings, exact=True)


def fit_levels(
    graph: SparseGraph, settings: Settings
) -> tuple[list[CredalPartition], list[float], int]:
    """Give the levels from coarse to fine, their stability, and the place of the default one."""
    with surveying(graph, settings) as survey:
        default, best, is_real = default_result(graph, survey, settings)
        found = {default.n_communities: (default, best)}
        others = other_scales(survey, best) if is_real else []
        # The sweeps have moved nodes, so the other levels are fitted to where they ended.
        for level in nested(
            survey.terrain, replace(best, labels=as_labels(default.label_array())), others
        ):
            level = absorbed(level, settings.least_size)
            # Exact, since the nodes of a drained community might leave its parent.
            result = credal_partition(graph, survey.terrain, level, settings, exact=True)
            if result.n_communities > len(survey.unsplit) or not survey.unsplit.has_giant:
                found.setdefault(result.n_communities, (result, level))
        counts = sorted(found)
        stabilities = [stability(survey.terrain, found[count][1]) for count in counts]
    return [found[count][0] for count in counts], stabilities, counts.index(default.n_communities)


@contextmanager
def surveying(graph: SparseGraph, settings: Settings) -> Iterator[Survey]:
    """Search a graph, and keep the threads for what follows."""
    compiled.expect(graph.adjacency.nnz + _ENTRIES_OF_ANY_RUN)
    with working(settings.progress) as workers:
        yield search(graph.adjacency, settings.seed, workers)


def default_result(
    graph: SparseGraph, survey: Survey, settings: Settings
) -> tuple[CredalPartition, Level, bool]:
    """Give the result when no count is given, its hard partition, and whether it beats chance."""
    (best, verdict), scaled = default_level(survey, settings), settings.resolution != 1
    strong = [] if verdict else strong_scales(survey, best)
    counts = {len(absorbed(level, settings.least_size)) for level in strong}
    details: dict[str, Any] = {
        "other_levels": tuple(sorted(counts - {len(survey.unsplit), len(best)}))
    }
    result = credal_partition(graph, survey.terrain, best, settings, exact=scaled, **details)
    warn_of_caveats(result.n_communities, len(survey.unsplit), verdict)
    return result, best, verdict is None


def default_level(survey: Survey, settings: Settings) -> tuple[Level, Verdict | None]:
    """Give the hard partition when no count is given, and the verdict if chance explains it."""
    best, verdict = choose(survey)
    best = absorbed(best, settings.least_size)
    if settings.resolution != 1:
        count = max(round(min(len(best) * settings.resolution, len(best.labels))), 1)
        best = with_count(survey.levels, count, settings.least_size)
    return best, verdict


def _counted(survey: Survey, count: int, settings: Settings) -> Level:
    level = with_count(survey.levels, count, settings.least_size)
    if len(level) < count and settings.min_size > 1:
        raise InputError(
            f"No way was found to make {count} connected communities of min_size="
            f"{settings.min_size}; the most was {len(level)}. Lower one of the two."
        )
    return level if len(level) == count else past_the_limit(level, count)
