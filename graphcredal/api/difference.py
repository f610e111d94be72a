"""Two results side by side: which community became which, and which nodes moved."""

import textwrap
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.analysis.lineage import one_to_one
from graphcredal.belief.covers import Cover
from graphcredal.belief.kinds import counted_rows
from graphcredal.belief.naming import titles
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError
from graphcredal.given.communities import read_both
from graphcredal.metrics import cover_scores
from graphcredal.support.arrays import Node, entry_rows, normalised, one_hot, row_argmax, row_lists
from graphcredal.support.checks import strict_options
from graphcredal.support.text import counted, printable
from graphcredal.tables.memberships import MEMBER
from graphcredal.tables.table import Table, paragraph

_COLUMNS = ("first", "second", "shared", "jaccard")
#: The names of each result's communities, if it has any.
_Names = tuple[Sequence[Any], Sequence[Any]]


class Difference(Table):
    """Each community of two results beside its best match in the other; a table.

    Attributes
    ----------
    records : list of dict
        ``first`` and ``second`` are the communities' numbers or labels, or None where there is no
        match. They have ``shared`` nodes, and ``jaccard`` is that over the nodes of either. A
        result whose communities have names adds ``first_name`` or ``second_name``.
    scores : dict
        Those of `metrics.cover_scores`.
    moved : dict
        From each node that changed community to its communities in the first and in the second.
        Communities are paired one to one, the most alike first, so the smaller part of a split or
        a merger has moved. A node that keeps one of its communities has not.

    Examples
    --------
    >>> compare_results({"a": 0, "b": 0, "c": 1, "d": 1}, [{"c"}, {"a", "b", "d"}]).moved
    {'d': ((1,), (1,))}
    """

    _digits, _most_rows = 2, 50
    # Older pickles have none of their own.
    _noun = "node"
    _names: _Names = ((), ())
    #: The side that gives the colours, and its result if it is one.
    _model: tuple[int, CredalPartition | None] = (0, None)

    def __init__(
        self, first: Cover, second: Cover, noun: str = "node", names: _Names = ((), ())
    ) -> None:
        self._covers, self._noun, self._names = (first, second), noun, names
        shared = self._shared = sparse.csr_array(first.members.T @ second.members)
        shared.sort_indices()
        sizes = [cover.members.sum(axis=0) for cover in self._covers]
        self._alike = alike = shared.copy()
        alike.data /= sizes[0][entry_rows(shared)] + sizes[1][shared.indices] - shared.data
        forward, backward = row_argmax(alike).tolist(), row_argmax(alike.T.tocsr()).tolist()
        pairs = [(k, own) for k, own in enumerate(forward) if sizes[0][k]]
        pairs += [(own, k) for k, own in enumerate(backward) if sizes[1][k]]
        records = [self._record(*pair) for pair in set(pairs)]
        order = sorted(records, key=lambda r: (r[0] < 0, r[0], -r[3], r[1]))
        named = [(_label(first, a), _label(second, b), *rest) for a, b, *rest in order]
        rows: list[dict[str, Any]] = [dict(zip(_COLUMNS, row, strict=True)) for row in named]
        columns = list(_COLUMNS)
        for place, (side, own) in enumerate(zip(("first", "second"), names, strict=True)):
            if own:
                columns.insert(columns.index(side) + 1, f"{side}_name")
                for row, numbers in zip(rows, order, strict=True):
                    row[f"{side}_name"] = own[int(numbers[place])] if numbers[place] >= 0 else None
        super().__init__(rows, columns)

    def __repr__(self) -> str:
        return "\n".join([super().__repr__(), *textwrap.wrap(printable(self._summary()), 100)])

    def _repr_html_(self) -> str:
        return super()._repr_html_() + paragraph(self._summary())

    @cached_property
    def scores(self) -> dict[str, float]:
        """How alike the two are, on the nodes that both have."""
        first, second = (row_lists(cover.members.T.tocsr()) for cover in self._covers)
        return cover_scores(first, second, range(len(self._covers[0].nodes)))

    @cached_property
    def moved(self) -> dict[Node, tuple[tuple[Any, ...], tuple[Any, ...]]]:
        """The nodes that changed community."""
        (first, second), pairs = self._covers, self._alike.tocoo()
        order = np.argsort(-pairs.data, kind="stable")
        paired = one_to_one(zip(pairs.row[order].tolist(), pairs.col[order].tolist(), strict=True))
        heirs = np.array([paired.get(k, -1) for k in range(len(first.labels))], int)
        kept = ((first.members @ one_hot(heirs, len(second.labels))) * second.members).sum(axis=1)
        is_placed = np.diff(first.members.indptr) + np.diff(second.members.indptr) > 0
        rows = np.flatnonzero(is_placed & (kept == 0))
        before, after = (
            [tuple(cover.labels[k] for k in own) for own in row_lists(cover.members[rows])]
            for cover in self._covers
        )
        nodes = (first.nodes[row] for row in rows.tolist())
        return dict(zip(nodes, zip(before, after, strict=True), strict=True))

    def plot(self) -> Any:
        """Draw how the nodes flow from the first to the second; return the Matplotlib figure.

        Examples
        --------
        >>> compare_results([{1, 2}, {3, 4}], [{1, 2, 3}, {4}]).plot().savefig("change.png")
        """
        from graphcredal.plot.alluvial import Column, alluvial_diagram

        # A bridge is shared evenly among its communities, so that the ribbons fill the bars.
        first, second = (normalised(own.members) for own in self._covers)
        columns = [
            Column(title, shares.sum(axis=0), titles(names) or cover.labels)
            for title, shares, cover, names in zip(
                _COLUMNS[:2], (first, second), self._covers, self._names, strict=True
            )
        ]
        flow = sparse.csr_array(first.T @ second)
        return alluvial_diagram(columns, flow, self._noun, *self._model)

    def _record(self, first: int, second: int) -> tuple[int, int, int, float]:
        if min(first, second) < 0:
            return first, second, 0, 0.0
        return first, second, int(self._shared[first, second]), float(self._alike[first, second])

    def _summary(self) -> str:
        scores = ", ".join(f"{name} {value:.2f}" for name, value in self.scores.items())
        nodes = counted(len(self._covers[0].nodes), self._noun)
        return f"Of the {nodes} that both have, {len(self.moved):,} moved. {scores}."


