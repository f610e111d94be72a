"""Why a node is where it is, in a sentence and in numbers."""

import textwrap
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from graphcredal.analysis.memory import GraphMemory
from graphcredal.analysis.tables import NodeTable
from graphcredal.analysis.ties import Ties, interruptible
from graphcredal.belief.given import SOFTENED, preferred
from graphcredal.belief.meaning import ALL, CLASSIFIED, conjunction
from graphcredal.belief.naming import name_column
from graphcredal.belief.overview import FAINT
from graphcredal.belief.partition import CredalPartition
from graphcredal.methods.blockmodel.bridges import REAL_PART
from graphcredal.methods.medoids.no_evidence import unplaced_rows
from graphcredal.search.weights import as_read
from graphcredal.support.arrays import Floats, Ints, Node, entry_rows, normalised
from graphcredal.support.checks import strict_options
from graphcredal.support.text import clipped, in_words, printable
from graphcredal.tables.memberships import GROUP, MEMBER
from graphcredal.tables.table import paragraph

#: The columns that are printed. Records and exports have all those of `Row`.
SHOWN = ("community", "neighbours", "weight", "lift", "membership", "share")
# From this membership on, a node is said to be surely in a community.
_SURE = 0.9
_MOST_NAMED, _LINE, _LONGEST_NAME = 6, 96, 48
_explainers: GraphMemory[tuple[CredalPartition, "Explainer"]] = GraphMemory()
_Rivals = tuple[frozenset[int], frozenset[int]]


class Row(NamedTuple):
    """A node's ties to one community; `explain` says what each means."""

    community: int
    neighbours: int
    weight: float
    expected: float
    probability: float
    membership: float
    lift: float
    share: float


class _Words(NamedTuple):
    """How a sentence speaks of a node of one kind, and of those that it is linked to."""

    neighbour: str
    has: str
    evidence: str
    outsider: str


_WORDS = {
    None: _Words("neighbour", "has", "edges", "a non-member"),
    MEMBER: _Words(GROUP, "is in", "groups", "a node outside"),
    GROUP: _Words(MEMBER, "has", "members", "a node outside"),
}


class Explanation(NodeTable):
    """A table of one node's ties to each community, under a `sentence` that sums it up."""

    def __init__(
        self,
        sentence: str,
        rows: list[Row],
        directed: dict[str, list[int]],
        kind: str | None = None,
        names: dict[str, list[Any]] | None = None,
    ) -> None:
        columns = {name: [getattr(row, name) for row in rows] for name in Row._fields}
        names = names or {}
        neighbours = f"{_WORDS[kind].neighbour}s"
        super().__init__(columns | {neighbours: columns["neighbours"]} | directed | names, {})
        self._names = [SHOWN[0], *names, neighbours, *directed, *SHOWN[2:]]
        self.sentence, self.kind = sentence, kind

    def __repr__(self) -> str:
        return self.fitted(_LINE)

    def fitted(self, width: int) -> str:
        """Write the sentence in lines of at most `width`, and then the rows."""
        lines = textwrap.wrap(self.sentence, width, break_on_hyphens=False)
        return "\n".join([*lines, "", repr(self._shown())] if self.records else lines)

    def _repr_html_(self) -> str:
        return paragraph(self.sentence) + self._shown()._repr_html_() * bool(self.records)

    def _shown(self) -> NodeTable:
        return NodeTable({name: [record[name] for record in self] for name in self._names}, {})


