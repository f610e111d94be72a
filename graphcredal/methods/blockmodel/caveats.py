"""What a user must be told about a result: that it misses a demand, or that chance explains it."""

import numpy as np

from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError, warn
from graphcredal.methods.blockmodel.settings import Settings
from graphcredal.search.cross_validation import CrossValidation
from graphcredal.support.text import counted, in_words

# A tiny random graph hardly ever has a split whose description is as short as this, in nats.
_CHANCE_LENGTH = 4.0


def check_obeyed(result: CredalPartition, settings: Settings, wanted: int | None) -> None:
    """Refuse a result that breaks the count or a limit on size, and warn of a resolution missed."""
    sizes, count = result.membership_matrix().sum(axis=0), settings.n_communities
    most = settings.max_size or np.inf
    if count not in (None, len(sizes)) or ((sizes < settings.min_size) | (sizes > most)).any():
        demands = [
            *[f"n_communities={count}"] * (count is not None),
            *[f"min_size={settings.min_size}"] * (settings.min_size > 1),
            *[f"max_size={most}"] * (most < np.inf),
            *["the known members"] * ("names" in result.details),
        ]
        found = f", of {sizes.min():,.0f} to {sizes.max():,.0f} nodes" if len(sizes) else ""
        placed = counted(len(result.nodes) - len(result.outliers), "node")
        raise InputError(
            f"No way was found to make connected communities of {placed} with {in_words(demands)}; "
            f"the nearest try has {len(sizes):,}{found}. Ask for less."
        )
    if wanted not in (None, len(sizes)) and not (settings.max_size and len(sizes) > (wanted or 0)):
        warn(
            f"resolution={settings.resolution:g} asks for {counted(wanted or 0, 'community')}, "
            f"but the nearest that the graph and the other options allow is {len(sizes):,}."
        )


def warn_of_caveats(result: CredalPartition, validation: CrossValidation) -> None:
    """Warn, with the reason and what to try."""
    count, n_components = result.n_communities, len(validation.unsplit)
    is_split = count > n_components
    if validation.is_clear or (
        validation.is_tiny and is_split and result.objective < _CHANCE_LENGTH
    ):
        if count == 1:
            warn(
                "The graph has communities, but min_size or resolution leaves only one. Lower "
                "min_size, raise resolution, or see the levels of detect_hierarchy."
            )
        return
    total, inside, expected, variance = validation.best.tally
    luck = validation.best.least_z * np.sqrt(variance)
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