@strict_options
def compare_results(first: Any, second: Any) -> Difference:
    """Set two results side by side, on the nodes that both have.

    Parameters
    ----------
    first, second : communities in any form
        As the `labels` of `soften`, from this library or any other. The label -1 means no
        community. If either is a result of groups, only the members are compared.

    Returns
    -------
    Table
        With the columns ``first``, ``second``, ``shared`` and ``jaccard``: each community beside
        its best match. It also has ``scores``, ``moved`` and ``plot()``.

    Examples
    --------
    >>> from graphcredal import datasets, detect_communities
    >>> G, factions = datasets.karate()
    >>> compare_results(factions, detect_communities(G, 2))
    first    second  shared  jaccard
    Mr. Hi        1      16     0.94
    Officer       0      18     1.00
    Of the 34 nodes that both have, 0 moved. ONMI 0.92, Omega 0.94, F1 0.98, overlap F1 0.00.
    """
    covers = read_both(first, second, ("first", "second"))
    groups = {
        cover.nodes[row]
        for cover in covers
        if cover.result is not None
        for row in np.flatnonzero(~counted_rows(cover.result)).tolist()
    }
    places = {node: row for row, node in enumerate(covers[1].nodes) if node not in groups}
    rows = [row for row, node in enumerate(covers[0].nodes) if node in places]
    if not rows:
        examples = " and ".join(repr(cover.nodes[0]) for cover in covers if cover.nodes)
        raise InputError(
            f"The two have no node in common; theirs are named like {examples or 'nothing'}."
        )
    nodes = [covers[0].nodes[row] for row in rows]
    table = Difference(
        Cover(nodes, covers[0].members[rows], covers[0].labels),
        Cover(nodes, covers[1].members[[places[node] for node in nodes]], covers[1].labels),
        MEMBER if groups else "node",
        (_names_of(covers[0]), _names_of(covers[1])),
    )
    side = int(covers[0].result is None and covers[1].result is not None)
    table._model = side, covers[side].result
    return table


def _names_of(cover: Cover) -> list[Any]:
    return list(cover.names) if any(name is not None for name in cover.names) else []


def _label(cover: Cover, community: int) -> Any:
    return cover.labels[community] if community >= 0 else None
