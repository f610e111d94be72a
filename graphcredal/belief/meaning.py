"""What a set of communities means: that a node is in all of them, or in one of them."""

from collections.abc import Mapping, Sequence
from typing import Any

from graphcredal.support.text import in_words

ALL, ONE = "all", "one"
#: The method of a result whose communities are classes.
CLASSIFIED = "classify"
_OVERLAPPING = ("blockmodel", "affiliation", "soften")


def usual_meaning(method: str, params: Mapping[str, Any]) -> str:
    """Infer the meaning from the record of a run. Saved results rely on this, so it must stay."""
    methods = params.get("methods")
    if method == "combination" and isinstance(methods, tuple):
        meanings = [usual_meaning(own, {}) for own in methods if own != "combination"]
        return combined_meaning(meanings, params.get("rule"))
    return ALL if method in _OVERLAPPING else ONE


def combined_meaning(meanings: Sequence[str], rule: Any) -> str:
    """Keep "all" only if every result means it, and the rule makes no set out of a conflict."""
    return ALL if set(meanings) == {ALL} and rule != "dubois_prade" else ONE


def conjunction(meaning: str) -> str:
    """Give the word that joins the communities of a set."""
    return "and" if meaning == ALL else "or"


def set_in_words(names: Sequence[Any], meaning: str) -> str:
    """Write a set as ``0 and 2``, or as ``0 or 2``."""
    return in_words(list(map(str, names)), conjunction(meaning))


def bridge_word(method: str) -> str:
    """Say what a node is called whose set has several communities."""
    return "undecided" if method == CLASSIFIED else "bridge"
