"""Reading a credal partition by its nodes' names. Its text, tables and files build on this."""

from collections.abc import Hashable
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from graphcredal.belief.crumbs import counted_apart, small_components
from graphcredal.belief.decisions import DECISIONS, by_membership
from graphcredal.belief.lookup import numbers_among
from graphcredal.belief.mass_table import MassTable
from graphcredal.belief.meaning import ALL
from graphcredal.belief.readonly import ReadOnlyDict, ReadOnlyList, ReadOnlySet
from graphcredal.errors import InputError, UnknownNodeError
from graphcredal.support.arrays import (
    Bools,
    Floats,
    Ints,
    Node,
    entry_rows,
    one_hot,
    places_among,
    row_argmax,
    row_lists,
)
from graphcredal.support.checks import check_choice
from graphcredal.support.text import counted, nearest_hint


class BasePartition:
    """All that follows from the masses. `CredalPartition` fills the fields."""

    nodes: list[Node]
    n_communities: int
    medoids: list[Node]
    method: str
    set_meaning: str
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
        """Each community's name; None where it has none."""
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

    @property
    def bridges(self) -> dict[Node, frozenset[int]]:
        """The same as `imprecise`. `set_meaning` says whether they are in all or in one."""
        return self.imprecise

    @cached_property
    def doubtful(self) -> dict[Node, tuple[frozenset[int], frozenset[int]]]:
        """The nodes whose heaviest set has under twice the mass of the next, with those two sets.

        A bridge belongs to several communities; for these, the evidence does not say.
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
        masses = self._table.of_row(self._row_of(node))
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
        """Give each node's probability of each community: its pignistic probability.

        That is ``Σ m(A) / (|A| (1 - m(∅)))`` over the sets A that hold the community.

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

    def belief(self, *, of: Any = None, sparse: bool = False, normalized: bool = False) -> Any:
        """Give the mass that supports a set A of communities: Bel(A) = Σ m(B) over ∅ ≠ B ⊆ A.

        Parameters
        ----------
        of : set of communities, optional
            By their numbers or names. By default each community alone, where Bel(k) = m({k}).
        sparse : bool
            Return a SciPy CSR array, for large results. Not with `of`.
        normalized : bool
            Divide by 1 - m(∅), as `pignistic` does. Then Bel ≤ BetP ≤ Pl.

        Returns
        -------
        array
            With `of`, a value for each node; else nodes × communities.

        References
        ----------
        G. Shafer, A Mathematical Theory of Evidence, Princeton University Press, 1976.

        Examples
        --------
        >>> from graphcredal import CredalPartition
        >>> result = CredalPartition("ab", [{0}, {0, 1}], [[1, 0], [0.5, 0.5]], "ab")
        >>> result.belief()[1], result.belief(of={0, 1})
        (array([0.5, 0. ]), array([1., 1.]))
        """
        if of is not None:
            return self._table.belief(self._asked(of, sparse), normalized=normalized)
        is_single = self._table.set_sizes == 1
        return _shaped(self._table.spread(is_single, normalized=normalized), sparse)

    def plausibility(
        self, *, of: Any = None, sparse: bool = False, normalized: bool = False
    ) -> Any:
        """Give the mass that does not rule a set A out: Pl(A) = Σ m(B) over the B that meet A.

        Parameters
        ----------
        of, sparse, normalized
            As for `belief`.

        Returns
        -------
        array
            With `of`, a value for each node; else nodes × communities.

        Examples
        --------
        >>> from graphcredal import CredalPartition
        >>> result = CredalPartition("ab", [{0}, {0, 1}], [[1, 0], [0.5, 0.5]], "ab")
        >>> result.plausibility()[1], result.plausibility(of={1})
        (array([1. , 0.5]), array([0. , 0.5]))
        """
        if of is not None:
            return self._table.plausibility(self._asked(of, sparse), normalized=normalized)
        return _shaped(self._table.spread(1.0, normalized=normalized), sparse)

    def nonspecificity(self) -> Floats:
        """Give each node's nonspecificity in bits: Σ m(A) log₂|A| + m(∅) log₂ c, for c communities.

        Its mean over log₂ c is the paper's N*, which `metrics.validity_index` gives.

        References
        ----------
        M.-H. Masson and T. Denœux, "ECM: an evidential version of the fuzzy c-means algorithm",
        Pattern Recognition 41(4), 2008.

        Examples
        --------
        >>> from graphcredal import CredalPartition
        >>> CredalPartition("ab", [{0}, {0, 1}], [[1, 0], [0.5, 0.5]], "ab").nonspecificity()
        array([0. , 0.5])
        """
        return self._table.nonspecificity()

    def together(self, u: Node, v: Node) -> tuple[float, float]:
        """Give the belief and the plausibility that two nodes have the same community.

        These are Σ m_u({k}) m_v({k}), and Σ m_u(A) m_v(B) over the A and B that meet. Mass on the
        empty set counts for neither. A node is with itself by all its other mass.

        Where a set means "all", two nodes share a community whenever their sets meet. Both numbers
        are then the second sum, which is the probability of that.

        Parameters
        ----------
        u, v : hashable

        References
        ----------
        T. Denœux, S. Li and S. Sriboonchitta, "Evaluating and comparing soft partitions: an
        approach based on Dempster–Shafer theory", IEEE Transactions on Fuzzy Systems 26(3), 2018.

        Examples
        --------
        >>> from graphcredal import CredalPartition
        >>> CredalPartition("ab", [{0}, {0, 1}], [[1, 0], [0.5, 0.5]], "ab").together("a", "b")
        (0.5, 1.0)
        """
        first, second = self._row_of(u), self._row_of(v)
        if first == second:
            placed = 1 - self.mass(u)[frozenset()]
            return placed, placed
        sure, possible = self._table.together(first, second)
        return (possible if self.set_meaning == ALL else sure), possible

    def decide(self, rule: str = "interval_dominance") -> dict[Node, frozenset[int]]:
        """Give each node a set of communities. An outlier gets the empty set, under every rule.

        Parameters
        ----------
        rule : {"interval_dominance", "mass", "pignistic"}
            The first, which is the most cautious, drops a community if its plausibility is zero or
            below the belief in another. The second gives the heaviest set, and the third the most
            probable community alone. In a tie, those take the smaller set and the lower number.

            Where a set means "all", communities do not compete. The first rule then keeps the most
            probable one, and each other that the node is more likely in than not.

        References
        ----------
        T. Denœux and O. Kanjanatarakul, "Beyond fuzzy, possibilistic and rough: an investigation
        of belief functions in clustering", Soft Methods in Probability and Statistics, 2016.

        Examples
        --------
        >>> from graphcredal import CredalPartition
        >>> masses = [[1, 0, 0], [0.4, 0.3, 0.3]]
        >>> result = CredalPartition("ab", [{0}, {1}, {0, 1}], masses, "ab")
        >>> result.decide()["b"], result.decide("mass")["b"]
        (frozenset({0, 1}), frozenset({0}))
        """
        decision = DECISIONS[check_choice("rule", rule, DECISIONS)]
        if self.set_meaning == ALL and rule == "interval_dominance":
            decision = by_membership
        return dict(zip(self.nodes, decision(self._table), strict=True))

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
            Give the community of each node's core instead, and -1 for a bridge.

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
        """Count the nodes, communities, bridges and outliers, in words.

        A result of groups counts its members and its groups, and then only members. Small
        separate components, beside a larger one, are counted apart, and their communities are not.

        Examples
        --------
        >>> from graphcredal import CredalPartition
        >>> CredalPartition("a", [{0}], [[1.0]], "a").summary()
        '1 node, 1 community, 0 bridges, 0 outliers'
        """
        nodes, sizes = counted(len(self.nodes), "node"), self._table.set_sizes[self._table.heaviest]
        if (is_group := groups_of(self)) is not None:
            sizes = sizes[~is_group]
            nodes = f"{counted(len(sizes), 'member')}, {counted(int(is_group.sum()), 'group')}"
        bridges = counted(int((sizes > 1).sum()), "bridge")
        outliers = counted(int((sizes == 0).sum()), "outlier")
        return f"{nodes}, {counted_apart(self._small_components)}, {bridges}, {outliers}"

    @cached_property
    def _small_components(self) -> Ints:
        return small_components(self._table.members(), self._shares)

    @cached_property
    def _is_small_component(self) -> Bools:
        return self._small_components >= 0

    @cached_property
    def _rows(self) -> dict[Node, int]:
        return {node: row for row, node in enumerate(self.nodes)}

    def _row_of(self, node: Node) -> int:
        if not isinstance(node, Hashable) or node not in self._rows:
            hint = nearest_hint(node, self.nodes)
            raise UnknownNodeError(f"{node!r} is not a node of this partition.{hint}")
        return self._rows[node]

    def _asked(self, of: Any, sparse: bool) -> list[int]:
        if sparse:
            raise InputError("With of, there is one value for each node. Leave sparse out.")
        return numbers_among(self.names, of)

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
