"""Communities from any tool, as one array: which nodes are in which, and what those are called."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import Caveat
from graphcredal.support.arrays import Ints, Node, incidence, is_missing, one_hot, row_lists


class Cover(NamedTuple):
    """Nodes, their communities as a nodes × communities array, and the label of each community."""

    nodes: Sequence[Node]
    members: sparse.csr_array
    labels: Sequence[Any]
    #: The names that a result, or its export, has besides its numbers.
    names: Sequence[Any] = ()
    #: The result that this is of, if any.
    result: CredalPartition | None = None
    #: Whether the labels were read as text, so that "0" may be the number 0.
    is_text: bool = False
    #: Whether it is of a table, which may well have rows for further nodes.
    is_table: bool = False

    @classmethod
    def of_result(cls, result: CredalPartition) -> "Cover":
        """Take each node's heaviest set."""
        numbers = range(result.n_communities)
        return cls(result.nodes, result.membership_matrix(), numbers, result.names, result)

    @classmethod
    def of_sets(cls, groups: Sequence[Iterable[Node]]) -> "Cover":
        """Take the members of each community, whose number is its place."""
        nodes = list(dict.fromkeys(chain.from_iterable(groups)))
        places = dict(zip(nodes, range(len(nodes)), strict=True))
        rows = [list(map(places.__getitem__, set(group))) for group in groups]
        return cls(nodes, incidence(rows, len(nodes)).T.tocsr(), range(len(groups)))

    @classmethod
    def of_labels(cls, owners: Sequence[Node], cells: Sequence[Any]) -> "Cover":
        """Take a label, or several, for each of the `owners`, among which a node may repeat."""
        nodes = list(dict.fromkeys(owners))
        rows: Ints = np.arange(len(owners))
        if len(nodes) < len(owners):
            rows = _places(owners, {node: row for row, node in enumerate(nodes)})
        if several := _kinds_of_list(cells):
            lists = [list(cell) if type(cell) in several else [cell] for cell in cells]
            rows, cells = rows.repeat(list(map(len, lists))), list(chain.from_iterable(lists))
        plain = {cell: _plain_label(cell) for cell in dict.fromkeys(cells)}
        labels = _real_labels(plain.values())
        numbers = {label: number for number, label in enumerate(labels)}
        columns = _places(cells, {cell: numbers.get(label, -1) for cell, label in plain.items()})
        members = one_hot(rows, len(nodes)).T.tocsr() @ one_hot(columns, len(labels))
        return cls(nodes, members.sign().sorted_indices(), labels)

    @classmethod
    def of_members(cls, groups: Iterable[tuple[Any, Iterable[Node]]]) -> "Cover":
        """Take each label with its members."""
        owners, cells = list[Node](), list[Any]()
        for label, members in groups:
            owners.extend(members)
            cells += [label] * (len(owners) - len(cells))
        return cls.of_labels(owners, cells)

    def rows_of(self, nodes: Sequence[Node]) -> Ints:
        """Give the row of each of some nodes, or -1."""
        if self.nodes == list(nodes):
            return np.arange(len(nodes))
        places = {node: row for row, node in enumerate(self.nodes)}
        return np.fromiter((places.get(node, -1) for node in nodes), int, len(nodes))

    def members_of(self, nodes: Sequence[Node]) -> sparse.csr_array:
        """Give `members` for some nodes, with an empty row for one that is not here."""
        return (one_hot(self.rows_of(nodes), len(self.nodes)) @ self.members).sorted_indices()

    def sets(self) -> list[set[Node]]:
        """List the members of each community."""
        return [set(map(self.nodes.__getitem__, own)) for own in row_lists(self.members.T.tocsr())]


class LabelledGroups(list[set[Node]]):
    """Sets of nodes that keep the `labels` under which a file listed them, and any `names`."""

    names: Mapping[str, str] = {}

    def __init__(self, groups: dict[str, set[Node]]) -> None:
        super().__init__(groups.values())
        self.labels = list(groups)


def exported_names(sets: Iterable[Any], written: Iterable[Any]) -> dict[str, str]:
    """Find the communities' names, from an export's columns ``communities`` and ``names``."""
    pairs = ((str(own), name) for own, name in zip(sets, written, strict=True))
    return {own: name for own, name in pairs if own.isdecimal() and name and str(name) != own}


def one_level(given: Any) -> tuple[Any, list[Caveat]]:
    """Take a hierarchy's default level, with a caveat that says so, and anything else as it is."""
    best = getattr(given, "best", None)
    if not (isinstance(best, CredalPartition) and hasattr(given, "levels")):
        return given, []
    place = next(place for place, level in enumerate(given.levels) if level is best)
    message = (
        f"Of the hierarchy's {len(given.levels)} levels, the default one is used, which is "
        f"levels[{place}]. To use another, pass that level."
    )
    return best, [Caveat("one_level", message)] if len(given.levels) > 1 else []


def _places(cells: Sequence[Any], places: dict[Any, int]) -> Ints:
    return np.fromiter(map(places.__getitem__, cells), int, len(cells))


def _kinds_of_list(cells: Sequence[Any]) -> tuple[type, ...]:
    """Give the types of the cells that list several labels."""
    kinds = set(map(type, cells))
    several: tuple[type, ...] = (list, set, frozenset, range, np.ndarray)
    # A tuple such as ("sales", 2020) is one label, but no label is (0,) or ().
    if tuple in kinds and any(type(cell) is tuple and len(cell) < 2 for cell in cells):
        several += (tuple,)
    return tuple(kind for kind in kinds if issubclass(kind, several))


def _plain_label(cell: Any) -> Any:
    """Give a label as a Python value, and None for an empty cell."""
    if is_missing(cell) or (isinstance(cell, str) and not cell.strip()):
        return None
    label = cell.item() if isinstance(cell, np.number | np.bool_ | np.str_) else cell
    # A column of whole numbers with an empty cell holds floats.
    return int(label) if isinstance(label, float) and label.is_integer() else label


def _real_labels(found: Iterable[Any]) -> list[Any]:
    """Sort the labels, so that the order of the rows decides nothing, and leave out the -1."""
    labels = set(found) - {None}
    if set(map(str, labels)) != {"-1", "1"}:
        labels -= {-1, "-1"}
    return sorted(labels, key=_by_number_or_text)


def _by_number_or_text(label: Any) -> tuple[bool, int, str, str]:
    text = str(label)
    is_whole = len(text) < 100 and text.removeprefix("-").isdecimal()
    return not is_whole, int(text) if is_whole else 0, text, type(label).__name__
