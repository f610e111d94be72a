"""Finding communities by their numbers or their names, and nodes by what a person types."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from graphcredal.errors import InputError
from graphcredal.support.arrays import Node
from graphcredal.support.text import nearest_hint


def number_among(names: Sequence[Any], community: Any) -> int:
    """Find a community, given each one's name or None. A whole number is no name."""
    count, named = len(names), [name for name in names if name is not None]
    if isinstance(community, Integral) and not isinstance(community, bool):
        if 0 <= int(community) < count:
            return int(community)
    elif not isinstance(community, np.ndarray):
        # Known members may have given names that are not text.
        for name in named:
            if community == name or (isinstance(community, str) and community == str(name)):
                return names.index(name)
    there = f"the numbers run from 0 to {count - 1}" if count else "the result has none"
    raise InputError(
        f"There is no community {community!r}; {there}.{nearest_hint(community, named)}"
    )


def numbers_among(names: Sequence[Any], communities: Any) -> list[int]:
    """Find one community, or each of several."""
    is_one = isinstance(communities, str) or not isinstance(communities, Iterable)
    if is_one or (isinstance(communities, tuple) and communities in names):
        communities = [communities]
    return [number_among(names, community) for community in communities]


def nodes_called(text: str, names: Mapping[Node, Any]) -> list[Node]:
    """Find the nodes whose names fit a text best.

    A name fits if it differs only in case; failing that, only in accents and punctuation; and
    failing that, if it has all the words of the text. As in the explanations, "node" may lead.
    """
    words = {node: _words(str(name)) for node, name in names.items()}
    for typed in dict.fromkeys([text, re.sub(r"(?i)^(node|member|group)\s+", "", text)]):
        found = [node for node, name in names.items() if str(name).casefold() == typed.casefold()]
        if wanted := _words(typed):
            found = (
                found
                or [node for node, own in words.items() if "".join(own) == "".join(wanted)]
                or [node for node, own in words.items() if set(own).issuperset(wanted)]
            )
        if found:
            return found
    return []


def _words(text: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", text).casefold()
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))
