"""What each row of the report comes to, in a few words."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from graphcredal.belief.partition import CredalPartition
from graphcredal.methods.medoids.no_evidence import NO_EVIDENCE
from graphcredal.support.text import counted

MATCHES = "matches"
#: The paper prints this many.
_DECIMALS = 4


def on_numbers(ours: Iterable[float], theirs: Iterable[float]) -> str:
    """Compare our numbers with the paper's, as both are printed."""
    gap = np.abs(np.round(list(ours), _DECIMALS) - list(theirs)).max().round(_DECIMALS)
    return f"differs by up to {gap:.{_DECIMALS}f}" if gap else MATCHES


def on_nodes(noun: str, ours: Iterable[Any], theirs: Iterable[Any]) -> str:
    """Compare our medoids or bridges with the paper's."""
    own, published = set(ours), set(theirs)
    if own == published:
        return f"same {noun}" if own else f"no {noun} in either"
    return f"{len(own & published)} of the paper's {len(published)} {noun}" + (
        f", and {len(own) - len(published)} more" if own > published else ""
    )


def on_ties(result: CredalPartition, noun: str) -> str:
    """Give what is added to a verdict if only a tie placed some nodes."""
    tied = result.details.get(NO_EVIDENCE)
    return f"; only a tie placed {counted(len(tied), noun)}" if tied else ""


def on_rank(name: str, value: float, best: float) -> str:
    """Compare a score that the paper has no number for with the best of ours."""
    gap = round(round(best, _DECIMALS) - round(value, _DECIMALS), _DECIMALS)
    return f"{name} {gap:.{_DECIMALS}f} below the best" if gap else f"best {name}"
