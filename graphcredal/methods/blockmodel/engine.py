"""One run of the block model: the search for structure, then masses for one level or for all."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.belief.partition import CredalPartition
from graphcredal.graph.sparse_graph import SparseGraph
from graphcredal.methods.blockmodel.caveats import check_obeyed, warn_of_caveats
from graphcredal.methods.blockmodel.completion import completed
from graphcredal.methods.blockmodel.drafts import Draft, Problem
from graphcredal.methods.blockmodel.evidence.combination import Finding
from graphcredal.methods.blockmodel.evidence.source import Source
from graphcredal.methods.blockmodel.masses import credal_partition
from graphcredal.methods.blockmodel.settings import Settings
from graphcredal.methods.blockmodel.state import SourceOdds
from graphcredal.methods.blockmodel.unexplained import unexplained_share
from graphcredal.search.cross_validation import CrossValidation, best_reading, cross_validated
from graphcredal.search.groups import as_labels
from graphcredal.search.levels import nested, other_scales
from graphcredal.search.partition import HardPartition
from graphcredal.search.resizing import absorbed
from graphcredal.search.runs import Runs
from graphcredal.search.scale import Scale
from graphcredal.support import compiled
from graphcredal.support.arrays import Floats
from graphcredal.support.workers import working

# However small its graph, a run has the work of this many matrix entries.
_ENTRIES_OF_ANY_RUN = 50


@contextmanager
def posed(
    graph: SparseGraph, served: int, settings: Settings, sources: list[Source], sides: Floats | None
) -> Iterator[Problem]:
    """Search a graph's first `served` nodes, which are whole components, and keep the threads."""
    compiled.expect(graph.adjacency.nnz + _ENTRIES_OF_ANY_RUN)
    with working(settings.progress) as workers:
        runs, validation = Runs(settings.seed, workers), None
        if served:
            own = graph.adjacency if served == len(graph) else graph.adjacency[:served, :served]
            edges = best_reading(own, runs, sides=sides if sides is None else sides[:served])
            count = settings.n_communities
            validation = (
                CrossValidation(edges, runs, count) if count else cross_validated(edges, runs)
            )
        yield Problem(graph, validation, settings, sources, sides)


def fit(
    problem: Problem, untrusted: sparse.csr_array | None = None
) -> tuple[CredalPartition, Finding | None]:
    """Find the communities, and what the sources say of them.

    `untrusted` edges place the nodes that nothing else does.
    """
    return _fitted(problem, untrusted)[:2]


def fit_levels(problem: Problem) -> tuple[list[CredalPartition], list[float], int]:
    """Give the levels from coarse to fine, their stability, and the place of the default one."""
    free = replace(problem, settings=replace(problem.settings, max_size=None))
    (default, _, others), validation = _fitted(free), problem.validation
    found = {default.n_communities: default}
    if validation:
        # The sweeps have moved nodes, so the other levels are fitted to where they ended.
        best = HardPartition(validation.edges, as_labels(default.label_array()), 1.0)
        for level, scale in nested(validation, best, others):
            # Exact, since the nodes of a drained community might leave its parent.
            draft = free.drafted(absorbed(level, free.settings.least_size), scale)
            result, _ = _finished(free, draft)
            if result.n_communities > len(validation.unsplit) or not validation.unsplit.has_giant:
                found.setdefault(result.n_communities, result)
    levels = [found[count] for count in sorted(found)]
    place, finest = sorted(found).index(default.n_communities), levels[-1]
    if finest.membership_matrix().sum(axis=0).max(initial=0) > (
        problem.settings.max_size or np.inf
    ):
        leaves, _ = _finished(problem, Draft(as_labels(finest.label_array()), True))
        levels[len(levels) - (leaves.n_communities == finest.n_communities) :] = [leaves]
    return levels, list(map(_mean_stability, levels)), place


def _mean_stability(result: CredalPartition) -> float:
    labels = result.label_array()
    stability = np.take(result.details["stability"], labels[labels >= 0])
    return float(stability.mean()) if len(stability) else 1.0


def _fitted(
    problem: Problem, untrusted: sparse.csr_array | None = None
) -> tuple[CredalPartition, Finding | None, list[Scale]]:
    """Give what `fit` does, and the other scales that the edges have."""
    validation, settings = problem.validation, problem.settings
    if not validation or settings.n_communities is not None:
        return *_finished(problem, problem.draft(), untrusted), []
    # The consensus keeps only one thread busy.
    scales = validation.runs.workers.later(partial(_other_scales, validation, settings.least_size))
    if not (draft := problem.draft()).found:
        return *_finished(problem, draft, untrusted), []
    # The edges alone chose the scale, so they can say what else there is, and how sure it is.
    others, counts = scales()
    result, finding = _finished(
        problem,
        draft,
        untrusted,
        other_levels=tuple(sorted(counts - {len(draft.found[0])})),
        unexplained=unexplained_share(problem.graph.adjacency, np.maximum(draft.labels, 0)),
    )
    warn_of_caveats(result, validation)
    return result, finding, others


def _other_scales(validation: CrossValidation, least: int) -> tuple[list[Scale], set[int]]:
    """Give the other scales, and the steady ones' counts less the pieces that folds cut off."""
    others = other_scales(validation) if validation.is_clear else []
    scales = [scale for scale in others if scale.is_steady]
    pieces = scales[0].folds.n_pieces(least) if scales else 0
    counts = (round((scale.sizes >= least).sum() / scale.folds.count) - pieces for scale in scales)
    return others, {count for count in counts if count > 1}


def _finished(
    problem: Problem, draft: Draft, untrusted: sparse.csr_array | None = None, **details: Any
) -> tuple[CredalPartition, Finding | None]:
    """Take the last steps, which are the same for every result."""
    draft = problem.capped(draft)
    is_placed, graph, validation = draft.labels >= 0, problem.graph, problem.validation
    rows = np.flatnonzero(is_placed & (problem.edges.matrix() @ is_placed > 0))
    swept = None
    if validation and len(rows):
        if not np.array_equal(rows, np.arange(len(validation.edges.degrees))):
            validation = CrossValidation(problem.edges.among(rows), validation.runs)
        level = (
            draft.found[0]
            if draft.found
            else HardPartition.of(validation.edges, draft.labels[rows])
        )
        scale, said = draft.found[1] if draft.found else validation.nearest_scale(level), None
        if draft.finding:
            odds = draft.finding.evidence[rows][:, np.unique(draft.labels[rows])]
            odds.sort_indices()
            is_known = np.diff(problem.known.members.indptr) > 0 if problem.known else ~is_placed
            said = SourceOdds(odds, is_known[rows])
        part = graph if len(rows) == len(graph) else graph.subgraph(rows)
        swept = credal_partition(
            part, level, scale, problem.settings, exact=draft.is_exact, said=said, **details
        )
    is_whole = swept is not None and len(rows) == len(graph) and not draft.finding
    result = swept if swept and is_whole else completed(problem, draft, swept, rows, untrusted)
    check_obeyed(result, problem.settings, draft.wanted)
    return result, draft.finding
