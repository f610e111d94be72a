"""Every option, with its type, its meaning and the check of its value.

Type checkers, the signature and help of `detect_communities`, and the command line read these.
Which of them a method takes, and their defaults, are the fields of its `Settings`.
"""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Annotated, Any, Literal, NamedTuple, TypedDict, get_args, get_type_hints

from graphcredal.belief.focal import as_family
from graphcredal.errors import InputError, InputTypeError
from graphcredal.methods.medoids.starts import STARTS
from graphcredal.support.checks import (
    check_choice,
    check_flag,
    check_number,
    check_seed,
    check_whole,
)


def _number(low: float, high: float = math.inf, *, above: bool = False) -> Callable[..., float]:
    return partial(check_number, low=low, high=high, above=above)


def _whole(low: int) -> Callable[..., int]:
    return partial(check_whole, low=low)


def _one_of(*choices: str) -> Callable[..., str]:
    return partial(check_choice, choices=choices)


def _names(name: str, value: Any) -> list[str]:
    if not isinstance(value, Iterable) or isinstance(value, Mapping):
        raise InputTypeError(f"{name} must list node attributes' names, got {value!r:.80}.")
    return [value] if isinstance(value, str) else list(value)


def _kept(name: str, value: Any) -> Any:
    """List what could be read only once, since each graph of a call reads it again."""
    return list(value) if isinstance(value, Iterator) else value


def _start(name: str, value: Any) -> str | list[Any]:
    if isinstance(value, str):
        return check_choice(name, value, ["edges", *STARTS])
    if not isinstance(value, Iterable) or isinstance(value, set | frozenset):
        raise InputTypeError(
            f"init must be {', '.join(STARTS)}, or an ordered list of medoids; got {value!r}."
        )
    medoids = list(value)
    if not all(isinstance(medoid, Hashable) for medoid in medoids):
        raise InputTypeError(f"init must list medoids, got {value!r}.")
    if len(set(medoids)) < len(medoids):
        raise InputError(f"The medoids in init must be distinct, got {medoids!r}.")
    return medoids


def _medoids(name: str, value: Any) -> int | str:
    return (
        check_choice(name, value, ["all"])
        if isinstance(value, str)
        else check_whole(name, value, 1)
    )


class LevelOptions(TypedDict, total=False):
    """For the block model on the edges alone, as `detect_hierarchy` runs it."""

    min_size: Annotated[int, "The fewest nodes in a community; groups do not count.", _whole(1)]
    progress: Annotated[bool | None, "Show progress; by default on long runs.", check_flag]
    max_iter: Annotated[
        int | None, "The most iterations: 20 for the block model, and else 100.", _whole(0)
    ]
    resolution: Annotated[
        float,
        "Deliver this many times the number of communities that fits.",
        _number(0, above=True),
    ]
    overlap: Annotated[
        float, "Multiplies the odds of a further community; 0 forbids overlap.", _number(0)
    ]
    max_size: Annotated[
        int | None, "The most nodes in a community; a larger one is cut.", _whole(2)
    ]
    directed: Annotated[bool | None, "Judge edges against in-degrees and out-degrees.", check_flag]


class SourceOptions(TypedDict, total=False):
    """What the block model can be told besides the edges."""

    known: Annotated[
        Any,
        "The known members' communities, in any form, or the node attribute with them. The masses "
        "are then too sure; classify states a coverage that holds.",
        _kept,
    ]
    attributes: Annotated[
        Iterable[str] | None,
        "Node attributes: categories, numbers, vectors or tags, with gaps.",
        _names,
    ]
    layers: Annotated[str | None, "The edge attribute whose values are kinds of edge."]
    signed: Annotated[
        bool | None, "Let a negative edge speak against a shared community.", check_flag
    ]
    previous: Annotated[
        Any, "Earlier communities, in any form, to start from; numbers are kept.", _kept
    ]


class MedoidOptions(TypedDict, total=False):
    """For ECMdd, FCMdd and MECM. The upper bounds keep powers finite."""

    beta: Annotated[
        float | Literal["auto"] | None,
        "The exponent of the masses, above 1; lower is sharper.",
        _number(1, above=True),
    ]
    init: Annotated[
        str | Sequence[Hashable] | None,
        "The start: edges, pam, farthest, random, or the medoids.",
        _start,
    ]
    search: Annotated[
        Literal["alternate", "swap"], "How medoids move.", _one_of("alternate", "swap")
    ]
    alpha: Annotated[
        float | None, "The penalty on large sets; lower gives more bridges.", _number(0, 50)
    ]
    delta: Annotated[
        float | Literal["auto"] | None,
        "The distance to the empty set; lower gives more outliers.",
        _number(0, 1e154, above=True),
    ]
    eta: Annotated[float | None, "Closeness against evenness, for a set's medoid.", _number(0)]
    gamma: Annotated[
        float | Literal["auto"] | None,
        "The weight of the members in the cost of a set.",
        _number(0),
    ]
    focal_sets: Annotated[
        Literal["auto", "full", "pairs", "neighbours", "simple"] | Iterable[Iterable[int]],
        "Which sets of communities may carry mass.",
        as_family,
    ]
    spread: Annotated[
        Literal["difference", "variance"],
        "How unevenness is measured.",
        _one_of("difference", "variance"),
    ]
    n_medoids: Annotated[
        int | Literal["all"] | None, "Weighted medoids for each community, or all.", _medoids
    ]


class Options(LevelOptions, SourceOptions, MedoidOptions, total=False):
    """Every option of `detect_communities`."""

    reach: Annotated[
        float | None,
        "The share of a full tie that a bridge needs; 0 lets the index decide.",
        _number(0, 1),
    ]
    steps: Annotated[int | None, "The steps of the signal and walk indices."]


class Option(NamedTuple):
    """One option's type and meaning, and what returns its checked value, given its name too."""

    kind: Any
    meaning: str
    check: Callable[[str, Any], Any] | None = None


def options_of(group: Any) -> dict[str, Option]:
    """List the options of one of the classes above."""
    hints = get_type_hints(group, include_extras=True)
    return {name: Option(*get_args(hint)) for name, hint in hints.items()}


OPTIONS, SOURCES = options_of(Options), tuple(options_of(SourceOptions))


def checked(options: Mapping[str, Any]) -> dict[str, Any]:
    """Check each value that has a check. Leave out a None where that stands for the default."""
    values = {}
    for name, value in options.items():
        kind, _, check = OPTIONS.get(name, (object, "", None))
        if name == "seed":
            values[name] = check_seed(value)
        elif value is not None or not (kind is Any or type(None) in get_args(kind)):
            values[name] = check(name, value) if check else value
    return values
