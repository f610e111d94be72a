"""Checks of numbers, names, options and memory needs."""

import contextlib
import difflib
import functools
import inspect
import math
import os
import random
from collections.abc import Callable, Collection, Iterable
from numbers import Real
from pathlib import Path
from typing import Any, ParamSpec, TypeAlias, TypeVar

import numpy as np

from graphcredal.errors import InputError, InputTypeError

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
Seed: TypeAlias = int | np.random.Generator | np.random.RandomState | random.Random | None
#: What other libraries call our options.
_SYNONYMS = {"random_state": "seed", "rng": "seed", "weights": "weight"}


def check_number(
    name: str, value: Any, low: float, high: float = math.inf, *, above: bool = False
) -> float:
    """Return a finite number from `low` (or `above` it) to `high`."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputTypeError(f"{name} must be a number, got {value!r}.")
    number = math.inf
    with contextlib.suppress(OverflowError):
        number = float(value)
    if not (math.isfinite(number) and low <= number <= high) or (above and number == low):
        bounds = f"above {low:g}" if above else f"at least {low:g}"
        bounds += f" and at most {high:g}" if high < math.inf else ""
        raise InputError(f"{name} must be a finite number {bounds}, got {value!r}.")
    return number


def check_whole(name: str, value: Any, low: int, high: float = 2**63 - 1) -> int:
    """Return a whole number from `low` to `high`, which by default is what an array can hold."""
    if (
        isinstance(value, bool)
        or not isinstance(value, Real)
        or abs(value) == math.inf
        or value % 1 != 0
    ):
        raise InputTypeError(f"{name} must be a whole number, got {value!r}.")
    whole: Any = math.floor(value)
    if not low <= whole <= high:
        bound = f"at least {low}" if whole < low else f"at most {high:,}"
        raise InputError(f"{name} must be {bound}, got {value!r}.")
    return whole


def check_seed(seed: Any) -> int:
    """Return a whole number that repeats a run; None and a generator each draw one."""
    if seed is None or isinstance(seed, np.random.Generator):
        return int(np.random.default_rng(seed).integers(1 << 32))
    if isinstance(seed, np.random.RandomState | random.Random):
        return int(seed.random() * (1 << 32))
    if not isinstance(seed, Real):
        raise InputTypeError(
            "seed must be a whole number, None, or a Generator, RandomState or random.Random; "
            f"got {seed!r:.80}."
        )
    return check_whole("seed", seed, 0, math.inf)


def check_flag(name: str, value: Any) -> bool:
    """Return a truth value; None is false."""
    if value is not None and not (isinstance(value, Real | np.bool_) and value in (0, 1)):
        raise InputTypeError(f"{name} must be True or False, got {value!r:.80}.")
    return bool(value)


def check_count(name: str, value: Any, available: int, what: str) -> int:
    """Return a number of clusters that `available` objects can fill."""
    count = check_whole(name, value, 1)
    if count > available:
        raise InputError(f"{name} is {count}, but there are only {available} {what}.")
    return count


def check_choice(name: str, value: Any, choices: Collection[str]) -> str:
    """Return one of the named choices."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"Unknown {name} {value!r}. {_suggest(str(value), choices)}")
    return value


def option_names(function: Callable[..., Any]) -> list[str]:
    """List a function's keyword-only arguments."""
    parameters = inspect.signature(function).parameters.values()
    return [parameter.name for parameter in parameters if parameter.kind is parameter.KEYWORD_ONLY]


def check_options(options: Iterable[str], valid: Collection[str], owner: str) -> None:
    """Refuse an option that `owner` does not take, and name the nearest one that it does."""
    for option in options:
        if option not in valid:
            raise InputTypeError(f"{owner} has no option {option!r}. {_suggest(option, valid)}")


def strict_options(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Make a function answer an unknown keyword with the nearest valid one."""
    valid = list(inspect.signature(function).parameters)

    @functools.wraps(function)
    def checked(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        check_options(kwargs, valid, function.__name__)
        return function(*args, **kwargs)

    return checked


def _suggest(word: str, choices: Collection[str]) -> str:
    if not choices:
        return "It takes none."
    word = _SYNONYMS[word] if _SYNONYMS.get(word) in choices else word
    nearest = difflib.get_close_matches(word.lower(), list(choices), n=1, cutoff=0)[0]
    return f"The nearest is {nearest!r}; choose from {', '.join(choices)}."


def check_memory(n_floats: float, what: str, way_out: str) -> None:
    """Refuse, before anything is allocated, arrays that this machine cannot hold."""
    needed, limit = 8 * n_floats, _memory_limit()
    if needed > limit:
        raise InputError(
            f"{what} would need about {needed / 1e9:,.1f} GB, and the memory limit here is "
            f"{limit / 1e9:,.1f} GB. {way_out}"
        )


def _memory_limit() -> float:
    limits = []
    with contextlib.suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    with contextlib.suppress(ValueError, OSError):
        limits.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    with contextlib.suppress(ImportError):
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    # Where the system does not tell (Windows), assume a well-equipped workstation.
    return min((limit for limit in limits if limit > 0), default=32e9)
