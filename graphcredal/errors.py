"""Errors, caveats, and the one category of warning."""

import importlib
import inspect
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import ModuleType
from typing import NamedTuple

_held: ContextVar[list[str] | None] = ContextVar("held_warnings", default=None)


class InputError(ValueError):
    """A graph, matrix, file or parameter that cannot be used; the message says why."""


class InputTypeError(InputError, TypeError):
    """An argument of the wrong kind, or an unknown option."""


class UnknownNodeError(InputError, KeyError):
    """A node that the partition does not have."""

    __str__ = InputError.__str__


class MissingExtraError(ImportError):
    """An optional dependency that is not installed."""


class GraphCredalWarning(UserWarning):
    """An input was adapted, or a result deserves a second look."""


class Caveat(NamedTuple):
    """What a run has to say: a short code for programs, and a message for people."""

    code: str
    message: str


def warn_of(caveats: Iterable[Caveat], prefix: str = "") -> None:
    """Issue a warning for each distinct caveat."""
    for caveat in dict.fromkeys(caveats):
        warn(prefix + caveat.message)


def warn(message: str) -> None:
    """Issue a warning that points at the caller's line, however deep the cause lies."""
    if (held := _held.get()) is not None:
        held.append(message)
        return
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("graphcredal."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, GraphCredalWarning, stacklevel=level)


@contextmanager
def holding_warnings() -> Iterator[list[str]]:
    """Collect what a reader of tables warns of, for a caller that may not want it said."""
    held: list[str] = []
    token = _held.set(held)
    try:
        yield held
    finally:
        _held.reset(token)


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or name the extra that brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"This needs {module}, which the '{extra}' extra installs: "
            f'run pip install ".[{extra}]" in a clone of graphcredal.'
        ) from error
