"""The nested communities that hold one node."""

from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from graphcredal.analysis.circles import circles
from graphcredal.analysis.memory import GraphMemory
from graphcredal.analysis.tables import NodeTable
from graphcredal.analysis.ties import Ties
from graphcredal.api.hierarchy import Hierarchy, detect_hierarchy
from graphcredal.belief.naming import has_names
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError, InputTypeError, holding_warnings
from graphcredal.support.arrays import Ints, Node
from graphcredal.support.checks import Seed, check_flag, check_seed, strict_options

_MOST_ROWS, _TOP_NODES = 8, 5
# A smaller group is as tight as the default community if its conductance is at most this much more.
_AS_TIGHT = 0.02
_KEPT_CHAINS = 128
_surroundings: GraphMemory["_Surroundings"] = GraphMemory()


class _Group(NamedTuple):
    """Some ascending rows, what a table says of them, and the level that they are from, if any."""

    rows: Ints
    conductance: float
    top_rows: Ints
    level: int | None = None


class Around(NodeTable):
    """The communities that hold one node, from small to large; a table.

    Attributes
    ----------
    members : list of set
        The nodes of each row. Each set lies inside the next.
    best : set
        The members of the row that is marked.

    Examples
    --------
    >>> import networkx as nx
    >>> sorted(communities_around(nx.ring_of_cliques(4, 6), 7).best)
    [6, 7, 8, 9, 10, 11]
    """

    def __init__(
        self, columns: dict[str, list[Any]], ties: Ties, groups: list[Ints], best: int
    ) -> None:
        super().__init__(columns, ties.labels)
        self._nodes, self._groups, self._best = ties.nodes, groups, best

    @cached_property
    def members(self) -> list[set[Node]]:
        """The nodes of each row."""
        return [{self._nodes[row] for row in rows.tolist()} for rows in self._groups]

    @property
    def best(self) -> set[Node]:
        """The nodes of the marked row."""
        return self.members[self._best]


@strict_options
def communities_around(
    G: Any,
    node: Node,
    *,
    levels: Any = None,
    weight: str | None = "auto",
    directed: bool = False,
    seed: Seed = 0,
) -> Around:
    """List the nested communities that hold one node, from its small circle to its large region.

    The larger ones are the node's communities on each level of `detect_hierarchy`, made to nest
    around the default one. The smaller ones are cut from the finest by a short random walk from
    the node. The best is the smallest whose conductance is at most 0.02 above that of the default.

    Calls for further nodes of the same graph share the work of the first, as those of `explain` do.

    Parameters
    ----------
    G : graph
    node : hashable
        A node, or its label.
    levels : Hierarchy or CredalPartition, optional
        Levels that are already found, perhaps with other options or with names.
    weight : str or None
        The edge attribute that holds weights; by default ``"weight"``, or that of the `levels`.
    directed, seed
        For finding the levels. With negative edges, give a result as `levels`.

    Returns
    -------
    Table
        At most eight rows, each with its ``size``, ``conductance`` and ``top_nodes`` as in
        `describe_communities`. A row from the levels has that ``level`` and ``community``, and any
        ``name``. ``best`` is "yes" in one row. The attribute ``members`` lists each row's nodes,
        and ``best`` has those of the marked row. In a graph of groups, the size counts members.

    Examples
    --------
    >>> import networkx as nx
    >>> table = communities_around(nx.les_miserables_graph(), "Fantine")
    >>> [row["size"] for row in table] == sorted(map(len, table.members))
    True
    >>> {"Fantine", "Tholomyes", "Dahlia"} <= table.best
    True
    """
    if not isinstance(levels, Hierarchy | CredalPartition | None):
        raise InputTypeError(
            f"levels must be a Hierarchy or a CredalPartition, got a {type(levels).__name__}."
        )
    if weight == "auto":
        default = levels.best if isinstance(levels, Hierarchy) else levels
        weight = "weight" if default is None else default.params.get("weight", "weight")
    options = {"directed": check_flag("directed", directed), "seed": check_seed(seed)}
    if levels is not None and directed:
        raise InputError("levels are already found, so leave directed out.")
    # The surroundings keep the levels alive, so no others can get their ids.
    key = (*map(id, getattr(levels, "levels", [levels])), *options.values())
    surroundings = _surroundings.recall(
        G, weight, key, lambda: _Surroundings(G, levels, weight, options)
    )
    return surroundings.around(surroundings.ties.row_of(node))


