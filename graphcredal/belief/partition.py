"""The credal partition: what every method returns."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, partial
from typing import Any, NoReturn

import numpy as np
from scipy.sparse import csr_array

from graphcredal.belief import saved_form
from graphcredal.belief.columns import node_frame
from graphcredal.belief.consistency import (
    check_parts,
    checked_labels,
    checked_shares,
    set_members,
    set_order,
)
from graphcredal.belief.overview import hints, method_name, overview_html
from graphcredal.belief.readonly import ReadOnlyDict, ReadOnlyList, ReadOnlySet, frozen
from graphcredal.disk import files
from graphcredal.errors import UnknownNodeError
from graphcredal.support.arrays import (
    Bools,
    Floats,
    Ints,
    Node,
    entry_rows,
    one_hot,
    row_argmax,
    row_lists,
)
from graphcredal.support.text import counted, nearest_hint


class CredalPartition:
    """A mass of belief over sets of communities, for every node.

    Methods return one; it cannot be changed. A node's *heaviest* focal set decides where it is
    listed, and a smaller set wins a tie.

    Parameters
    ----------
    nodes : iterable
        Distinct node names.
    focal_sets : sequence of sets of int, or a sparse array of sets × communities
        The distinct sets of communities that carry mass.
    masses : array or sparse array, nodes × focal sets
        Each row sums to one.
    medoids : iterable
        One node for each community.
    method, params, objective, n_iter, converged, details : optional
        The record of the run.
    shares : array or sparse array, nodes × communities, optional
        How much of each node lies in each community. A row sums to one, or to zero for an outlier.
    labels : sequence of int, optional
        One of each node's communities, and -1 for an outlier. By default the most probable.

    Attributes
    ----------
    nodes : list
        The caller's nodes, in the order of every array's rows.
    n_communities : int
    medoids : list
        The node that stands for each community.
    focal_sets : list of frozenset
        The columns of `mass_matrix`, smallest first.
    method : str
        What ran.
    params : dict
        The arguments that repeat the run.
    objective : float
        The value that the method minimised.
    n_iter : int
    converged : bool
    details : dict
        What only some methods find, such as ECM's ``"centers"``.

    Examples
    --------
    >>> masses = [[1, 0, 0], [0.2, 0.1, 0.7], [0, 1, 0]]
    >>> partition = CredalPartition("abc", [{0}, {1}, {0, 1}], masses, medoids="ac")
    >>> partition.imprecise
    {'b': frozenset({0, 1})}
    >>> [sorted(community) for community in partition.communities]
    [['a', 'b'], ['b', 'c']]
    """

    nodes: list[Node]
    n_communities: int
    medoids: list[Node]
    method: str
    params: dict[str, Any]
    objective: float
    n_iter: int
    converged: bool
    details: dict[str, Any]
    _members: csr_array
    _masses: csr_array
    _shares: csr_array | None
    _labels: Ints | None

    def __init__(
        self,
        nodes: Iterable[Node],
        focal_sets: Sequence[Iterable[int]] | csr_array,
        masses: Any,
        medoids: Iterable[Node],
        *,
        method: str = "custom",
        params: Mapping[str, Any] | None = None,
        objective: float = 0.0,
        n_iter: int = 0,
        converged: bool = True,
        details: Mapping[str, Any] | None = None,
        shares: Any = None,
        labels: Any = None,
    ) -> None:
        nodes, medoids = ReadOnlyList(nodes), ReadOnlyList(medoids)
        members = set_members(focal_sets, len(medoids))
        masses = csr_array(masses, dtype=float, copy=True)
        check_parts(nodes, members.shape[0], masses, medoids)
        order = set_order(members)
        masses.indices = np.argsort(order).astype(masses.indices.dtype)[masses.indices]
        masses.has_sorted_indices = masses.has_canonical_format = False
        masses.sum_duplicates()
        masses.eliminate_zeros()
        vars(self).update(
            nodes=nodes,
            n_communities=len(medoids),
            medoids=medoids,
            method=method,
            params=frozen(dict(params or {})),
            objective=float(objective),
            n_iter=int(n_iter),
            converged=bool(converged),
            details=frozen(dict(details or {})),
            _members=members[order],
            _masses=masses,
        )
        vars(self).update(
            _shares=None if shares is None else checked_shares(shares, self.membership_matrix()),
            _labels=None if labels is None else checked_labels(labels, self.membership_matrix()),
        )

    @cached_property
    def focal_sets(self) -> list[frozenset[int]]:
        """The sets of communities that may carry mass, smallest first."""
        return ReadOnlyList(map(frozenset, self._sets))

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
        rows = np.flatnonzero(self._set_sizes[self._heaviest] > 1)
        return ReadOnlyDict((self.nodes[row], self._set(self._heaviest[row])) for row in rows)

    @cached_property
    def doubtful(self) -> dict[Node, tuple[frozenset[int], frozenset[int]]]:
        """The nodes whose heaviest set has under twice the mass of the next, with those two sets.

        An imprecise node belongs to several communities; for these, the evidence does not say.
        """
        rows, masses = entry_rows(self._masses), self._masses.data
        is_first = self._masses.indices == self._heaviest[rows]
        rivals = self.mass_matrix()
        rivals.data[is_first | (2 * masses <= masses[is_first][rows])] = 0
        rivals.eliminate_zeros()
        seconds = row_argmax(rivals)
        return ReadOnlyDict(
            (self.nodes[row], (self._set(self._heaviest[row]), self._set(seconds[row])))
            for row in np.flatnonzero(seconds >= 0)
        )

    @cached_property
    def outliers(self) -> set[Node]:
        """The nodes whose heaviest set is the empty set."""
        return ReadOnlySet(self.nodes[row] for row in np.flatnonzero(self._is_outlier))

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
        >>> CredalPartition("a", [{0}], [[1.0]], "a").mass("a")
        {frozenset({0}): 1.0, frozenset(): 0.0}
        """
        if node not in self._rows:
            hint = nearest_hint(node, self.nodes)
            raise UnknownNodeError(f"{node!r} is not a node of this partition.{hint}")
        row = self._rows[node]
        span = slice(*self._masses.indptr[row : row + 2])
        pairs = zip(self._masses.indices[span], self._masses.data[span].tolist(), strict=True)
        ranked = sorted(pairs, key=lambda pair: (pair[0] != self._heaviest[row], -pair[1]))
        masses = {self._set(column): mass for column, mass in ranked}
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
            shares.data *= ~self._is_outlier[entry_rows(shares)]
            shares.eliminate_zeros()
        else:
            shares = self._shares.copy()
        return shares if sparse else shares.toarray()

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
        >>> CredalPartition("ab", [{0}, {0, 1}], [[1, 0], [0.5, 0.5]], "ab").pignistic()
        array([[1.  , 0.  ],
               [0.75, 0.25]])
        """
        return self._spread(1 / np.maximum(self._set_sizes, 1), sparse, normalized=True)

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
        >>> CredalPartition("ab", [{0}, {0, 1}], [[1, 0], [0.5, 0.5]], "ab").belief()[1]
        array([0.5, 0. ])
        """
        return self._spread((self._set_sizes == 1).astype(float), sparse, normalized)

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
        >>> CredalPartition("ab", [{0}, {0, 1}], [[1, 0], [0.5, 0.5]], "ab").plausibility()[1]
        array([1. , 0.5])
        """
        return self._spread(np.ones(len(self._set_sizes)), sparse, normalized)

    def mass_matrix(self) -> csr_array:
        """Give all masses as a sparse nodes × `focal_sets` array.

        Examples
        --------
        >>> CredalPartition("a", [(), {0}], [[0.1, 0.9]], "a").mass_matrix().toarray()
        array([[0.1, 0.9]])
        """
        return self._masses.copy()

    def membership_matrix(self) -> csr_array:
        """Give `communities` as a sparse nodes × communities array of ones.

        Examples
        --------
        >>> CredalPartition("ab", [{0}, {0, 1}], np.eye(2), "ab").membership_matrix().toarray()
        array([[1., 0.],
               [1., 1.]])
        """
        return self._members[self._heaviest]

    def label_array(self, *, precise: bool = False) -> Ints:
        """Give `labels` as an array in the order of `nodes`.

        Parameters
        ----------
        precise : bool
            Give the community of each node's core instead, and -1 for an imprecise node.

        Examples
        --------
        >>> CredalPartition("ab", [{0}, {0, 1}], np.eye(2), "ab").label_array(precise=True)
        array([ 0, -1])
        """
        if precise:
            return np.where(self._set_sizes == 1, row_argmax(self._members), -1)[self._heaviest]
        if self._labels is not None:
            return self._labels.copy()
        return np.where(self._is_outlier, -1, row_argmax(self.pignistic(sparse=True)))

    def hard_partition(self) -> list[set[Node]]:
        """Put each node in the community of its label, as NetworkX's measures expect.

        Returns
        -------
        list of set
            The communities in order, then each outlier in a set of its own.

        Examples
        --------
        >>> CredalPartition("ab", [(), {0}], [[0, 1], [1, 0]], "a").hard_partition()
        [{'a'}, {'b'}]
        """
        groups = self._node_sets(one_hot(self.label_array(), self.n_communities))
        alone = [{self.nodes[row]} for row in np.flatnonzero(self._is_outlier)]
        return [*map(set, groups), *alone]

    def summary(self) -> str:
        """Count the nodes, communities, imprecise nodes and outliers, in words.

        Examples
        --------
        >>> CredalPartition("a", [{0}], [[1.0]], "a").summary()
        '1 node, 1 community, 0 imprecise, 0 outliers'
        """
        return (
            f"{counted(len(self.nodes), 'node')}, {counted(self.n_communities, 'community')}, "
            f"{len(self.imprecise):,} imprecise, {counted(len(self.outliers), 'outlier')}"
        )

    def to_pandas(self) -> Any:
        """Give the table of nodes, as `to_frame` does.

        Examples
        --------
        >>> CredalPartition("a", [{0}], [[1.0]], "a").to_pandas().loc["a", "status"]
        'precise'
        """
        return node_frame(self)

    def save(self, path: files.PathLike) -> None:
        """Write the whole result as versioned JSON.

        Parameters
        ----------
        path : str or path

        Examples
        --------
        >>> partition = CredalPartition([(1, "a")], [{0}], [[1.0]], [(1, "a")])
        >>> partition.save("result.json")
        >>> CredalPartition.load("result.json") == partition
        True
        """
        files.write_text(path, saved_form.dumps(self._parts()))

    @classmethod
    def load(cls, path: files.PathLike, *, max_bytes: int = files.MAX_BYTES) -> "CredalPartition":
        """Read a result that `save` wrote, in this or any earlier release.

        Parameters
        ----------
        path : str or path
        max_bytes : int
            The largest file to accept, after unpacking.

        Examples
        --------
        >>> CredalPartition("a", [{0}], [[1.0]], "a").save("result.json")
        >>> CredalPartition.load("result.json").medoids
        ['a']
        """
        with files.naming(path):
            return cls(**saved_form.loads(files.decode(files.read_bytes(path, max_bytes))))

    def __repr__(self) -> str:
        head = f"<CredalPartition by {method_name(self)}: {self.summary()}>"
        return "\n".join([head, *hints(self)])

    def _repr_html_(self) -> str:
        return overview_html(self)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, CredalPartition):
            return NotImplemented
        mine, theirs = self._parts(), other._parts()
        arrays = [(mine.pop(name, None), theirs.pop(name, None)) for name in ("masses", "shares")]
        return mine == theirs and all(_are_equal(*pair) for pair in arrays)

    def __hash__(self) -> int:
        return hash((len(self.nodes), *self.medoids))

    def __reduce__(self) -> tuple[Any, tuple[()]]:
        return partial(CredalPartition, **self._parts()), ()

    def __setattr__(self, name: str, value: Any = None) -> NoReturn:
        raise AttributeError(f"A CredalPartition cannot be changed, so {name!r} cannot be set.")

    __delattr__ = __setattr__

    def _parts(self) -> dict[str, Any]:
        record = {
            name: getattr(self, name) for name in ("nodes", "medoids", *saved_form.RUN_FIELDS)
        }
        if self._shares is not None:
            record["shares"] = self._shares
        if self._labels is not None:
            record["labels"] = self._labels.tolist()
        return {**record, "focal_sets": self._sets, "masses": self._masses}

    @cached_property
    def _rows(self) -> dict[Node, int]:
        return {node: row for row, node in enumerate(self.nodes)}

    @cached_property
    def _sets(self) -> list[tuple[int, ...]]:
        return list(map(tuple, row_lists(self._members)))

    @cached_property
    def _set_sizes(self) -> Ints:
        return np.diff(self._members.indptr)

    @cached_property
    def _heaviest(self) -> Ints:
        return row_argmax(self._masses)

    @cached_property
    def _is_outlier(self) -> Bools:
        return self._set_sizes[self._heaviest] == 0

    def _set(self, column: int) -> frozenset[int]:
        """Give one focal set, of what may be millions."""
        starts = self._members.indptr
        return frozenset(self._members.indices[starts[column] : starts[column + 1]].tolist())

    def _spread(self, share: Floats, sparse: bool, normalized: bool) -> Any:
        """Give each community `share` of the mass of every set that contains it."""
        result = self._masses @ csr_array(self._members.multiply(share[:, None]))
        if normalized:
            result.data /= (self._masses @ (self._set_sizes > 0))[entry_rows(result)]
        return result if sparse else result.toarray()

    def _node_sets(self, membership: csr_array) -> list[set[Node]]:
        columns = row_lists(membership.T.tocsr())
        return ReadOnlyList(ReadOnlySet(map(self.nodes.__getitem__, rows)) for rows in columns)


def amended(
    partition: CredalPartition,
    *,
    shares: csr_array | None = None,
    labels: Ints | None = None,
    details: Mapping[str, Any] | None = None,
) -> CredalPartition:
    """Copy a partition with some parts replaced, without checking and sorting the rest again."""
    fields = {name: getattr(partition, name) for name in CredalPartition.__annotations__}
    changes = {"_shares": shares, "_labels": labels, "details": frozen(details)}
    copy = object.__new__(CredalPartition)
    vars(copy).update(fields | {name: new for name, new in changes.items() if new is not None})
    return copy


def has_shares(partition: CredalPartition) -> bool:
    """Tell whether a partition's shares come from a graph."""
    return partition._shares is not None


def _are_equal(first: csr_array | None, second: csr_array | None) -> bool:
    if first is None or second is None:
        return first is second
    return (first != second).nnz == 0
