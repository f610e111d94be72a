"""The signal propagation index, in a form inferred from its description."""

import math

from scipy import sparse

from graphcredal.inputs import check_whole
from graphcredal.similarity.profiles import profile_similarity, unit_columns, with_loops
from graphcredal.support.arrays import Floats


def signal(adjacency: sparse.csr_array, *, steps: int = 3) -> Floats:
    """Compare the unit rows of (A + I)^steps: one minus their distance over √2."""
    steps = check_whole("steps", steps, 1)
    looped = with_loops(adjacency)

    def spread(signals: Floats) -> Floats:
        for _ in range(steps):
            # Scaling at each step keeps any number of steps from overflowing.
            signals = unit_columns(looped @ signals)
        return signals

    return profile_similarity(adjacency.shape[0], spread, math.sqrt(2))
