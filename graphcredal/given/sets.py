"""Named sets of nodes, such as the genes of each process, from a GMT file or a dict."""

import os
from collections.abc import Hashable, Iterable, Mapping
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from graphcredal.disk import files
from graphcredal.errors import InputError, InputTypeError
from graphcredal.graph.roster import Roster
from graphcredal.io.content import read_content
from graphcredal.io.readers.gmt import parse_gmt
from graphcredal.support.arrays import is_missing
from graphcredal.tables.columns import cell_text
from graphcredal.tables.options import DEFAULTS


class NodeSets(NamedTuple):
    """The sets that hold any of some nodes, and how much else was given."""

    names: list[Hashable]
    #: Nodes × sets.
    has: sparse.csr_array
    n_sets_given: int
    n_members_given: int


def read_sets(given: Any, roster: Roster) -> NodeSets:
    """Find the sets' members among a roster's nodes. A file is GMT, whatever it is called."""
    sets = _of_file(given) if isinstance(given, str | os.PathLike) else _of_dict(given)
    listed = list(chain.from_iterable(sets.values()))
    try:
        members = [name for name in dict.fromkeys(listed) if not is_missing(name)]
    except TypeError as error:
        raise InputTypeError(f"A member of the sets cannot be a node ({error}).") from error
    if not members:
        raise InputError("sets holds no set with a member.")
    places: dict[Any, int] = {node: row for row, node in enumerate(roster.nodes)}
    # A file cannot tell 5 from "5".
    by_text = {str(node): row for node, row in places.items()}
    found = dict.fromkeys(listed, -1)
    found |= {name: places.get(name, by_text.get(cell_text(name), -1)) for name in members}
    rows = np.fromiter(map(found.__getitem__, listed), int, len(listed))
    columns = np.arange(len(sets)).repeat(list(map(len, sets.values())))[rows >= 0]
    if not len(columns):
        example = next(iter(roster.nodes), "")
        raise InputError(
            f"No member of the sets is among the nodes. The sets have names like {members[0]!r}, "
            f"and the nodes like {example!r}.{_hint_at_case(members, by_text)}"
        )
    used, columns = np.unique(columns, return_inverse=True)
    shape = len(roster.nodes), len(used)
    has = sparse.csr_array((np.ones(len(columns)), (rows[rows >= 0], columns)), shape).sign()
    names = list(sets)
    return NodeSets([names[place] for place in used.tolist()], has, len(sets), len(members))


def _of_file(path: files.PathLike) -> dict[Hashable, list[Any]]:
    with files.naming(path):
        content = read_content(path, DEFAULTS)
        content.warn_of_unread(DEFAULTS)
        sets = parse_gmt(content.text(None), content.settled(DEFAULTS))
    return {name: own.members for name, own in sets.items()}


def _of_dict(given: Any) -> dict[Hashable, list[Any]]:
    if not hasattr(given, "items"):
        raise InputTypeError(
            f"sets must be a GMT file, or a dict from a name to its members; got {given!r:.80}."
        )
    sets: dict[Hashable, list[Any]] = {}
    for name, own in given.items():
        if is_missing(name):
            raise InputError(f"A set cannot be called {name!r}. Give it a name.")
        if isinstance(own, str | bytes) or not isinstance(own, Iterable):
            raise InputTypeError(f"sets[{name!r}] must list its members, got {own!r:.80}.")
        sets.setdefault(name, []).extend(own)
    return sets


def _hint_at_case(members: list[Any], nodes: Mapping[str, int]) -> str:
    """Point out names such as a mouse's Egfr beside a human's EGFR."""
    folded = {text.casefold(): text for text in nodes}
    for text in map(str, members):
        if text.casefold() in folded:
            return f" {text!r} and {folded[text.casefold()]!r} differ only in case."
    return ""
