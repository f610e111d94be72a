"""Results whose labels were given, and may therefore go against the graph."""

from typing import Any

import numpy as np

from graphcredal.belief.base import BasePartition
from graphcredal.belief.naming import name_column
from graphcredal.support.arrays import TIE, Ints, at_labels, row_argmax, row_maxima

#: The method of such a result.
SOFTENED = "soften"


def preferred(result: BasePartition) -> Ints:
    """Give the community of each node's largest share, and -1 where its label has as much."""
    shares = result.shares(sparse=True)
    is_outweighed = row_maxima(shares) > at_labels(shares, result.label_array()) + TIE
    return np.where(is_outweighed, row_argmax(shares), -1)


def would_move_column(result: BasePartition, rows: Any = slice(None)) -> dict[str, list[Any]]:
    """Give the column ``would_move`` for some rows, or no column unless the labels were given."""
    if result.method != SOFTENED:
        return {}
    targets = preferred(result)[rows].tolist()
    numbers: dict[str, list[Any]] = {"would_move": [None if k < 0 else k for k in targets]}
    return numbers | name_column(result, targets, "would_move_name")
