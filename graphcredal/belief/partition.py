"""The credal partition: what every method returns."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, partial
from typing import Any, NoReturn

import numpy as np
from scipy.sparse import csr_array

from graphcredal.belief import saved_form
from graphcredal.belief.base import BasePartition
from graphcredal.belief.columns import node_frame
from graphcredal.belief.consistency import check_parts, checked_labels, checked_shares, set_members
from graphcredal.belief.fit import Fit, PerCommunity
from graphcredal.belief.mass_table import MassTable
from graphcredal.belief.meaning import ALL, ONE, usual_meaning
from graphcredal.belief.naming import changed_names, with_names
from graphcredal.belief.overview import chance_line, method_name, notes, overview_html
from graphcredal.belief.readonly import ReadOnlyList, frozen
from graphcredal.disk import files
from graphcredal.errors import Caveat
from graphcredal.support.arrays import Node, row_lists
from graphcredal.support.checks import check_choice


class CredalPartition(BasePartition):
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
        One node for each community, or None for one that has no node here.
    method, params, objective, n_iter, converged, details : optional
        The record of the run.
    shares : array or sparse array, nodes × communities, optional
        How much of each node lies in each community. A row sums to one, or to zero for an outlier.
    labels : sequence of int, optional
        One of each node's communities, and -1 for an outlier. By default the most probable.
    caveats : iterable of str, optional
        The codes of what the run warned of. They play no part in ``==``.
    set_meaning : {"all", "one"}, optional
        By default that of the `method`, and "one" for a method of your own.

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
    set_meaning : {"all", "one"}
        Whether a node is in all the communities of a set, or in one and we cannot tell which.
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
    >>> partition.bridges
    {'b': frozenset({0, 1})}
    >>> [sorted(community) for community in partition.communities]
    [['a', 'b'], ['b', 'c']]
    """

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
        caveats: Iterable[str] = (),
        set_meaning: str | None = None,
    ) -> None:
        if set_meaning is None:
            set_meaning = usual_meaning(method, params or {})
        nodes, medoids = ReadOnlyList(nodes), ReadOnlyList(medoids)
        sets, masses = set_members(focal_sets, len(medoids)), csr_array(masses, dtype=float)
        check_parts(nodes, sets.shape[0], masses, medoids)
        table = MassTable.in_order(sets, masses)
        vars(self).update(
            nodes=nodes,
            n_communities=len(medoids),
            medoids=medoids,
            method=method,
            set_meaning=check_choice("set_meaning", set_meaning, (ALL, ONE)),
            params=frozen(dict(params or {})),
            objective=float(objective),
            n_iter=int(n_iter),
            converged=bool(converged),
            details=frozen(dict(details or {})),
            _table=table,
            _caveats=tuple(dict.fromkeys(caveats)),
            _shares=None
            if shares is None
            else checked_shares(shares, table.is_outlier, table.count),
            _labels=None if labels is None else checked_labels(labels, table.sets, table.heaviest),
        )

    @cached_property
    def caveats(self) -> tuple[str, ...]:
        """A short code for each thing that the run warned of, or that its printed form notes.

        The codes are saved with the result, and play no part in ``==``. These stand for a warning:

        - ``no_structure``: chance could explain the communities, or the graph is left whole.
        - ``close_call``: a much finer or coarser scale nearly won. ``details["close_call"]`` has
          its count, and the printed result says so too.
        - ``no_evidence``: only a tie placed the nodes in ``details["no_evidence"]``, which are
          equally far from every medoid.
        - ``one_community``, ``all_outliers``: ``min_size`` or ``resolution`` left one community,
          or none.
        - ``resolution_missed``: the count that ``resolution`` asks for could not be reached.
        - ``paper_form``: an option chose the paper's form of ECMdd.
        - ``made_undirected``, ``no_directions``: directions were added up, or ``directed=True``
          changed nothing.
        - ``asymmetric``, ``diagonal``, ``two_modes``: a matrix was averaged, its diagonal ignored,
          or its rows and columns taken as two kinds of node.
        - ``distances``, ``init_rows``: a matrix of weights looks like distances, or a row in
          ``init`` is also the name of another.
        - ``no_weights``, ``unnamed_nodes``, ``table``: no edge has the attribute that ``weight``
          names, igraph's names were of no use, or a data frame may have been misread.
        - ``previous_unrelated``, ``one_level``: ``previous`` has no node of this graph, or is a
          hierarchy of which one level was used.
        - ``rare_classes``, ``wide_sets``: in `classify`, a class has under three known members, or
          sets hold most classes.
        - ``mixed_meanings``: combined results differ in ``set_meaning``.

        These stand for a line under the printed result:

        - ``giant``: one community has over four fifths of the nodes.
        - ``other_levels``: `detect_hierarchy` has other strong levels.
        - ``unexplained``: many edges lie in dense groups that the affiliation method would find.
        - ``would_move``: some labels that `soften` was given go against the largest share.
        """
        return tuple(dict.fromkeys([*self._caveats, *(note.code for note in notes(self))]))

    def renamed(self, names: Mapping[Any, str | None]) -> "CredalPartition":
        """Give a copy in which some communities have new names.

        A name shows in every table, sentence, picture and export, and is saved. It lasts through a
        split, a merge, ``previous=`` and a timeline.

        Parameters
        ----------
        names : dict
            From a community's number or present name to its new name, which is kept as text.
            None takes a name away. No two communities may have the same one.

        Examples
        --------
        >>> partition = CredalPartition("ab", [{0}, {1}], np.eye(2), "ab")
        >>> partition.renamed({1: "audit"}).renamed({0: "board", "audit": "finance"}).names
        ['board', 'finance']
        """
        return with_all_names(self, changed_names(self, names))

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
        files.write_text(path, saved_form.dumps(arguments_of(self)))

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
        return "\n".join([head, *chance_line(self), *(note.message for note in notes(self))])

    def _repr_html_(self) -> str:
        return overview_html(self)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, CredalPartition):
            return NotImplemented
        mine, theirs = arguments_of(self), arguments_of(other)
        for own in (mine, theirs):
            # Where a matrix came from, and what chose the method, make no other result.
            own.update(caveats=None, details={**own["details"], "rows": None, "chosen_by": None})
        arrays = [(mine.pop(name, None), theirs.pop(name, None)) for name in ("masses", "shares")]
        return mine == theirs and all(_are_equal(*pair) for pair in arrays)

    def __hash__(self) -> int:
        return hash((len(self.nodes), *self.medoids))

    def __reduce__(self) -> tuple[Any, tuple[()]]:
        return partial(CredalPartition, **arguments_of(self)), ()

    def __setattr__(self, name: str, value: Any = None) -> NoReturn:
        raise AttributeError(f"A CredalPartition cannot be changed, so {name!r} cannot be set.")

    __delattr__ = __setattr__