@strict_options
@interruptible
def explain(
    G: Any, result: CredalPartition, node: Node, *, weight: str | None = "auto"
) -> Explanation:
    """Say why a node is where it is.

    Calls for further nodes of the same graph and result share the work of the first, and each
    checks that the graph has not changed. That reads every edge of a NetworkX graph, so for a loop
    over many nodes of a large one, pass the graph that `read_sparse` gives, or a `SparseGraph`.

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
        may be in. ``neighbours`` and ``weight`` count its edges there. ``lift`` is the evidence
        as the method read it: how many times the share that non-members send there. ``membership``
        is the mass of all sets that hold the community, and ``share`` how much of the node lies
        there. An edge to a bridge adds to the weight in each of the bridge's communities, but to
        only one share. The sentence also says what any other evidence added. With
        ``directed=True``, ``edges_in`` and ``edges_out`` count its edges from and to the members.

        Records and exports have two more columns: the weight ``expected`` if its edges went to
        the other nodes in proportion to their weighted degrees, and the pignistic ``probability``,
        which a bridge shares among its communities.

        In a result of groups, the attribute ``kind`` says what the node is. Its ``neighbours`` are
        printed as a member's ``groups`` or a group's ``members``, and records have both names.

    Examples
    --------
    >>> from graphcredal import datasets, detect_communities
    >>> G, _ = datasets.karate()
    >>> explain(G, detect_communities(G), 3)
    Node 3 is a bridge: it belongs to communities 1 and 0. 50% of its edge weight lies in community
    1 and 50% in community 0. It has 10 neighbours: 5 in community 1 and 5 in community 0. Its ties
    there are 5.1 and 4.2 times those of a non-member.
    <BLANKLINE>
    community  neighbours  weight  lift  membership  share
            1           5    5.00  5.06        1.00   0.50
            0           5    5.00  4.19        0.98   0.50
    """
    own = getattr(result, "params", {}).get("weight", "weight") if weight == "auto" else weight
    # The result is kept alive with its explainer, so no other can get its id.
    _, explainer = _explainers.recall(
        G, own, id(result), lambda: (result, Explainer(Ties.of(G, result, weight)))
    )
    return explainer.explanation(explainer.ties.row_of(node))


