"""How each node is tied to each community: the counts behind every table, sentence and picture."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial, wraps
from typing import Any, TypeVar, cast

import numpy as np
from scipy import sparse

from graphcredal.belief.base import groups_of
from graphcredal.belief.kinds import counted_rows
from graphcredal.belief.partition import CredalPartition, as_fit
from graphcredal.errors import (
    Caveat,
    InputError,
    InputTypeError,
    UnknownNodeError,
    holding_warnings,
    warn,
    warn_of,
)
from graphcredal.graph.conversion import converted, friendly_edges, node_labels, with_mean_one
from graphcredal.graph.fingerprint import fingerprint, scaled_parts
from graphcredal.graph.roster import Roster
from graphcredal.graph.rows import lined_up, partition_rows
from graphcredal.graph.sparse_graph import SparseGraph
from graphcredal.shares.nodes import node_shares
from graphcredal.support.addresses import is_address, short_name
from graphcredal.support.arrays import (
    Bools,
    Floats,
    Ints,
    Node,
    entries_at,
    entry_rows,
    narrow,
    positive_part,
    row_maxima,
)
from graphcredal.support.text import clipped, nearest_hint, printable
from graphcredal.support.threads import interruptibly
from graphcredal.tables.memberships import GROUP

_Function = TypeVar("_Function", bound=Callable[..., Any])
_TITLE_NAMES, _LONGEST_NAME = 2, 24
# A graph has no size until it is converted, so that is judged by the nodes of its result.
_USUAL_DEGREE = 20
_CHANGED = Caveat(
    "changed_graph",
    "This graph's edges or weights differ from those that the result was found on. To follow the "
    "change, call detect_communities(G, previous=result).",
)


def check_partition(result: Any) -> None:
    """Refuse what is not a single result."""
    if not isinstance(result, CredalPartition):
        hint = " Pick a level, such as its best." if hasattr(result, "levels") else ""
        raise InputTypeError(f"Expected a CredalPartition, got a {type(result).__name__}.{hint}")


def interruptible(function: _Function) -> _Function:
    """Let Ctrl-C be heard while a function of a graph and a large result is at work."""

    @wraps(function)
    def listening(G: Any, result: Any, *arguments: Any, **options: Any) -> Any:
        entries = _USUAL_DEGREE * len(getattr(result, "nodes", ()))
        # Warnings point at the caller's line, which another thread cannot see.
        with holding_warnings() as held:
            found = interruptibly(partial(function, G, result, *arguments, **options), entries)
        for message in held:
            warn(message)
        return found

    return cast(_Function, listening)


@dataclass(frozen=True, eq=False)
class Ties:
    """A graph with its own weights, and a result; every array follows the graph's order."""

    nodes: Sequence[Node]
    adjacency: sparse.csr_array
    #: With the graph's nodes, even if it was found on the numbered rows of a matrix.
    result: CredalPartition
    #: The result's row for each node.
    rows: Ints
    labels: dict[Node, str]
    #: The edges with their directions, if the result was found with those.
    arcs: sparse.csr_array | None = None
    #: Whether the weights are those that the result was found with.
    has_own_weights: bool = True
    #: The kind of node that is counted and ranked; by default members, or all of a plain graph.
    kind: str | None = None

    @classmethod
    def of(cls, G: Any, result: CredalPartition, weight: str | None = "auto") -> "Ties":
        """Align a result with its graph."""
        ties, caveats = cls._aligned(G, result, weight)
        result = ties.result
        if len(ties.rows) < len(result.nodes):
            node = result.nodes[np.setdiff1d(np.arange(len(result.nodes)), ties.rows)[0]]
            raise InputError(
                f"The result's node {node!r} is not in the graph. Is it of another graph?"
                + nearest_hint(node, ties.nodes)
            )
        warn_of(caveats)
        return ties

    @classmethod
    def for_display(cls, G: Any, result: CredalPartition) -> "Ties":
        """Align a result with a graph that is only shown or exported, and may be a part."""
        try:
            ties, caveats = cls._aligned(G, result, "auto")
        except InputError:
            # Weights that no method takes do not stop a picture; any other fault comes again.
            ties, caveats = cls._aligned(G, result, None)
        # The rest was said when the communities were found.
        warn_of(caveat for caveat in caveats if caveat is _CHANGED)
        return ties

    @classmethod
    def _aligned(
        cls, G: Any, result: CredalPartition, weight: str | None
    ) -> tuple["Ties", list[Caveat]]:
        check_partition(result)
        own = result.params.get("weight", "weight")
        weight = own if weight == "auto" else weight
        signed, directed = bool(result.params.get("signed")), bool(result.params.get("directed"))
        graph, arcs, caveats = converted(G, weight, directed=directed, signed=signed, scaled=False)
        result = lined_up(result, Roster(graph.nodes, G))
        rows = partition_rows(result, graph.nodes)
        has_own_weights = weight == own
        if len(rows) == len(result.nodes) and isinstance(then := result.details.get("graph"), str):
            now, compared = _fingerprint(graph), slice(2 if has_own_weights else 1)
            if now.split("-")[compared] != then.split("-")[compared]:
                caveats.append(_CHANGED)
            has_own_weights |= now == then
        adjacency = graph.adjacency
        if signed and result.params.get("layers"):
            adjacency = friendly_edges(G, weight)
        elif signed:
            adjacency = positive_part(adjacency)
        ties = cls(graph.nodes, adjacency, result, rows, node_labels(G), arcs, has_own_weights)
        return ties, caveats

    def of_kind(self, kind: str | None) -> "Ties":
        """Count and rank the nodes of one kind."""
        return replace(self, kind=kind)

    @cached_property
    def is_counted(self) -> Bools:
        """Whether each node is of the `kind` that is counted and ranked."""
        return counted_rows(self.result, self.kind)[self.rows]

    @cached_property
    def is_group(self) -> Bools | None:
        """Whether each node is a group, if the result is of groups."""
        is_group = groups_of(self.result)
        return None if is_group is None else is_group[self.rows]

    @cached_property
    def members(self) -> sparse.csr_array:
        """Nodes × communities: whether the node is in it."""
        return narrow(self.result.membership_matrix()[self.rows])

    @cached_property
    def weights(self) -> sparse.csr_array:
        """Nodes × communities: the weight of the node's edges to its members."""
        return self.adjacency @ self.members

    @cached_property
    def neighbours(self) -> sparse.csr_array:
        """Nodes × communities: how many of the node's neighbours are in it."""
        is_plain = (self.adjacency.data == 1).all()
        return self.weights if is_plain else self.adjacency.sign() @ self.members

    @cached_property
    def directed_ties(self) -> dict[str, sparse.csr_array]:
        """By column name, nodes × communities: the edges from its members, and to them."""
        if self.arcs is None:
            return {}
        arcs = self.arcs.sign()
        return {"edges_in": arcs.T.tocsr() @ self.members, "edges_out": arcs @ self.members}

    @cached_property
    def strengths(self) -> Floats:
        """The weight of each node's edges."""
        return self.adjacency.sum(axis=1)

    @cached_property
    def volumes(self) -> Floats:
        """The summed strength of each community's members."""
        return self.members.T @ self.strengths

    @cached_property
    def own_weights(self) -> sparse.csr_array:
        """The entries of `weights` for each node's own communities, zeros included."""
        own = self.members.copy()
        own.data = entries_at(self.weights, entry_rows(own), own.indices)
        return own

    @cached_property
    def shares(self) -> sparse.csr_array:
        """Nodes × communities: the result's own shares, or else those that these weights give."""
        fit = as_fit(self.result)
        # A combination had no graph at hand, and only kept the shares of its first result.
        if self.has_own_weights and fit.shares is not None and self.result.method != "combination":
            return fit.shares[self.rows]
        labels = self.result.label_array()[self.rows]
        return node_shares(fit.table.at(self.rows), self.adjacency, self.is_group, labels)[0]

    @cached_property
    def bridging(self) -> Floats:
        """Each node's edge weight outside the community of its largest share."""
        return self.strengths * (self.shares.sum(axis=1) - row_maxima(self.shares))

    @cached_property
    def is_doubtful(self) -> Bools:
        """Whether each node is among the result's doubtful ones."""
        doubtful = self.result.doubtful
        return np.array([node in doubtful for node in self.nodes], bool)

    @cached_property
    def ranked_members(self) -> list[Ints]:
        """Each community's counted rows, by their weight inside it; addresses come last."""
        own = self.own_weights
        order = np.lexsort((-own.data, self.is_address[entry_rows(own)], own.indices))
        order = order[self.is_counted[entry_rows(own)[order]]]
        sizes = np.bincount(own.indices[order], minlength=own.shape[1])
        return np.split(entry_rows(own)[order], np.cumsum(sizes))[:-1]

    @cached_property
    def ranked_bridges(self) -> Ints:
        """The counted rows of the bridges, by their `bridging`."""
        return self.by_bridging(np.flatnonzero(np.diff(self.members.indptr) > 1))

    def by_bridging(self, rows: Ints) -> Ints:
        """Sort the counted ones of some rows by their `bridging`, and then by their strength."""
        rows = rows[self.is_counted[rows]]
        return rows[np.lexsort((-self.strengths[rows], -self.bridging[rows]))]

    @cached_property
    def is_address(self) -> Bools:
        """Whether each node is named by an address."""
        names = map(self.labels.get, self.nodes, self.nodes)
        return np.fromiter(map(is_address, names), bool, len(self.nodes))

    @cached_property
    def has_names(self) -> bool:
        """Whether the nodes have names that tell a reader more than numbers would."""
        names = list(map(self.name, np.flatnonzero(self.is_counted)[:100].tolist()))
        wordy = (isinstance(name, str) and sum(map(str.isalpha, name)) > 1 for name in names)
        return 2 * sum(wordy) > len(names)

    def name(self, row: int) -> Any:
        """Give a node's label, or else the node."""
        return self.labels.get(self.nodes[row], self.nodes[row])

    def leaders(self, community: int) -> str:
        """Call a community by its name, or else by its medoid and the leading node of its core.

        A bridge would stand for its other communities as well. Nodes that are numbers give no name.
        Groups give one only if members cannot, and addresses only if no member has a better one.
        """
        if (name := self.result.names[community]) is not None:
            return clipped(printable(name), 2 * _LONGEST_NAME)
        if not self.has_names:
            return self._groups.leaders(community) if self._groups else ""
        medoid = self._places.get(self.result.medoids[community])
        rows = self.ranked_members[community]
        is_shared = self.members.indptr[rows + 1] - self.members.indptr[rows] > 1
        rows = rows[np.lexsort((is_shared, rows != medoid, self.is_address[rows]))][:_TITLE_NAMES]
        if not self.is_address[rows].all():
            rows = rows[~self.is_address[rows]]
        names = [short_name(self.name(row), _LONGEST_NAME) for row in rows.tolist()]
        return ("; " if any(", " in name for name in names) else ", ").join(names)

    @cached_property
    def _groups(self) -> "Ties | None":
        """The same ties with the groups counted, if those have names to read."""
        if self.is_group is None or self.kind == GROUP or self.is_address[self.is_group].any():
            return None
        return self.of_kind(GROUP)

    def row_of(self, node: Any) -> int:
        """Find a node, given as itself or by its label."""
        places = self._places
        if isinstance(node, Hashable) and node in places:
            return places[node]
        labelled = [own for own, label in self.labels.items() if label == node]
        if len(labelled) > 1:
            raise InputError(f"{node!r} is the label of several nodes: {labelled!r:.200}.")
        if not labelled:
            hint = nearest_hint(node, [*self.labels.values(), *self.nodes])
            raise UnknownNodeError(f"{node!r} is not a node of this graph.{hint}")
        return places[labelled[0]]

    @cached_property
    def _places(self) -> dict[Node, int]:
        return {node: row for row, node in enumerate(self.nodes)}


def _fingerprint(graph: SparseGraph) -> str:
    is_signed = (graph.adjacency.data < 0).any()
    parts = scaled_parts(graph.adjacency) if is_signed else [with_mean_one(graph.adjacency)]
    return fingerprint(graph.nodes, *parts)
