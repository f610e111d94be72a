"""What may be a weight. A negative one is an error unless the graph is said to be signed."""

from typing import Any

import numpy as np

from graphcredal.errors import warn
from graphcredal.support.arrays import Bools, Floats

#: R writes NA, and many a database a dash, where a spreadsheet has an empty cell.
NO_WEIGHT = ("", "NA", "-", "n/a", "N/A")


def are_weights(numbers: Floats, signed: bool) -> Bools:
    """Mark the numbers that may be weights."""
    return np.isfinite(numbers) & ((numbers >= 0) | signed)


def sign_hint(number: float) -> str:
    """Name the option that takes a negative weight, if this is one."""
    if -np.inf < number < 0:
        return " If a negative edge speaks against a community, set signed=True."
    return ""


def warn_of_empty_weights(count: int, first: str) -> None:
    """Say that some weights are missing among others that are there."""
    others = f", and {count - 1:,} more" if count > 1 else ""
    warn(f"The weight is empty in {first}{others}; 1 is used. Write 0 where there is no edge.")


def as_number(value: Any) -> float:
    """Give a value as a float, or NaN if it is no number."""
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return np.nan