class Explainer:
    """Explains any number of nodes from one set of counts."""

    def __init__(self, ties: Ties) -> None:
        self.ties, self.total = ties, float(ties.strengths.sum())
        self._leaders, self._labels = cache(ties.leaders), ties.result.label_array()[ties.rows]
        self._is_unplaced = unplaced_rows(ties.result)[ties.rows]
        self._joiner = conjunction(ties.result.set_meaning)
        self._also = "also " if ties.result.set_meaning == ALL else ""
        #: Nodes × communities: the pignistic probability, and the mass of the sets that hold it.
        self.probabilities = ties.result.pignistic(sparse=True)[ties.rows]
        self.memberships = ties.result.plausibility(sparse=True)[ties.rows]

    @cached_property
    def lifts(self) -> sparse.csr_array:
        """Nodes × communities: the share of a node's ties that go there, over a non-member's."""
        members, read = self.ties.members, as_read(self.ties.adjacency, self.ties.result.details)
        # An edge to a bridge is shared among the bridge's communities.
        lifts, strengths = (read @ normalised(members)).tocsr(), read.sum(axis=1)
        sent: Floats = lifts.sum(axis=0) - lifts.multiply(members).sum(axis=0)
        # Half an edge is added, so that a community which no outsider touches has a finite lift.
        usual = (sent + 0.5) / (strengths.sum() - members.T @ strengths + 1)
        lifts.data /= strengths[entry_rows(lifts)] * usual[lifts.indices]
        return lifts

    def explanation(self, row: int) -> Explanation:
        """Explain one node."""
        rows = self.numbers(row)
        ties = {name: _entries(own, row) for name, own in self.ties.directed_ties.items()}
        directed = {
            name: [int(own.get(r.community, 0)) for r in rows] for name, own in ties.items()
        }
        names = name_column(self.ties.result, [r.community for r in rows])
        return Explanation(self.sentence(row, rows), rows, directed, self._kind(row), names)

    def numbers(self, row: int) -> list[Row]:
        """Give a node's rows: its own communities by their shares, and then the likeliest."""
        ties, strength = self.ties, float(self.ties.strengths[row])
        matrices = ties.members, ties.neighbours, ties.weights, self.probabilities, self.memberships
        own, counts, weights, chances, held = (_entries(matrix, row) for matrix in matrices)
        lifts, shares, rows = _entries(self.lifts, row), _entries(ties.shares, row), []
        for k in {*own, *counts, *(k for k, mass in held.items() if mass >= FAINT)}:
            volume = (float(ties.volumes[k]) - strength * (k in own)) / (self.total - strength or 1)
            found = int(counts.get(k, 0)), weights.get(k, 0.0), strength * volume
            rows.append(Row(k, *found, *(of.get(k, 0.0) for of in (chances, held, lifts, shares))))

        def rank(r: Row) -> tuple[Any, ...]:
            if r.community in own:
                return 0, r.community != self._labels[row], -r.share, r.community
            return 1, -round(r.membership, 9), -r.weight, r.community

        return sorted(rows, key=rank)

    def sentence(self, row: int, numbers: list[Row]) -> str:
        """Sum a node's `numbers` up for someone who has never heard of masses."""
        own = numbers[: len(_entries(self.ties.members, row))]
        name, kind = printable(self.ties.name(row)), self._kind(row)
        if kind == GROUP:
            name = f"The group {name}"
        elif not self.ties.has_names:
            name = f"{kind or 'node'} ".capitalize() + name
        if self._is_unplaced[row]:
            place = self._place([r.community for r in own])
            reason = f"it is equally far from every medoid, so only a tie placed it in {place}"
            return f"{name} is unplaced: {reason}."
        rivals = self.ties.result.doubtful.get(self.ties.nodes[row])
        involved = [r for r in numbers if r.community in rivals[0] | rivals[1]] if rivals else own
        verdict = f"{name} {self._verdict(row, own, numbers[len(own) :], rivals)}."
        edges = self._by_edges(row, involved or numbers, bool(own) and not rivals)
        division = (
            [*self._division(own), *self._thinness(numbers)] if self.ties.strengths[row] else []
        )
        return " ".join([verdict, *division, *edges, *self._by_sources(row)])

    def _is_only_given(self, row: int) -> bool:
        """Tell a node that keeps a given label against its largest share."""
        return self.ties.result.method == SOFTENED and self._preferred[row] >= 0

    @cached_property
    def _preferred(self) -> Ints:
        return preferred(self.ties.result)[self.ties.rows]

    def _kind(self, row: int) -> str | None:
        if self.ties.is_group is None:
            return None
        return GROUP if self.ties.is_group[row] else MEMBER

    def _verdict(self, row: int, own: list[Row], others: list[Row], rivals: _Rivals | None) -> str:
        place = self._place([r.community for r in own])
        if rivals and rivals[0] & rivals[1]:
            return self._partly_open(place, [*own, *others], *rivals)
        if rivals and self._is_only_given(row):
            rival = self._called_set(rivals[1])
            return f"was given to {place}, but is doubtful: its edges speak for {rival}"
        if rivals:
            either = " or in ".join(self._called_set(members) for members in rivals)
            reason = f"there is too little evidence to say whether it is in {either}"
            return f"is listed in {place}, but is doubtful: {reason}"
        # Many light sets can together outweigh the heaviest one.
        if (least := min((r.membership for r in own), default=1)) < 0.5:
            return f"is listed in {place}, with a membership of only {least:.2f}"
        text = f"belongs to {place}" if own else "fits no community"
        if len(own) > 1:
            kind = "undecided" if self.ties.result.method == CLASSIFIED else "a bridge"
            text = f"is {kind}: it {text}"
        if likely := [r.community for r in others if r.membership > 0.5]:
            return f"{text}, though it may well {self._also}be in {self._place(likely)}"
        return text

    def _by_edges(self, row: int, numbers: list[Row], is_placed: bool) -> Iterator[str]:
        ties, words = self.ties, _WORDS[self._kind(row)]
        neighbours = ties.adjacency.indices[slice(*ties.adjacency.indptr[row : row + 2])]
        if not len(neighbours):
            sign = "positive " if ties.result.params.get("signed") else ""
            yield f"It {words.has} no {sign}{words.evidence}."
        elif len(neighbours) == 1:
            theirs = self._called_set(_entries(ties.members, neighbours[0]))
            name = printable(ties.name(neighbours[0]))
            yield f"Its one {words.neighbour}, {name}, is in {theirs}."
        else:
            yield self._spread(len(neighbours), numbers, is_placed, words)
        if is_placed and len(neighbours) > 1 and ties.result.n_communities > 1:
            yield self._evidence(numbers, words)

    def _by_sources(self, row: int) -> Iterator[str]:
        result, place = self.ties.result, self.ties.rows[row]
        label = self._labels[row]
        for source, reliability in result.details.get("reliability", {}).items():
            factors = result.details["support"].get(source)
            factor = factors[place] if factors and label >= 0 else 1
            called = printable(repr(source))
            if factor == np.inf:
                yield "It is a known member."
            elif not reliability:
                yield f"The source {called} was not trusted."
            elif 0.8 < factor < 1.25:
                yield f"The source {called} says little about it."
            else:
                side, odds = ("for", factor) if factor > 1 else ("against", 1 / factor)
                times = f"{odds:,.{int(odds < 10)}f}"
                yield f"The source {called} speaks {times} to 1 {side} {self._called([label])}."

    def _partly_open(
        self, place: str, numbers: list[Row], first: frozenset[int], second: frozenset[int]
    ) -> str:
        """Describe a node whose two heaviest sets have a community in common."""
        common = first & second
        sure = {r.community for r in numbers if r.community in common and r.membership >= _SURE}
        how, home = ("surely", sure) if sure else ("most likely", common)
        further = self._called_set((first | second) - home)
        if first == home:
            rest = f"though the rest is doubtful: it is perhaps {self._also}in {further}"
            return f"is {how} in {place}, {rest}"
        return (
            f"is listed in {place}, but part of that is doubtful: it is {how} in "
            f"{self._called_set(home)}, and perhaps {self._also}in {further}"
        )

    def _place(self, communities: list[int]) -> str:
        leaders = self._leaders
        written = [f"{k} ({leaders(k)})" if leaders(k) else str(k) for k in communities]
        return _numbered(written, self._joiner)

    def _called_set(self, communities: Iterable[int]) -> str:
        return self._called(sorted(communities), self._joiner)

    def _called(self, communities: Iterable[int], joiner: str = "and") -> str:
        """Speak of communities by their names, or by their numbers if none of them has one."""
        names = {k: self.ties.result.names[k] for k in communities}
        if all(name is None for name in names.values()):
            return _numbered(list(map(str, names)), joiner)
        return _some(
            [
                f"community {k}" if name is None else f"“{clipped(printable(name), _LONGEST_NAME)}”"
                for k, name in names.items()
            ],
            joiner,
        )

    def _division(self, own: list[Row]) -> list[str]:
        if len(own) < 2:
            return []
        first, *others = own
        parts = [f"{first.share:.0%} of its edge weight lies in {self._called([first.community])}"]
        parts += [f"{r.share:.0%} in {self._called([r.community])}" for r in others]
        return [_some(parts) + "."]

    def _thinness(self, numbers: list[Row]) -> list[str]:
        """Say so if no community has a real part of a node."""
        largest = max(numbers, key=lambda r: r.share, default=None)
        if largest is None or not 0 < largest.share < REAL_PART:
            return []
        count = sum(r.share > 0 for r in numbers)
        return [
            f"Its weight is spread thin, over {count:,} communities: the largest share, in "
            f"{self._called([largest.community])}, is {largest.share:.0%}."
        ]

    def _spread(self, degree: int, numbers: list[Row], is_home: bool, words: _Words) -> str:
        neighbours = f"{degree:,} {words.neighbour}s"
        if is_home and len(numbers) == 1:
            count = numbers[0].neighbours
            return f"{count:,} of its {neighbours} {'is' if count == 1 else 'are'} there."
        parts = [f"{r.neighbours:,} in {self._called([r.community])}" for r in numbers]
        # A neighbour that is itself a bridge counts in each of its communities.
        shared = ", counting bridges in each" * (sum(r.neighbours for r in numbers) > degree)
        return f"It {words.has} {neighbours}: {_some(parts or ['none in a community'])}{shared}."

    def _evidence(self, own: list[Row], words: _Words) -> str:
        if weak := [r.community for r in own if r.lift <= 1]:
            return f"Its {words.evidence} alone do not single out {self._called(weak)}."
        lifts = _some([f"{r.lift:,.{1 + (r.lift < 1.1)}f}" for r in own])
        return f"Its ties there are {lifts} times those of {words.outsider}."


def _numbered(communities: list[str], joiner: str) -> str:
    if len(communities) > 1 and joiner == "and":
        return f"communities {_some(communities)}"
    return f"community {_some(communities, joiner)}" if communities else "no community"


def _some(parts: list[str], joiner: str = "and") -> str:
    return in_words(parts, joiner, _MOST_NAMED)


def _entries(matrix: sparse.csr_array, row: int) -> dict[int, float]:
    span = slice(matrix.indptr[row], matrix.indptr[row + 1])
    return dict(zip(matrix.indices[span].tolist(), matrix.data[span].tolist(), strict=True))