class _Surroundings:
    """A graph with its levels, which can say what lies around any node."""

    def __init__(self, G: Any, given: Any, weight: str | None, options: dict[str, Any]) -> None:
        if given is None:
            given = detect_hierarchy(G, weight=weight, **options)
            # Finding the levels has said all that there is to say of the graph.
            with holding_warnings():
                self.ties = Ties.of(G, given.best, weight)
        else:
            self.ties = Ties.of(G, getattr(given, "best", given), weight)
        self._levels, best = list(getattr(given, "levels", [given])), getattr(given, "best", given)
        self._default = [level is best for level in self._levels].index(True)
        rows = self.ties.rows
        self._labels = np.array([level.label_array()[rows] for level in self._levels])
        self._members = [level.membership_matrix()[rows].T.tocsr() for level in self._levels]
        self._chain = lru_cache(_KEPT_CHAINS)(self._nested)

    def around(self, row: int) -> Around:
        """Make one node's table."""
        ties, labels = self.ties, self._labels[:, row].tolist()
        groups = self._chain(tuple(labels), row if labels[self._default] < 0 else None)
        default = next(own for own in groups if own.level == self._default)
        # Of very many levels, those that are nearest to the default one are listed.
        nearest = sorted(groups, key=lambda own: abs((own.level or 0) - self._default))[:_MOST_ROWS]
        groups = sorted(nearest, key=lambda own: len(own.rows))
        room = _MOST_ROWS - len(groups)
        for rows in circles(ties.adjacency, ties.strengths, groups[0].rows, row, room):
            if ties.is_counted[rows].any():
                groups.insert(0, self._described(rows))
        is_tight = [own.conductance <= default.conductance + _AS_TIGHT for own in groups]
        best = is_tight.index(True)
        return Around(self._columns(groups, labels, best), ties, [g.rows for g in groups], best)

    def _nested(self, labels: tuple[int, ...], outlier: int | None) -> list[_Group]:
        """Give the default community, the finer ones cut down to it, and the coarser joined to it.

        An `outlier` has its neighbours in the place of the default community.
        """
        if outlier is None:
            start = self._members[self._default][[labels[self._default]]].indices
        else:
            start = np.append(self.ties.adjacency[[outlier]].indices, outlier)
        groups = [self._described(np.sort(start), self._default)]
        finer, coarser = range(self._default + 1, len(labels)), range(self._default)[::-1]
        for levels, fitted in ((finer, np.intersect1d), (coarser, np.union1d)):
            rows = groups[0].rows
            for level in (level for level in levels if labels[level] >= 0):
                own = fitted(rows, self._members[level][[labels[level]]].indices)
                if len(own) not in (1, len(rows)):
                    rows = own
                    groups.append(self._described(rows, level))
        return groups

    def _described(self, rows: Ints, level: int | None = None) -> _Group:
        ties, is_outside = self.ties, np.ones(len(self.ties.nodes))
        is_outside[rows] = 0
        leaving = ties.adjacency[rows] @ is_outside
        volume, cut = ties.strengths[rows].sum(), leaving.sum()
        smaller = max(min(volume, ties.strengths @ is_outside), cut)
        ranked = rows[np.argsort(leaving - ties.strengths[rows], kind="stable")]
        top_rows = ranked[ties.is_counted[ranked]][:_TOP_NODES]
        return _Group(rows, float(cut / smaller) if cut else 0.0, top_rows, level)

    def _columns(self, groups: list[_Group], labels: list[int], best: int) -> dict[str, list[Any]]:
        ties = self.ties
        sizes = [int(ties.is_counted[own.rows].sum()) for own in groups]
        places = [
            (None, None)
            if own.level is None or labels[own.level] < 0
            else (own.level, labels[own.level])
            for own in groups
        ]
        columns: dict[str, list[Any]] = {"size": sizes}
        if ties.is_group is not None:
            columns["groups"] = [int(ties.is_group[own.rows].sum()) for own in groups]
        columns["conductance"] = [own.conductance for own in groups]
        columns["level"] = [level for level, _ in places]
        columns["community"] = [community for _, community in places]
        if any(map(has_names, self._levels)):
            columns["name"] = [
                None if level is None else self._levels[level].names[k] for level, k in places
            ]
        columns["best"] = ["yes" if place == best else "" for place in range(len(groups))]
        columns["top_nodes"] = [
            [ties.nodes[row] for row in own.top_rows.tolist()] for own in groups
        ]
        return columns
