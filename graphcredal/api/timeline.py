"""Communities through time."""

from collections.abc import Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import Any

from graphcredal.analysis.lasting import lasting_communities
from graphcredal.analysis.lineage import lineage
from graphcredal.analysis.tables import NodeTable, listed_names
from graphcredal.belief.crumbs import SMALL_COMPONENT, n_components
from graphcredal.belief.kinds import counted_noun
from graphcredal.belief.naming import filled_names, has_names
from graphcredal.belief.partition import CredalPartition, with_all_names
from graphcredal.errors import InputError, warn
from graphcredal.graph.roster import Roster
from graphcredal.support.arrays import Floats, Node
from graphcredal.support.checks import check_whole
from graphcredal.support.text import counted, printable
from graphcredal.tables.table import Table, paragraph

#: A picture with more lanes has no room for their names.
MOST_LANES = 60
_MOST_COUNTS, _TITLE_NODES = 12, 3


class Timeline:
    """The communities of a series of graphs, and what happened to them.

    A community is recognised by the nodes that are in both of two snapshots, so it outlasts the
    turnover of its members as long as two of them stay.

    Parameters
    ----------
    results : iterable of CredalPartition, or dict
        In the order of time. The keys of a dict name the periods.

    Attributes
    ----------
    results : list of CredalPartition
        One for each snapshot. A community without a name keeps the one that its id had before.
    periods : list
        Each snapshot's name, or else its number.
    ids : list of list of int
        For each snapshot, each community's lasting id. After a merge or a split, the largest part
        keeps the id.
    events : Table
        A row for each birth, death, merge and split: the first ``snapshot`` that shows it, counted
        from 0, its ``period`` if those have names, the ``event``, and the ids ``before`` and
        ``after``. If communities have names, ``names`` says the same with those. Events of small
        separate components alone are not listed; the printed timeline counts them.

    Examples
    --------
    >>> import networkx as nx
    >>> from graphcredal import detect_communities
    >>> graphs = [nx.ring_of_cliques(count, 6) for count in (3, 4)]
    >>> Timeline(map(detect_communities, graphs)).events.records
    [{'snapshot': 1, 'event': 'birth', 'before': (), 'after': (3,)}]
    """

    # Defaults, which older pickles need too.
    _named_periods: Sequence[Any] = ()
    _n_crumb_events = 0
    #: From the graphs, where those were at hand: see `lasting_communities`, and `node_labels`.
    _weights: Mapping[int, Floats] = MappingProxyType({})
    _labels: Mapping[Node, str] = MappingProxyType({})

    def __init__(self, results: Iterable[CredalPartition] | Mapping[Any, CredalPartition]) -> None:
        if isinstance(results, Mapping):
            self._named_periods, results = list(results), results.values()
        self.results: list[CredalPartition] = list(results)
        if not self.results:
            raise InputError("A timeline needs at least one snapshot.")
        if not _rows_agree(self.results):
            warn(
                "These results are of numbered rows, which stand for other nodes in each. Make "
                "their matrices with dissimilarity_matrix(G, named=True)."
            )
        self.ids, events, self._flows, self._n_crumb_events = lineage(self.results)
        columns = {"snapshot": [event["snapshot"] for event in events]}
        if self._named_periods:
            columns["period"] = [self._named_periods[at] for at in columns["snapshot"]]
        columns |= {name: [own[name] for own in events] for name in ("event", "before", "after")}
        if any(map(has_names, self.results)):
            names = self._hand_names_on()
            columns["names"] = [_in_names(event, names) for event in events]
        self.events: Table = NodeTable(columns, {})

    @property
    def periods(self) -> list[Any]:
        """Each snapshot's name, or else its number."""
        return list(self._named_periods or range(len(self.results)))

    def __repr__(self) -> str:
        return "\n".join([self._summary(), *[repr(self.events)] * bool(self.events)])

    def _repr_html_(self) -> str:
        return paragraph(self._summary()) + self.events._repr_html_() * bool(self.events)

    def describe(self, *, top: int = 5) -> Table:
        """Describe each community over all its periods, those that last and are large first.

        Parameters
        ----------
        top : int
            How many members to list.

        Returns
        -------
        Table
            A row for each ``id``, but for small separate components. It has its ``first`` and
            ``last`` period, the number of its ``periods``, and its ``first_size``, ``largest_size``
            and ``last_size``, which count a bridge once. ``top_nodes`` were longest in it; among
            equals, those with the most edge weight inside come first. If communities have names,
            there is a column ``name``.

        Examples
        --------
        >>> import networkx as nx
        >>> from graphcredal import track_communities
        >>> graphs = {"May": nx.ring_of_cliques(3, 6), "June": nx.ring_of_cliques(4, 6)}
        >>> track_communities(graphs).describe(top=2)
        id  first  last  periods  first_size  largest_size  last_size  top_nodes
         0  May    June        2           6             6          6  0, 1
         1  May    June        2           6             6          6  6, 7
         2  May    June        2           6             6          6  12, 13
         3  June   June        1           6             6          6  18, 19
        """
        top, periods = check_whole("top", top, 0), self.periods
        lasting = lasting_communities(self.results, self.ids, self._weights)
        columns: dict[str, list[Any]] = {"id": [own.id for own in lasting]}
        if any(map(has_names, self.results)):
            columns["name"] = [own.name for own in lasting]
        columns |= {
            "first": [periods[min(own.sizes)] for own in lasting],
            "last": [periods[max(own.sizes)] for own in lasting],
            "periods": [len(own.sizes) for own in lasting],
            "first_size": [own.sizes[min(own.sizes)] for own in lasting],
            "largest_size": [max(own.sizes.values()) for own in lasting],
            "last_size": [own.sizes[max(own.sizes)] for own in lasting],
            "top_nodes": [own.top_nodes(top) for own in lasting],
        }
        return NodeTable(columns, dict(self._labels))

    def plot(self, *, top: int = 12) -> Any:
        """Draw a lane for each of the communities that last; return the Matplotlib figure.

        A bar is as high as its community is large, and a ribbon carries the nodes that change
        lanes. Small separate components are left out.

        Parameters
        ----------
        top : int
            How many of the communities of `describe` get a lane. The others share a grey one.

        Examples
        --------
        >>> import networkx as nx
        >>> from graphcredal import track_communities
        >>> graphs = [nx.ring_of_cliques(count, 6) for count in (3, 4)]
        >>> track_communities(graphs).plot().savefig("time.png")
        """
        from graphcredal.plot.timeline import timeline_diagram

        top = check_whole("top", top, 1, MOST_LANES)
        lasting = lasting_communities(self.results, self.ids, self._weights)
        shown, titles = lasting[:top], []
        for own in shown:
            members = ", ".join(listed_names(own.top_nodes(_TITLE_NODES), self._labels))
            titles.append(f"{own.id}: {members if own.name is None else own.name}")
        largest = max((max(own.sizes.values()) for own in shown), default=0)
        heading = f"The highest coloured bar has {counted(largest, counted_noun(self.results[0]))}."
        return timeline_diagram(
            shown, titles, lasting[top:], self.ids, self._flows, self.periods, heading
        )

    def _hand_names_on(self) -> list[dict[int, Any]]:
        """Let a community without a name keep the one that its id last had; give all by id."""
        by_id: list[dict[int, Any]] = []
        for snapshot, (result, ids) in enumerate(zip(self.results, self.ids, strict=True)):
            lasting = by_id[-1] if by_id else {}
            names = filled_names(result.names, dict(enumerate(map(lasting.get, ids))))
            if names != result.names:
                self.results[snapshot] = with_all_names(result, names)
            by_id.append(dict(zip(ids, names, strict=True)))
        return by_id

    def _summary(self) -> str:
        crumbs = [n_components(result._small_components) for result in self.results]
        counts = [int((~result._is_small_component).sum()) for result in self.results]
        listed = ", ".join(f"{count:,}" for count in counts)
        if len(counts) > _MOST_COUNTS:
            listed = "–".join(f"{count:,}" for count in sorted({min(counts), max(counts)}))
        text = counted(len(self.results), "snapshot")
        if len(self._named_periods) > 1:
            text += f", {printable(self.periods[0])} to {printable(self.periods[-1])},"
        text += f" with {listed} communities; {counted(len(self.events), 'event')}"
        if any(crumbs):
            text += (
                f"\nApart from those: up to {counted(max(crumbs), SMALL_COMPONENT)} in "
                f"a snapshot, with {counted(self._n_crumb_events, 'event')}"
            )
        return text


def _in_names(event: dict[str, Any], names: list[dict[int, Any]]) -> str:
    """Write an event as ``audit|2 → finance``, from each snapshot's `names` by id."""
    sides = []
    for snapshot, side in enumerate(("before", "after"), start=event["snapshot"] - 1):
        own = names[snapshot]
        sides.append("|".join(str(k if own[k] is None else own[k]) for k in event[side]))
    return " → ".join(sides).strip()


def _rows_agree(results: list[CredalPartition]) -> bool:
    """Tell whether a row's number stands for one node, in all results of a graph's matrix."""
    if not any("rows" in result.details for result in results):
        return True
    nodes: dict[Any, str] = {}
    return all(
        nodes.setdefault(number, text) == text
        for result in results
        for number, text in zip(result.nodes, Roster.of_result(result).texts, strict=True)
    )
