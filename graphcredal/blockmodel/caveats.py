"""What a user must be told about a result: that it is one community, or that chance explains it."""

import numpy as np

from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import warn
from graphcredal.structure.search import Survey

# A tiny random graph hardly ever has a split whose description is as short as this, in nats.
_CHANCE_LENGTH = 4.0


def warn_of_caveats(result: CredalPartition, survey: Survey) -> None:
    """Warn, with the reason and what to try."""
    count, n_components = result.n_communities, len(survey.unsplit)
    is_split = count > n_components
    if survey.is_clear or (survey.is_tiny and is_split and result.objective < _CHANCE_LENGTH):
        if count == 1:
            warn(
                "The graph has communities, but min_size or resolution leaves only one. Lower "
                "min_size, raise resolution, or see the levels of detect_hierarchy."
            )
        return
    total, inside, expected, variance = survey.best.tally
    luck = survey.best.least_z * np.sqrt(variance)
    gain, by_chance = np.array([inside - expected, luck]) / (total or 1)
    why = (
        "No clear community structure was found: on edges that are left out, the best modularity "
        f"is {max(gain, 0):.2f}, and random graphs with the same degrees reach {by_chance:.2f}."
    )
    if is_split:
        warn(f"{why} Chance could explain these communities, so read them with care.")
    else:
        warn(
            f"{why} {'The graph' if count == 1 else 'Each component'} is left as one community. "
            "To split it anyway, give n_communities. If the edges have weights, check that they "
            "are read."
        )