def as_partition(fit: Fit, nodes: Sequence[Node], method: str) -> CredalPartition:
    """Give a method's arrays the names of the nodes."""
    labels = fit.table.likeliest_own if fit.labels is None else fit.labels
    # Labels that the masses give need not be kept.
    is_plain = fit.labels is None and np.array_equal(labels, fit.table.most_probable)
    return CredalPartition(
        nodes,
        fit.table.sets,
        fit.table.masses,
        [nodes[row] if row >= 0 else None for row in fit.medoids.tolist()],
        method=method,
        params=fit.params,
        objective=fit.objective,
        n_iter=fit.n_iter,
        converged=fit.converged,
        details=fit.details | dict(fit.per_community),
        shares=fit.shares,
        labels=None if is_plain else labels,
        caveats=[caveat.code for caveat in fit.caveats],
        set_meaning=fit.set_meaning,
    )


def with_all_names(result: CredalPartition, names: Sequence[Any]) -> CredalPartition:
    """Copy a result, with a name or None for each community."""
    arguments = arguments_of(result)
    arguments["details"] = with_names(result.details, names)
    return CredalPartition(**arguments)


def as_fit(result: CredalPartition) -> Fit:
    """Give a result's arrays, which must not be changed. Of its caveats, only codes are left."""
    details = dict(result.details)
    lists: Any = {
        name: details.pop(name) for name in result.details if name in PerCommunity.__annotations__
    }
    return Fit(
        result._table,
        np.array([result._rows.get(medoid, -1) for medoid in result.medoids], int),
        result.objective,
        result.n_iter,
        result.converged,
        result.params,
        details,
        lists,
        result._shares,
        result._labels,
        tuple(Caveat(code, "") for code in result._caveats),
        result.set_meaning,
    )


def arguments_of(result: CredalPartition) -> dict[str, Any]:
    """Give the arguments that make a result again, without those that it lacks."""
    named = ("nodes", "medoids", *saved_form.RUN_FIELDS)
    arguments = {name: getattr(result, name) for name in named} | {
        "focal_sets": list(map(tuple, row_lists(result._table.sets))),
        "masses": result._table.masses,
        "shares": result._shares,
        "labels": None if result._labels is None else result._labels.tolist(),
        "caveats": list(result._caveats) or None,
    }
    if result.set_meaning != usual_meaning(result.method, result.params):
        arguments["set_meaning"] = result.set_meaning
    return {name: value for name, value in arguments.items() if value is not None}


def _are_equal(first: csr_array | None, second: csr_array | None) -> bool:
    if first is None or second is None:
        return first is second
    return (first != second).nnz == 0
