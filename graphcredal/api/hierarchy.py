"""A graph's communities at every scale that it has."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from numbers import Integral
from typing import Any, Unpack, cast

import numpy as np

from graphcredal.api.options import LevelOptions, options_of
from graphcredal.api.plan import Call
from graphcredal.api.steps import convert, wrap
from graphcredal.belief import saved_form
from graphcredal.belief.kinds import counted_members
from graphcredal.belief.partition import CredalPartition, arguments_of
from graphcredal.disk import files
from graphcredal.errors import InputError, InputTypeError
from graphcredal.methods.blockmodel.hierarchy import fit_levels
from graphcredal.methods.blockmodel.settings import BlockModelSettings
from graphcredal.methods.common import Settings
from graphcredal.support.arrays import row_argmax
from graphcredal.support.checks import Seed, check_number, check_options
from graphcredal.support.threads import interruptibly
from graphcredal.tables.table import Table


class Hierarchy(Table):
    """Credal partitions of one graph, from coarse to fine; a table with one row a level.

    Parameters
    ----------
    levels : iterable of CredalPartition
    stability : iterable of float
    best : int
        The place of the default level.

    Attributes
    ----------
    levels : list of CredalPartition
        Level 0 has the fewest communities.
    best : CredalPartition
        The level that `detect_communities` returns.
    stability : list of float
        For each level, from 0 to 1: how well its communities come back when an eighth of the
        edges are left out.

    Notes
    -----
    Where some of the ``communities`` lie in small separate components, the column
    ``in_small_components`` counts those.

    Examples
    --------
    >>> import networkx as nx
    >>> hierarchy = detect_hierarchy(nx.ring_of_cliques(4, 6))
    >>> hierarchy.best.n_communities, hierarchy.stability
    (4, [1.0])
    """

    def __init__(
        self, levels: Iterable[CredalPartition], stability: Iterable[float], best: int
    ) -> None:
        self.levels = list(levels)
        self.stability = [check_number("A stability", value, 0, 1) for value in stability]
        if len(self.stability) != len(self.levels):
            raise InputError("A hierarchy needs one stability for each level.")
        if any(level.nodes != self.levels[0].nodes for level in self.levels):
            raise InputError("The levels of a hierarchy must have the same nodes.")
        self._best = check_level(best, len(self.levels))
        records = [self._record(place) for place in range(len(self.levels))]
        if not any(record["in_small_components"] for record in records):
            for record in records:
                del record["in_small_components"]
        super().__init__(records)

    @property
    def best(self) -> CredalPartition:
        """The default level."""
        return self.levels[self._best]

    def renamed(self, names: Mapping[Any, str | None], level: int | None = None) -> "Hierarchy":
        """Give a copy in which some communities of one level have new names.

        Parameters
        ----------
        names : dict
            As for `CredalPartition.renamed`.
        level : int, optional
            A place in `levels`; by default that of `best`.

        Examples
        --------
        >>> hierarchy = Hierarchy([CredalPartition("a", [{0}], [[1.0]], "a")], [1], 0)
        >>> hierarchy.renamed({0: "all"}).best.names
        ['all']
        """
        levels = list(self.levels)
        place = self._best if level is None else check_level(level, len(levels))
        levels[place] = levels[place].renamed(names)
        return Hierarchy(levels, self.stability, self._best)

    def parents(self, level: int) -> list[int | None]:
        """For each community of a level, give the one a level up that has most of its nodes.

        Parameters
        ----------
        level : int
            A place in `levels`. The communities of level 0 have the parent None.

        Examples
        --------
        >>> fine = CredalPartition("abc", [{0}, {1}, {2}], np.eye(3), "abc")
        >>> coarse = CredalPartition("abc", [{0}, {1}], [[1, 0], [0, 1], [0, 1]], "ab")
        >>> Hierarchy([coarse, fine], [1, 1], 0).parents(1)
        [0, 1, 1]
        """
        place = check_level(level, len(self.levels))
        if place == 0:
            return [None] * self.levels[0].n_communities
        above, own = (found.membership_matrix() for found in self.levels[place - 1 : place + 1])
        return [None if k < 0 else k for k in row_argmax((own.T @ above).tocsr()).tolist()]

    def plot(self) -> Any:
        """Draw the tree of communities and each level's stability; return the Matplotlib figure.

        Examples
        --------
        >>> import networkx as nx
        >>> detect_hierarchy(nx.les_miserables_graph()).plot().savefig("levels.png")
        """
        from graphcredal.plot.tree import level_tree

        parents = [self.parents(place) for place in range(len(self.levels))]
        return level_tree(self.levels, parents, self.stability, self._best)

    def save(self, path: files.PathLike) -> None:
        """Write every level whole, as versioned JSON.

        Parameters
        ----------
        path : str or path

        Examples
        --------
        >>> hierarchy = Hierarchy([CredalPartition("a", [{0}], [[1.0]], "a")], [1], 0)
        >>> hierarchy.save("levels.json")
        >>> Hierarchy.load("levels.json") == hierarchy
        True
        """
        levels = list(map(arguments_of, self.levels))
        files.write_text(path, saved_form.dumps_levels(levels, self.stability, self._best))

    @classmethod
    def load(cls, path: files.PathLike, *, max_bytes: int = files.MAX_BYTES) -> "Hierarchy":
        """Read a hierarchy that `save` wrote, in this or any earlier release.

        Parameters
        ----------
        path : str or path
        max_bytes : int
            The largest file to accept, after unpacking.

        Examples
        --------
        >>> Hierarchy([CredalPartition("a", [{0}], [[1.0]], "a")], [1], 0).save("levels.json")
        >>> Hierarchy.load("levels.json").best.medoids
        ['a']
        """
        with files.naming(path):
            text = files.decode(files.read_bytes(path, max_bytes))
            levels, stability, best = saved_form.loads_levels(text)
            return cls([CredalPartition(**parts) for parts in levels], stability, best)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Hierarchy):
            return NotImplemented
        return (self.levels, self.records) == (other.levels, other.records)

    def _record(self, place: int) -> dict[str, Any]:
        level = self.levels[place]
        members = counted_members(level)
        sizes = np.sort(members.sum(axis=0)).astype(int).tolist() or [0]
        return {
            "level": place,
            "communities": level.n_communities,
            "largest": sizes[-1],
            "median": sizes[len(sizes) // 2],
            "imprecise": int((np.diff(members.indptr) > 1).sum()),
            "stability": self.stability[place],
            "default": "yes" if place == self._best else "",
            "in_small_components": int(level._is_small_component.sum()),
        }


def check_level(level: Any, count: int) -> int:
    """Return the place of one of `count` levels; a negative number counts from the finest."""
    if isinstance(level, bool) or not isinstance(level, Integral):
        raise InputTypeError(f"A level is given by its number, got {level!r}.")
    if not -count <= int(level) < count:
        raise InputError(f"There is no level {level}; the levels run from 0 to {count - 1}.")
    return int(level) % count


def detect_hierarchy(
    G: Any, *, weight: str | None = "weight", seed: Seed = 0, **options: Unpack[LevelOptions]
) -> Hierarchy:
    """Find a graph's communities at each scale that it has: one to six levels, coarse to fine.

    Each community lies within one of the level above, but for nodes on the borders.

    Parameters
    ----------
    G, weight, seed
        As for `detect_communities`.
    **options
        The block model's: ``overlap``, ``min_size``, ``resolution``, ``max_iter``, ``progress``
        and ``directed``. With ``max_size``, a last level is added if the finest does not obey it.

    Returns
    -------
    Hierarchy

    Examples
    --------
    >>> from graphcredal import datasets, detect_communities
    >>> G, _ = datasets.karate()
    >>> hierarchy = detect_hierarchy(G)
    >>> hierarchy.best == detect_communities(G)
    True
    >>> hierarchy.levels[0].n_communities
    2
    """
    check_options(options, [*options_of(LevelOptions), "weight", "seed"], "detect_hierarchy")
    call = Call.of(method="blockmodel", weight=weight, seed=seed, **options)
    graph = convert(G, call)
    plan = call.plan(graph)
    work = partial(fit_levels, graph, cast(BlockModelSettings, plan.settings))
    fits, stability, best = interruptibly(work, graph.whole.adjacency.nnz)
    # The limit on size is the finest level's alone, and each fit records its own.
    plan = replace(plan, settings=Settings())
    return Hierarchy([wrap(fit, plan, graph) for fit in fits], stability, best)
