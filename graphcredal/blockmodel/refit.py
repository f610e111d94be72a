"""The last word on the borders, for graphs that a planted partition describes."""

from graphcredal.blockmodel.locality import locality_of
from graphcredal.structure.leiden import leiden
from graphcredal.structure.level import Level, merged
from graphcredal.structure.levels import SCALE_GAP
from graphcredal.structure.search import Survey


def refitted(level: Level, survey: Survey) -> Level:
    """Part the small communities that modularity joins, and merge back what does not pay.

    The description is only a fair judge where stray edges fall anywhere alike, and it may not
    change the scale that the folds chose.
    """
    if len(level) < 2 or locality_of(level):
        return level
    # Above the resolution that fits, since merging can undo a split but nothing undoes a merger.
    labels, rng, resolution = level.labels, survey.runs.rng("refit"), 2 * level.fitted_resolution
    for _ in range(2):
        labels = leiden(level.edges, resolution, rng, labels)
    found = merged(Level(level.edges, labels, resolution))
    # Hardly coarser, since a description also joins true groups that are too small to pay.
    is_fair = -0.05 < found.entropy - level.entropy < SCALE_GAP and not locality_of(found)
    return found if is_fair else level
