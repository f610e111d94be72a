"""Why a node is where it is, in a sentence and in numbers."""

import textwrap
from collections.abc import Iterator
from functools import cache, cached_property
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.analysis.tables import NodeTable
from graphcredal.analysis.ties import Ties
from graphcredal.belief.partition import CredalPartition
from graphcredal.inputs import strict_options
from graphcredal.support.arrays import Node
from graphcredal.support.table import paragraph
from graphcredal.support.text import counted, in_words, printable

COLUMNS = ("community", "neighbours", "weight", "expected", "probability")
# A community with no neighbour is listed only from this probability on.
_LEAST_PROBABILITY = 0.005
_MOST_NAMED, _LINE = 6, 100


class Explanation(NodeTable):
    """A table of one node's ties to each community, under a `sentence` that sums it up."""

    def __init__(self, sentence: str, rows: list[tuple[Any, ...]]) -> None:
        super().__init__({name: [row[c] for row in rows] for c, name in enumerate(COLUMNS)}, {})
        self.sentence = sentence

    def __repr__(self) -> str:
        return self.fitted(_LINE)

    def fitted(self, width: int) -> str:
        """Write the sentence in lines of at most `width`, and then the rows."""
        lines = textwrap.wrap(self.sentence, width, break_on_hyphens=False)
        return "\n".join([*lines, "", super().__repr__()] if self.records else lines)

    def _repr_html_(self) -> str:
        return paragraph(self.sentence) + super()._repr_html_() * bool(self.records)


@strict_options
def explain(
    G: Any, result: CredalPartition, node: Node, *, weight: str | None = "auto"
) -> Explanation:
    """Say why a node is where it is.

    Parameters
    ----------
    G, result, weight
        As for `describe_communities`.
    node : hashable
        A node, or its label.

    Returns
    -------
    Table
        With the attribute ``sentence``, and a row for each ``community`` that the node touches or
        may be in: its ``neighbours`` there, the ``weight`` of its edges to them, the weight to be
        ``expected`` if its edges went to the other nodes in proportion to their weighted degrees,
        and its pignistic ``probability``. The sentence also says what any other evidence added.

    Examples
    --------
    >>> from graphcredal import datasets, detect_communities
    >>> G, _ = datasets.karate()
    >>> explain(G, detect_communities(G), 2)
    Node 2 belongs to community 1: 8 of its 9 neighbours are there. That is 89% of its edges, where
    chance would give 46%.
    <BLANKLINE>
    community  neighbours  weight  expected  probability
            1           8    8.00      4.10         1.00
            0           2    2.00      5.51         0.00
    """
    ties = Ties.of(G, result, weight)
    return Explainer(ties).explanation(ties.row_of(node))


