"""Numbering nodes as an edge list names them, with a short cut for names that are numbers."""

import re
from collections import defaultdict
from itertools import count

import numpy as np

from graphcredal.support.arrays import Floats, Ints
from graphcredal.tables.delimited import SPACES

_DIGITS = 7
# Only the plain spelling, since 007 and 7 are two nodes.
_WHOLE = rf"(?:0|[1-9][0-9]{{0,{_DIGITS - 1}}}+)"
_DECIMAL = r"[0-9]{1,30}+(?:\.[0-9]++)?+"


class NodeNumbers:
    """Gives each name the next number when it is first seen."""

    def __init__(self) -> None:
        self._by_name: dict[str, int] = defaultdict(count().__next__)
        # One more than the number, so that pages which are never used are never touched.
        self._by_value = np.zeros(10**_DIGITS, np.int32)

    def names(self) -> list[str]:
        """List the names in the order of their numbers."""
        return list(self._by_name)

    def of_names(self, names: list[str]) -> Ints:
        """Look names up."""
        return np.fromiter(map(self._by_name.__getitem__, names), np.int32, len(names))

    def of_values(self, values: Ints) -> Ints:
        """Look up names that are whole numbers, without making a string for each."""
        fresh = list(dict.fromkeys(values[self._by_value[values] == 0].tolist()))
        self._by_value[fresh] = self.of_names(list(map(str, fresh))) + 1
        return self._by_value[values] - 1


def numeric_rows(chunk: str, delimiter: str) -> tuple[Ints, Floats | None] | None:
    """Read lines of two whole numbers, or all with a third number; None for anything else."""
    if delimiter not in (SPACES, "\t", ",", ";"):
        return None
    gap = r"[ \t]" if delimiter == SPACES else delimiter
    if re.fullmatch(rf"(?:{_WHOLE}{gap}{_WHOLE}\n)++", chunk):
        return np.fromstring(chunk.replace(delimiter, " "), np.int32, sep=" "), None
    # Whole numbers are read several times faster.
    for third, kind in ((_WHOLE, np.int32), (_DECIMAL, float)):
        if re.fullmatch(rf"(?:{_WHOLE}{gap}{_WHOLE}{gap}{third}\n)++", chunk):
            rows = np.fromstring(chunk.replace(delimiter, " "), kind, sep=" ").reshape(-1, 3)
            return rows[:, :2].astype(np.int32).ravel(), rows[:, 2].astype(float)
    return None
