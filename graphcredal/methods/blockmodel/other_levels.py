"""The hard partitions above and below a fit. The hierarchy and a result's note share them."""

from typing import Any

import numpy as np

from graphcredal.belief.fit import Fit
from graphcredal.graph.edges import Edges
from graphcredal.methods.blockmodel.inputs import Inputs
from graphcredal.search.cross_validation import CrossValidation
from graphcredal.search.description import MARGIN
from graphcredal.search.groups import best_matches, within
from graphcredal.search.leiden import leiden_twice
from graphcredal.search.levels import nested, other_scales
from graphcredal.search.objective import MODULARITY
from graphcredal.search.partition import HardPartition
from graphcredal.search.scale import Scale
from graphcredal.search.weights import reading_of
from graphcredal.support.arrays import Ints

#: The details that tell of other levels.
LEVEL_DETAILS = ("other_levels", "has_other_levels", "unsplit_components", "close_call")
# Above this many entries, counting the communities of other levels would slow every run.
_MOST_COUNTED_ENTRIES = 20_000
# A level of the given weights must close this part of the gap from the best modularity so far to 1.
_LEAST_GAIN = 0.1


def other_partitions(
    inputs: Inputs, validation: CrossValidation, fit: Fit, scales: list[Scale]
) -> list[tuple[HardPartition, Scale]]:
    """Give a partition for each of `scales` that adds a count of its own."""
    # The sweeps have moved nodes, so the other levels are fitted to where they ended.
    best = HardPartition.of(validation.edges, fit.table.most_probable)
    found: dict[int, tuple[HardPartition, Scale]] = {}
    for partition, scale in nested(validation, best, scales):
        partition = inputs.absorbed(partition)
        is_split = len(partition) > len(validation.unsplit) or not validation.unsplit.has_giant
        if is_split and len(partition) != len(fit.medoids):
            found.setdefault(len(partition), (partition, scale))
    return list(found.values())


def scales_to_name(inputs: Inputs, validation: CrossValidation) -> list[Scale]:
    """List the other scales, if the folds agree on any; and find their consensus, if needed."""
    scales = other_scales(validation)
    if not any(scale.is_steady for scale in scales):
        return []
    if _are_counted(inputs):
        for scale in scales:
            validation.partition(scale)
    return scales


def level_details(inputs: Inputs, fit: Fit, scales: list[Scale]) -> dict[str, Any]:
    """Give the counts of the levels that the folds agree on, or else only that there are some."""
    validation = inputs.validation
    if not (validation and scales):
        return {"other_levels": ()}
    if not _are_counted(inputs):
        return {"other_levels": (), "has_other_levels": True}
    found = other_partitions(inputs, validation, fit, scales)
    levels = sorted((partition for partition, scale in found if scale.is_steady), key=len)
    details: dict[str, Any] = {"other_levels": tuple(map(len, levels))}
    if levels:
        components = validation.unsplit.labels
        is_whole = np.bincount(best_matches(levels[-1].labels, components)) == 1
        if is_whole.any():
            details["unsplit_components"] = int(is_whole.sum())
    return details


def rival_details(inputs: Inputs, fit: Fit) -> dict[str, int]:
    """Give the count of a very different scale that nearly won, if there is one."""
    validation = inputs.validation
    if not (validation and validation.rival):
        return {}
    count = len(inputs.absorbed(validation.partition(validation.rival)))
    return {} if count == len(fit.medoids) else {"close_call": count}


def by_given_weights(inputs: Inputs, levels: list[Ints]) -> HardPartition | None:
    """Give a finer level that the weights of a small graph show as they were given.

    Heavy edges look like communities in any graph, so the search damps them, and may hide modules.
    `levels` has the labels of the others.
    """
    validation, adjacency = inputs.validation, inputs.adjacency
    if not validation or inputs.sources or adjacency.nnz > _MOST_COUNTED_ENTRIES:
        return None
    power = reading_of(adjacency, validation.edges.matrix()).get("weight_power")
    if power is None or (power == 1 and validation.is_clear):
        return None
    edges = Edges.of(adjacency, validation.edges.sides)
    others = [HardPartition.of(edges, labels) for labels in levels]
    finest = max(others, key=len)
    inside = edges.only(within(edges, finest.labels))
    labels = leiden_twice(inside, MODULARITY, validation.runs.rng("given weights"))
    found = inputs.absorbed(HardPartition(edges, labels))
    so_far = max(own.modularity for own in others)
    gain = (found.modularity - so_far) / (1 - so_far)
    if len(found) > len(finest) and gain > _LEAST_GAIN and found.length < MARGIN:
        return found
    return None


def _are_counted(inputs: Inputs) -> bool:
    # With a limit on size or a source, the hierarchy would start from another fit.
    is_same_fit = not (inputs.settings.max_size or inputs.sources)
    return is_same_fit and inputs.adjacency.nnz <= _MOST_COUNTED_ENTRIES