class Explainer:
    """Explains any number of nodes from one set of counts."""

    def __init__(self, ties: Ties) -> None:
        self.ties, self.total = ties, float(ties.strengths.sum())
        self._leaders = cache(ties.leaders)

    @cached_property
    def probabilities(self) -> sparse.csr_array:
        """Nodes × communities: the pignistic probability."""
        return self.ties.result.pignistic(sparse=True)[self.ties.rows]

    @cached_property
    def is_weighted(self) -> bool:
        """Whether the edges differ in weight."""
        weights = self.ties.adjacency.data
        return bool(len(weights) and np.ptp(weights))

    def explanation(self, row: int) -> Explanation:
        """Explain one node."""
        rows = self.numbers(row)
        return Explanation(self.sentence(row, rows), rows)

    def numbers(self, row: int) -> list[tuple[Any, ...]]:
        """Give a node's rows in the `COLUMNS`, the most probable community first."""
        ties, strength = self.ties, float(self.ties.strengths[row])
        own, counts, weights, chances = (
            _entries(matrix, row)
            for matrix in (ties.members, ties.neighbours, ties.weights, self.probabilities)
        )
        likely = (k for k, chance in chances.items() if chance >= _LEAST_PROBABILITY)
        rows = []
        for k in {*own, *counts, *likely}:
            share = (float(ties.volumes[k]) - strength * (k in own)) / (self.total - strength or 1)
            found = int(counts.get(k, 0)), weights.get(k, 0.0), strength * share
            rows.append((k, *found, chances.get(k, 0.0)))
        return sorted(rows, key=lambda cells: (-round(cells[4], 9), -cells[2], cells[0]))

    def sentence(self, row: int, numbers: list[tuple[Any, ...]]) -> str:
        """Sum a node's `numbers` up for someone who has never heard of masses."""
        return " ".join([self._by_edges(row, numbers), *self._by_sources(row)])

    def _by_sources(self, row: int) -> Iterator[str]:
        result, place = self.ties.result, self.ties.rows[row]
        label = result.labels[self.ties.nodes[row]]
        for source, reliability in result.details.get("reliability", {}).items():
            factors = result.details["support"].get(source)
            factor, called = (
                factors[place] if factors and label >= 0 else 1,
                printable(repr(source)),
            )
            if factor == np.inf:
                yield "It is a known member."
            elif not reliability:
                yield f"The source {called} was not trusted."
            elif 0.8 < factor < 1.25:
                yield f"The source {called} says little about it."
            else:
                side, odds = ("for", factor) if factor > 1 else ("against", 1 / factor)
                times = f"{odds:,.{int(odds < 10)}f}"
                yield f"The source {called} speaks {times} to 1 {side} community {label}."

    def _by_edges(self, row: int, numbers: list[tuple[Any, ...]]) -> str:
        ties, by_community = self.ties, {cells[0]: cells for cells in numbers}
        name = "Node " * (not ties.has_names) + printable(ties.name(row))
        degree = int(ties.adjacency.indptr[row + 1] - ties.adjacency.indptr[row])
        own = [k for k in by_community if k in _entries(ties.members, row)]
        if not degree:
            edges = "positive edges" if ties.result.params.get("signed") else "edges"
            return f"{name} has no {edges}, and is in {self._place(own)}."
        if rivals := ties.result.doubtful.get(ties.nodes[row]):
            involved = [k for k in by_community if k in rivals[0] | rivals[1]]
            return f"{name} {self._doubt(*rivals)}. {_spread(degree, involved, by_community)}"
        if len(own) > 1:
            spread = _spread(degree, own, by_community)
            return f"{name} is a bridge: it belongs to {self._place(own)}. {spread}"
        if not own:
            return f"{name} fits no community. {_spread(degree, list(by_community), by_community)}"
        _, count, weight, expected, _ = by_community[own[0]]
        strength, what = ties.strengths[row], "edge weight" if self.is_weighted else "edges"
        there = f"{count:,} of its {degree:,} neighbours {'is' if count == 1 else 'are'} there"
        if degree == 1:
            there = f"its one neighbour is {'there' if count else 'elsewhere'}"
        return (
            f"{name} belongs to {self._place(own)}: {there}. That is {weight / strength:.0%} of "
            f"its {what}, where chance would give {expected / strength:.0%}."
        )

    def _doubt(self, first: frozenset[int], second: frozenset[int]) -> str:
        sure = first & second
        options = [sorted(rest) for rest in (first - sure, second - sure) if rest or not sure]
        known = f"belongs to {self._place(sorted(sure))}, but " if sure else ""
        question = f"it is {'also ' * bool(sure)}in {' or in '.join(map(self._place, options))}"
        return f"{known}is doubtful: there is too little evidence to say whether {question}"

    def _place(self, communities: list[int]) -> str:
        called = [f"{k} ({self._leaders(k)})" if self._leaders(k) else str(k) for k in communities]
        if len(called) > 1:
            return f"communities {_some(called)}"
        return f"community {called[0]}" if called else "no community"


def _spread(degree: int, communities: list[int], numbers: dict[int, tuple[Any, ...]]) -> str:
    parts = [f"{numbers[k][1]:,} in community {k}" for k in communities] or ["none in a community"]
    # A neighbour that is itself a bridge counts in each of its communities.
    shared = ", counting bridges in each" * (sum(numbers[k][1] for k in communities) > degree)
    return f"It has {counted(degree, 'neighbour')}: {_some(parts)}{shared}."


def _some(parts: list[str]) -> str:
    return in_words(parts[:_MOST_NAMED] + ["others"] * (len(parts) > _MOST_NAMED))


def _entries(matrix: sparse.csr_array, row: int) -> dict[int, float]:
    span = slice(matrix.indptr[row], matrix.indptr[row + 1])
    return dict(zip(matrix.indices[span].tolist(), matrix.data[span].tolist(), strict=True))
