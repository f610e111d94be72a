"""Finding communities by their numbers or their names, and nodes by what a person types."""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

from graphcredal.errors import InputError
from graphcredal.support.arrays import Node
from graphcredal.support.text import nearest_hint


def numbers_among(names: Sequence[Any], communities: Any) -> list[int]:
    """Find one community or each of several, given each one's name or None.

    A whole number is no name.
    """
    is_one = isinstance(communities, str) or not isinstance(communities, Iterable)
    if is_one or (isinstance(communities, tuple) and communities in names):
        communities = [communities]
    named = {name: number for number, name in enumerate(names) if name is not None}
    # Known members may have given names that are not text.
    by_name = {str(name): number for name, number in named.items()} | named
    numbers = []
    for community in communities:
        number = None
        if isinstance(community, Integral) and not isinstance(community, bool):
            number = int(community) if 0 <= int(community) < len(names) else None
        elif isinstance(community, Hashable):
            number = by_name.get(community)
        if number is None:
            there = (
                f"the numbers run from 0 to {len(names) - 1}" if names else "the result has none"
            )
            raise InputError(
                f"There is no community {community!r}; {there}.{nearest_hint(community, named)}"
            )
        numbers.append(number)
    return numbers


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
