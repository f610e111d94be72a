"""The last word on the borders, for graphs that a planted partition describes."""

from graphcredal.methods.blockmodel.locality import locality_of
from graphcredal.search.cross_validation import CrossValidation
from graphcredal.search.leiden import leiden
from graphcredal.search.levels import SCALE_GAP
from graphcredal.search.objective import Objective
from graphcredal.search.partition import HardPartition, merged


def refitted(partition: HardPartition, validation: CrossValidation) -> HardPartition:
    """Part the small communities that modularity joins, and merge back what does not pay.

    The description is only a fair judge where stray edges fall anywhere alike, and it may not
    change the scale that the folds chose.
    """
    if len(partition) < 2 or locality_of(partition):
        return partition
    # Above the resolution that fits, since merging can undo a split but nothing undoes a merger.
    labels, rng = partition.labels, validation.runs.rng("refit")
    for _ in range(2):
        labels = leiden(partition.edges, Objective(2 * partition.fitted_resolution), rng, labels)
    found = merged(HardPartition(partition.edges, labels))
    # Hardly coarser, since a description also joins true groups that are too small to pay.
    is_fair = -0.05 < found.entropy - partition.entropy < SCALE_GAP and not locality_of(found)
    return found if is_fair else partition
