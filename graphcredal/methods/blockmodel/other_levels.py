"""The hard partitions above and below a fit. The hierarchy and a result's note share them."""

from typing import Any

import numpy as np

from graphcredal.belief.fit import Fit
from graphcredal.graph.edges import Edges
from graphcredal.methods.blockmodel.problem import Problem
from graphcredal.search.cross_validation import CrossValidation
from graphcredal.search.groups import best_matches
from graphcredal.search.levels import nested, other_scales
from graphcredal.search.partition import HardPartition
from graphcredal.search.resizing import absorbed
from graphcredal.search.scale import Scale

#: The details that tell of other levels.
LEVEL_DETAILS = ("other_levels", "has_other_levels", "unsplit_components")
# Above this many entries, counting the communities of other levels would slow every run.
_MOST_COUNTED_ENTRIES = 20_000


def other_partitions(
    validation: CrossValidation, fit: Fit, scales: list[Scale], least_size: int
) -> list[tuple[HardPartition, Scale]]:
    """Give a partition for each of `scales` that adds a count of its own."""
    # The sweeps have moved nodes, so the other levels are fitted to where they ended.
    best = HardPartition.of(validation.edges, fit.table.most_probable)
    found: dict[int, tuple[HardPartition, Scale]] = {}
    for partition, scale in nested(validation, best, scales):
        partition = absorbed(partition, least_size)
        is_split = len(partition) > len(validation.unsplit) or not validation.unsplit.has_giant
        if is_split and len(partition) != len(fit.medoids):
            found.setdefault(len(partition), (partition, scale))
    return list(found.values())


def scales_to_name(problem: Problem, validation: CrossValidation) -> list[Scale]:
    """List the other scales, if the folds agree on any; and find their consensus, if needed."""
    scales = other_scales(validation)
    if not any(scale.is_steady for scale in scales):
        return []
    if _are_counted(problem):
        for scale in scales:
            validation.partition(scale)
    return scales


def level_details(problem: Problem, fit: Fit, scales: list[Scale]) -> dict[str, Any]:
    """Give the counts of the levels that the folds agree on, or else only that there are some."""
    validation, settings = problem.validation, problem.settings
    if not (validation and scales):
        return {"other_levels": ()}
    if not _are_counted(problem):
        return {"other_levels": (), "has_other_levels": True}
    found = other_partitions(validation, fit, scales, settings.least_size)
    levels = sorted((partition for partition, scale in found if scale.is_steady), key=len)
    details: dict[str, Any] = {"other_levels": tuple(map(len, levels))}
    if levels:
        components = validation.unsplit.labels
        is_whole = np.bincount(best_matches(levels[-1].labels, components)) == 1
        if is_whole.any():
            details["unsplit_components"] = int(is_whole.sum())
    return details


def by_given_weights(problem: Problem, fit: Fit) -> tuple[HardPartition, Scale] | None:
    """Give the level that the weights show as they were given, if the fit left the graph whole.

    Heavy edges look like communities in any graph, so the search damps them; here that hid all.
    """
    validation = problem.validation
    if not validation or validation.is_clear or problem.sources:
        return None
    found = validation.best_described(Edges.of(problem.adjacency, validation.edges.sides))
    if not found or len(fit.medoids) > len(validation.unsplit):
        return None
    partition = absorbed(found[0], problem.settings.least_size)
    return (partition, found[1]) if len(partition) > len(fit.medoids) else None


def _are_counted(problem: Problem) -> bool:
    # With a limit on size or a source, the hierarchy would start from another fit.
    is_same_fit = not (problem.settings.max_size or problem.sources)
    return is_same_fit and problem.adjacency.nnz <= _MOST_COUNTED_ENTRIES
