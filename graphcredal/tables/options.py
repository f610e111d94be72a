"""What the caller has settled about a file."""

import math
import os
import re
from collections.abc import Collection, Iterable, Mapping, Set
from numbers import Integral
from typing import Any, NamedTuple

from graphcredal.disk.files import MAX_BYTES, PathLike
from graphcredal.errors import InputError, InputTypeError
from graphcredal.support.checks import check_flag, check_number, check_whole

#: The options that say how a text is split into rows of numbers.
TEXT_OPTIONS = ("encoding", "delimiter", "decimal", "skip_rows")
#: Those that make a table one of members and groups.
GROUP_OPTIONS = ("groups", "member_lists")
#: Those that only some formats have a use for.
FORMAT_OPTIONS = (*TEXT_OPTIONS, "header", "comments", "columns", "weight", *GROUP_OPTIONS)
#: Those that a table of nodes uses too.
_TABLE_OPTIONS = ("encoding", "delimiter", "decimal", "max_bytes")
_TYPES = {
    "weight": (str | Integral, "a name or a column's number"),
    "nodes": (str | os.PathLike, "a path, or the name of a sheet or member"),
    "groups": (str | Integral, "a heading or a column's number"),
    "sheet": (str | Integral, "a name or a number"),
    **dict.fromkeys(["node_names", "encoding", "delimiter", "decimal", "member"], (str, "text")),
}


class ReadOptions(NamedTuple):
    """The options of `read_graph`."""

    format: str | None = None
    weight: str | None = "auto"
    signed: bool = False
    directed: bool = False
    multigraph: bool = False
    groups: str | int | None = None
    member_lists: tuple[str | int, ...] | None = None
    nodes: PathLike | None = None
    node_names: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    columns: tuple[str, str] | tuple[int, int] | None = None
    skip_rows: int = 0
    comments: bool | None = None
    sheet: str | int | None = None
    member: str | None = None
    max_bytes: int = MAX_BYTES
    #: Whether an edge list's further columns are wanted, which costs time and memory.
    attributes: bool = True
    #: Whether a row of the table of nodes may add a node that has no edge.
    adds_nodes: bool = True
    #: The texts of a sheet's numeric cells, to which no decimal mark applies.
    exact: frozenset[str] = frozenset()
    #: Whether a table of nodes or of known members is read with these options too.
    has_table: bool = False

    def checked(self) -> "ReadOptions":
        """Refuse a value of the wrong type, and give each of the others in its plain form."""
        for name, (kind, wanted) in _TYPES.items():
            value = getattr(self, name)
            if value is not None and (isinstance(value, bool) or not isinstance(value, kind)):
                raise InputTypeError(f"{name} must be {wanted}, got {value!r:.80}.")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"decimal must be '.' or ',', got {self.decimal!r}.")
        if not (isinstance(self.max_bytes, float) and self.max_bytes == math.inf):
            check_number("max_bytes", self.max_bytes, 0)
        if self.member_lists is not None:
            self.refuse(["columns"], "A table with member_lists")
        if self.asks_for_groups():
            self.refuse(["directed"], "A table of groups")
        return self._replace(
            member_lists=None if self.member_lists is None else _headings(self.member_lists),
            weight=None if self.weight is None else str(self.weight),
            signed=check_flag("signed", self.signed),
            directed=check_flag("directed", self.directed),
            multigraph=check_flag("multigraph", self.multigraph),
            header=None if self.header is None else check_flag("header", self.header),
            comments=None if self.comments is None else check_flag("comments", self.comments),
            columns=None if self.columns is None else _pair(self.columns),
            skip_rows=check_whole("skip_rows", self.skip_rows, 0),
        )

    def asks_for_groups(self) -> bool:
        """Tell whether the table is to be read as members and groups."""
        return self.groups is not None or self.member_lists is not None

    def group_headings(self) -> list[str]:
        """List the headings, as against numbers, that `groups` and `member_lists` name."""
        given = [str(c) for c in (self.groups, *(self.member_lists or ())) if c is not None]
        return [text for text in given if not re.fullmatch(r"[0-9, ]+", text)]

    def names_weights(self) -> bool:
        """Tell whether `weight` picks a column or an attribute other than the usual one."""
        return self.weight not in ("auto", "weight", None)

    def refuse(self, unused: Iterable[str], source: str) -> None:
        """Refuse the first of the `unused` options that is set, unless a table of nodes uses it."""
        for name in unused:
            value = getattr(self, name)
            is_set = (
                self.names_weights() if name == "weight" else value != self._field_defaults[name]
            )
            if is_set and not (self.has_table and name in _TABLE_OPTIONS):
                raise InputError(f"{source} has no use for {name}={value!r}. Leave it out.")


DEFAULTS = ReadOptions()


def _pair(columns: Any) -> tuple[Any, Any]:
    is_ordered = isinstance(columns, Collection) and not isinstance(
        columns, str | bytes | Set | Mapping
    )
    if is_ordered and len(columns) == 2:
        first, second = columns
        if all(isinstance(c, str | Integral) and not isinstance(c, bool) for c in columns):
            return first, second
    raise InputTypeError(f"columns must be two headings or numbers, got {columns!r:.80}.")


def _headings(given: Any) -> tuple[Any, ...]:
    is_list = isinstance(given, Collection) and not isinstance(given, str | bytes | Set | Mapping)
    listed = tuple(given) if is_list else (given,)
    if listed and all(isinstance(c, str | Integral) and not isinstance(c, bool) for c in listed):
        return listed
    raise InputTypeError(f"member_lists must be a heading or a list of them, got {given!r:.80}.")
