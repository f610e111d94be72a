"""Negative weights, which are an error unless the caller says that the graph is signed."""

import numpy as np

from graphcredal.support.arrays import Bools, Floats


def are_weights(numbers: Floats, signed: bool) -> Bools:
    """Mark the numbers that may be weights."""
    return np.isfinite(numbers) & ((numbers >= 0) | signed)


def sign_hint(number: float) -> str:
    """Name the option that takes a negative weight, if this is one."""
    if -np.inf < number < 0:
        return " If a negative edge speaks against a community, set signed=True."
    return ""
