"""Containers that are plain lists, sets and dicts to a reader, and refuse changes.

A partition hands out the same container on every access, so that ``labels[node]`` in a loop
costs nothing. That is only safe when no caller can change it.
"""

from typing import Any, NoReturn


def _refuse(self: Any, *args: Any, **kwargs: Any) -> NoReturn:
    raise TypeError("A CredalPartition cannot be changed; call .copy() on this member first.")


class ReadOnlyList(list):
    """A list that refuses changes."""

    append = clear = extend = insert = pop = remove = reverse = sort = _refuse
    __setitem__ = __delitem__ = __iadd__ = __imul__ = _refuse

    def __reduce__(self) -> tuple[type, tuple[list]]:
        return list, (list(self),)


class ReadOnlySet(set):
    """A set that refuses changes."""

    add = clear = discard = pop = remove = update = _refuse
    difference_update = intersection_update = symmetric_difference_update = _refuse
    __ior__ = __iand__ = __isub__ = __ixor__ = _refuse

    def __reduce__(self) -> tuple[type, tuple[list]]:
        return set, (list(self),)

    def __repr__(self) -> str:
        return repr(set(self))


class ReadOnlyDict(dict):
    """A dict that refuses changes."""

    clear = pop = popitem = setdefault = update = _refuse
    __setitem__ = __delitem__ = __ior__ = _refuse

    def __reduce__(self) -> tuple[type, tuple[dict]]:
        return dict, (dict(self),)


def frozen(value: Any) -> Any:
    """Copy nested lists and dicts into their read-only kinds."""
    if isinstance(value, dict):
        return ReadOnlyDict({key: frozen(item) for key, item in value.items()})
    if isinstance(value, list) and set(map(type, value)) <= {int, float, str, type(None)}:
        return ReadOnlyList(value)
    if isinstance(value, list):
        return ReadOnlyList(map(frozen, value))
    return value
