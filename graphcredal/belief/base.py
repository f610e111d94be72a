"""Reading a credal partition by its nodes' names. Its text, tables and files build on this."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from graphcredal.belief.mass_table import MassTable
from graphcredal.belief.readonly import ReadOnlyDict, ReadOnlyList, ReadOnlySet
from graphcredal.errors import UnknownNodeError
from graphcredal.support.arrays import (
    Bools,
    Ints,
    Node,
    entry_rows,
    one_hot,
    places_among,
    row_argmax,
    row_lists,
)
from graphcredal.support.text import counted, nearest_hint


class BasePartition:
    """All that follows from the masses. `CredalPartition` fills the fields."""

    nodes: list[Node]
    n_communities: int
    medoids: list[Node]
    method: str
    params: dict[str, Any]
    objective: float
    n_iter: int
    converged: bool
    details: dict[str, Any]
    _table: MassTable
    _shares: csr_array | None
    _labels: Ints | None
    _caveats: tuple[str, ...]

    @cached_property
    def focal_sets(self) -> list[frozenset[int]]:
        """The sets of communities that may carry mass, smallest first."""
        return ReadOnlyList(map(frozenset, row_lists(self._table.sets)))

    @cached_property
    def names(self) -> list[Any]:
        """Each community's name; None where no known member gave it one."""
        return self.details.get("names") or ReadOnlyList([None] * self.n_communities)

    @cached_property
    def communities(self) -> list[set[Node]]:
        """For each community, the nodes whose heaviest set contains it. They overlap."""
        return self._node_sets(self.membership_matrix())

    @cached_property
    def cores(self) -> list[set[Node]]:
        """For each community, the nodes whose heaviest set is that community alone."""
        return self._node_sets(one_hot(self.label_array(precise=True), self.n_communities))

    @cached_property
    def imprecise(self) -> dict[Node, frozenset[int]]:
        """The nodes whose heaviest set has two or more communities, with that set."""
        heaviest = self._table.heaviest
        rows = np.flatnonzero(self._table.set_sizes[heaviest] > 1)
        return ReadOnlyDict((self.nodes[row], self._table.set_at(heaviest[row])) for row in rows)

    @cached_property
    def doubtful(self) -> dict[Node, tuple[frozenset[int], frozenset[int]]]:
        """The nodes whose heaviest set has under twice the mass of the next, with those two sets.

        An imprecise node belongs to several communities; for these, the evidence does not say.
        """
        heaviest, rivals = self._table.heaviest, self.mass_matrix()
        rows, masses = entry_rows(rivals), rivals.data
        is_first = rivals.indices == heaviest[rows]
        rivals.data[is_first | (2 * masses <= masses[is_first][rows])] = 0
        rivals.eliminate_zeros()
        seconds = row_argmax(rivals)
        return ReadOnlyDict(
            (self.nodes[row], (self._table.set_at(heaviest[row]), self._table.set_at(seconds[row])))
            for row in np.flatnonzero(seconds >= 0)
        )

    @cached_property
    def outliers(self) -> set[Node]:
        """The nodes whose heaviest set is the empty set."""
        return ReadOnlySet(self.nodes[row] for row in np.flatnonzero(self._table.is_outlier))

    @cached_property
    def labels(self) -> dict[Node, int]:
        """Each node's one community; -1 for an outlier.

        In the block model and the affiliation method, that is the one of its communities with its
        largest share. In the others it is the most probable.
        """
        return ReadOnlyDict(zip(self.nodes, self.label_array().tolist(), strict=True))

    def mass(self, node: Node) -> dict[frozenset[int], float]:
        """Give one node's masses, heaviest first.

        Parameters
        ----------
        node : hashable

        Returns
        -------
        dict
            From a set of communities to its mass. The empty set is always there; other sets
            without mass are left out.

        Examples
        --------
        >>> from graphcredal import CredalPartition
        >>> CredalPartition("a", [{0}], [[1.0]], "a").mass("a")
        {frozenset({0}): 1.0, frozenset(): 0.0}
        """
        if node not in self._rows:
            hint = nearest_hint(node, self.nodes)
            raise UnknownNodeError(f"{node!r} is not a node of this partition.{hint}")
        masses = self._table.of_row(self._rows[node])
        masses.setdefault(frozenset(), 0.0)
        return masses

    def shares(self, *, sparse: bool = False) -> Any:
        """Give how much of each node lies in each community: the share of its edge weight.

        A mass says how sure a set of communities is, and a share how the node divides among them.
        `edge_communities` gives the community of each edge. A result with no graph behind it, or
        one that was saved without shares, gives its `pignistic` probabilities.

        Parameters
        ----------
        sparse : bool
            Return a SciPy CSR array, for large results.

        Returns
        -------
        array, nodes × communities
            A row sums to one, or to zero for an outlier.

        Examples
        --------
        >>> import networkx as nx
        >>> from graphcredal import detect_communities
        >>> G = nx.disjoint_union(nx.complete_graph(12), nx.complete_graph(8))
        >>> G.add_edges_from(("x", node) for node in [0, 1, 2, 3, 4, 5, 6, 12, 13, 14])
        >>> detect_communities(G).shares()[-1]
        array([0.7, 0.3])
        """
        if self._shares is None:
            shares = self.pignistic(sparse=True)
            shares.data *= ~self._table.is_outlier[entry_rows(shares)]
            shares.eliminate_zeros()
        else:
            shares = self._shares.copy()
        return _shaped(shares, sparse)

    def pignistic(self, *, sparse: bool = False) -> Any:
        """Give each node's probability of each community: BetP(k) = Σ m(A) / |A| (1 - m(∅)).

        Parameters
        ----------
        sparse : bool
            Return a SciPy CSR array, for large results.

        Returns
        -------
        array, nodes × communities
            Rows sum to one, except that a node with all its mass on the empty set has zeros.

        Examples
        --------
        >>> from graphcredal import CredalPartition
        >>> CredalPartition("ab", [{0}, {0, 1}], [[1, 0], [0.5, 0.5]], "ab").pignistic()
        array([[1.  , 0.  ],
               [0.75, 0.25]])
        """
        return _shaped(self._table.pignistic(), sparse)

    def belief(self, *, sparse: bool = False, normalized: bool = False) -> Any:
        """Give the mass that supports each community alone: Bel(k) = m({k}).

        Parameters
        ----------
        sparse : bool
            Return a SciPy CSR array, for large results.
        normalized : bool
            Divide by 1 - m(∅), as `pignistic` does. Then Bel ≤ BetP ≤ Pl.

        Returns
        -------
        array, nodes × communities

        Examples
        --------
        >>> from graphcredal import CredalPartition
        >>> CredalPartition("ab", [{0}, {0, 1}], [[1, 0], [0.5, 0.5]], "ab").belief()[1]
        array([0.5, 0. ])
        """
        is_single = (self._table.set_sizes == 1).astype(float)
        return _shaped(self._table.spread(is_single, normalized=normalized), sparse)

    def plausibility(self, *, sparse: bool = False, normalized: bool = False) -> Any:
        """Give the mass that does not rule each community out: Pl(k) = Σ m(A) over A with k.

        Parameters
        ----------
        sparse, normalized : bool
            As for `belief`.

        Returns
        -------
        array, nodes × communities

        Examples
        --------
        >>> from graphcredal import CredalPartition
        >>> CredalPartition("ab", [{0}, {0, 1}], [[1, 0], [0.5, 0.5]], "ab").plausibility()[1]
        array([1. , 0.5])
        """
        return _shaped(self._table.spread(1.0, normalized=normalized), sparse)

    def mass_matrix(self) -> csr_array:
        """Give all masses as a sparse nodes × `focal_sets` array.

        Examples
        --------
        >>> from graphcredal import CredalPartition
        >>> CredalPartition("a", [(), {0}], [[0.1, 0.9]], "a").mass_matrix().toarray()
        array([[0.1, 0.9]])
        """
        return self._table.masses.copy()

    def membership_matrix(self) -> csr_array:
        """Give `communities` as a sparse nodes × communities array of ones.

        Examples
        --------
        >>> from graphcredal import CredalPartition
        >>> CredalPartition("ab", [{0}, {0, 1}], np.eye(2), "ab").membership_matrix().toarray()
        array([[1., 0.],
               [1., 1.]])
        """
        return self._table.members()

    def label_array(self, *, precise: bool = False) -> Ints:
        """Give `labels` as an array in the order of `nodes`.

        Parameters
        ----------
        precise : bool
            Give the community of each node's core instead, and -1 for an imprecise node.

        Examples
        --------
        >>> from graphcredal import CredalPartition
        >>> CredalPartition("ab", [{0}, {0, 1}], np.eye(2), "ab").label_array(precise=True)
        array([ 0, -1])
        """
        if precise:
            return self._table.cores()
        if self._labels is not None:
            return self._labels.copy()
        return self._table.most_probable.copy()

    def hard_partition(self) -> list[set[Node]]:
        """Put each node in the community of its label, as NetworkX's measures expect.

        Returns
        -------
        list of set
            The communities in order, then each outlier in a set of its own.

        Examples
        --------
        >>> from graphcredal import CredalPartition
        >>> CredalPartition("ab", [(), {0}], [[0, 1], [1, 0]], "a").hard_partition()
        [{'a'}, {'b'}]
        """
        groups = self._node_sets(one_hot(self.label_array(), self.n_communities))
        alone = [{self.nodes[row]} for row in np.flatnonzero(self._table.is_outlier)]
        return [*map(set, groups), *alone]

    def summary(self) -> str:
        """Count the nodes, communities, imprecise nodes and outliers, in words.

        A result of groups counts its members and its groups, and then only members.

        Examples
        --------
        >>> from graphcredal import CredalPartition
        >>> CredalPartition("a", [{0}], [[1.0]], "a").summary()
        '1 node, 1 community, 0 imprecise, 0 outliers'
        """
        nodes, sizes = counted(len(self.nodes), "node"), self._table.set_sizes[self._table.heaviest]
        if (is_group := groups_of(self)) is not None:
            sizes = sizes[~is_group]
            nodes = f"{counted(len(sizes), 'member')}, {counted(int(is_group.sum()), 'group')}"
        return (
            f"{nodes}, {counted(self.n_communities, 'community')}, "
            f"{(sizes > 1).sum():,} imprecise, {counted(int((sizes == 0).sum()), 'outlier')}"
        )

    @cached_property
    def _rows(self) -> dict[Node, int]:
        return {node: row for row, node in enumerate(self.nodes)}

    def _node_sets(self, membership: csr_array) -> list[set[Node]]:
        columns = row_lists(membership.T.tocsr())
        return ReadOnlyList(ReadOnlySet(map(self.nodes.__getitem__, rows)) for rows in columns)


def groups_of(result: BasePartition) -> Bools | None:
    """Mark the rows that are groups, or give None unless the result is of a graph of groups."""
    if "group_rows" not in result.details:
        return None
    return places_among(np.array(result.details["group_rows"], int), len(result.nodes)) >= 0


def _shaped(table: csr_array, sparse: bool) -> Any:
    return table if sparse else table.toarray()
