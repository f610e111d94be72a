"""The names of communities: finding one by its name, changing names, and handing them on."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from numbers import Integral, Real
from typing import Any

from graphcredal.belief.base import BasePartition
from graphcredal.belief.lookup import numbers_among
from graphcredal.errors import Caveat, InputError, InputTypeError


def community_numbers(result: BasePartition, communities: Iterable[Any]) -> list[int]:
    """Find communities that are given by their numbers or their names."""
    return numbers_among(result.names, list(communities))


def namesakes(result: BasePartition, communities: Iterable[Any]) -> Iterator[Caveat]:
    """Point out each number that is also the name of another, as with labels that start at 1."""
    by_name = {name: number for number, name in enumerate(result.names)}
    for number in (own for own in communities if isinstance(own, Integral)):
        if (other := by_name.get(str(number), number)) != number:
            text = f"{number} is taken as a number, and not as the name of community {other}."
            yield Caveat("namesake", text)


def titles(names: Sequence[Any]) -> list[str]:
    """Write each community by its name, or else by its number, so that no two read the same."""
    taken = {str(name) for name in names if name is not None}
    written = []
    for number, name in enumerate(names):
        if name is not None:
            written.append(str(name))
        elif str(number) in taken:
            written.append(f"community {number}")
        else:
            written.append(str(number))
    return written


def has_names(result: BasePartition) -> bool:
    """Tell whether tables need a column of names."""
    return "names" in result.details


def name_column(
    result: BasePartition, communities: Sequence[int], heading: str = "name"
) -> dict[str, list[Any]]:
    """Give a column with the names of some communities, or no column if none has a name."""
    if not has_names(result):
        return {}
    return {heading: [result.names[number] if number >= 0 else None for number in communities]}


def changed_names(result: BasePartition, changes: Mapping[Any, Any]) -> list[Any]:
    """List all names after some `changes`, which are all made at once."""
    if not hasattr(changes, "items"):
        raise InputTypeError(
            f"names must be a dict from a community to its new name, got {changes!r:.80}."
        )
    names, changed = list(result.names), set[int]()
    given = list(changes.items())
    numbers = community_numbers(result, (community for community, _ in given))
    for number, (_, name) in zip(numbers, given, strict=True):
        if number in changed:
            raise InputError(f"Community {number} is given twice, by its number and by its name.")
        changed.add(number)
        names[number] = _as_name(name)
    texts = [None if name is None else str(name) for name in names]
    counts = Counter(texts)
    for text in (texts[number] for number in sorted(changed)):
        if text is not None and counts[text] > 1:
            first, second = [number for number, own in enumerate(texts) if own == text][:2]
            raise InputError(
                f"Communities {first} and {second} would both be called {text!r}. If they are "
                "one, join them with merge_communities, or with 'graphcredal merge'."
            )
    return names


def with_names(details: Mapping[str, Any], names: Sequence[Any]) -> dict[str, Any]:
    """Put names into a result's details, which have no list of them if all are None."""
    if any(name is not None for name in names):
        return {**details, "names": list(names)}
    return {key: value for key, value in details.items() if key != "names"}


def filled_names(names: Sequence[Any], offered: Mapping[int, Any]) -> list[Any]:
    """Give the communities without a name those that are `offered`, unless another has them."""
    filled, taken = list(names), {str(name) for name in names if name is not None}
    for number, name in offered.items():
        if filled[number] is None and name is not None and str(name) not in taken:
            filled[number] = name
            taken.add(str(name))
    return filled


def _as_name(name: Any) -> str | None:
    if name is None:
        return None
    is_number = isinstance(name, Real) and not isinstance(name, bool) and name == name
    if not (isinstance(name, str) or is_number):
        raise InputTypeError(f"A community's name must be text, got {name!r:.80}.")
    if not str(name).strip():
        raise InputError("A community's name cannot be empty. To take a name away, give None.")
    return str(name)
