"""Communities through time."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any

import networkx as nx

from graphcredal.analysis.lineage import hard_sizes, lineage
from graphcredal.analysis.tables import NodeTable
from graphcredal.api.plan import Call
from graphcredal.api.steps import convert, run, wrap
from graphcredal.belief.kinds import counted_noun
from graphcredal.belief.naming import filled_names, has_names
from graphcredal.belief.partition import CredalPartition, with_all_names
from graphcredal.errors import InputError, InputTypeError, warn
from graphcredal.given.communities import read_cover
from graphcredal.given.files import FileOptions
from graphcredal.given.node_table import is_file
from graphcredal.graph.conversion import as_networkx
from graphcredal.graph.evidence import names_by_node
from graphcredal.graph.roster import Roster
from graphcredal.graph.sparse_graph import SparseGraph
from graphcredal.support.arrays import is_missing
from graphcredal.support.text import counted
from graphcredal.tables.options import DEFAULTS
from graphcredal.tables.table import Table, paragraph

_EVENT_COLUMNS = ("snapshot", "event", "before", "after")


class Timeline:
    """The communities of a series of graphs, and what happened to them.

    Parameters
    ----------
    results : iterable of CredalPartition

    Attributes
    ----------
    results : list of CredalPartition
        One for each snapshot. A community without a name keeps the one that its id had before.
    ids : list of list of int
        For each snapshot, each community's lasting id. After a merge or a split, the largest part
        keeps the id.
    events : Table
        A row for each birth, death, merge and split: the first ``snapshot`` that shows it, counted
        from 0, the ``event``, and the ids ``before`` and ``after``. If communities have names,
        ``names`` says the same with those.

    Examples
    --------
    >>> from graphcredal import detect_communities
    >>> graphs = [nx.ring_of_cliques(count, 6) for count in (3, 4)]
    >>> Timeline(map(detect_communities, graphs)).events.records
    [{'snapshot': 1, 'event': 'birth', 'before': (), 'after': (3,)}]
    """

    def __init__(self, results: Iterable[CredalPartition]) -> None:
        self.results = list(results)
        if not self.results:
            raise InputError("A timeline needs at least one snapshot.")
        if not _rows_agree(self.results):
            warn(
                "These results are of numbered rows, which stand for other nodes in each. Make "
                "their matrices with dissimilarity_matrix(G, named=True)."
            )
        self.ids, events, self._flows = lineage(self.results)
        columns = {name: [event[name] for event in events] for name in _EVENT_COLUMNS}
        if any(map(has_names, self.results)):
            self._hand_names_on()
            columns["names"] = list(map(self._named, events))
        self.events: Table = NodeTable(columns, {})

    def __repr__(self) -> str:
        return "\n".join([self._summary(), *[repr(self.events)] * bool(self.events)])

    def _repr_html_(self) -> str:
        return paragraph(self._summary()) + self.events._repr_html_() * bool(self.events)

    def _hand_names_on(self) -> None:
        """Let a community without a name keep the one that its id last had."""
        lasting: dict[int, Any] = {}
        for snapshot, (result, ids) in enumerate(zip(self.results, self.ids, strict=True)):
            names = filled_names(result.names, dict(enumerate(map(lasting.get, ids))))
            if names != result.names:
                self.results[snapshot] = with_all_names(result, names)
            lasting = dict(zip(ids, names, strict=True))

    def _named(self, event: dict[str, Any]) -> str:
        """Write an event as ``audit|2 → finance``."""
        sides = []
        for snapshot, side in enumerate(("before", "after"), start=event["snapshot"] - 1):
            names = dict(zip(self.ids[snapshot], self.results[snapshot].names, strict=True))
            sides.append("|".join(str(k if names[k] is None else names[k]) for k in event[side]))
        return " → ".join(sides).strip()

    def _summary(self) -> str:
        counts = ", ".join(f"{result.n_communities:,}" for result in self.results)
        snapshots = counted(len(self.results), "snapshot")
        return f"{snapshots} with {counts} communities; {counted(len(self.events), 'event')}"

    def plot(self) -> Any:
        """Draw how nodes flow between the communities; return the Matplotlib figure.

        Examples
        --------
        >>> graphs = [nx.ring_of_cliques(count, 6) for count in (3, 4)]
        >>> track_communities(graphs).plot().savefig("time.png")
        """
        from graphcredal.plot.alluvial import Column, alluvial_diagram

        columns = []
        for snapshot, (result, ids) in enumerate(zip(self.results, self.ids, strict=True)):
            names = [k if name is None else name for k, name in zip(ids, result.names, strict=True)]
            columns.append(Column(snapshot, hard_sizes(result), ids, names))
        first = self.results[0]
        return alluvial_diagram(columns, self._flows, counted_noun(first), "snapshot", first)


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


def track_communities(graphs: Iterable[Any], **options: Any) -> Timeline:
    """Follow communities through snapshots of a graph, whose nodes may come and go.

    Each snapshot starts from the result before, whose communities last until the edges clearly
    merge or split them.

    Parameters
    ----------
    graphs : iterable of graphs
        In the order of time.
    **options
        As for `detect_communities` with the block model. The sources may name nodes and attributes
        that only some snapshots have. A snapshot without edges has no communities.

    Returns
    -------
    Timeline

    Examples
    --------
    >>> track_communities([nx.ring_of_cliques(count, 6) for count in (3, 3, 4)]).ids
    [[0, 1, 2], [0, 1, 2], [0, 1, 2, 3]]
    """
    if isinstance(graphs, nx.Graph | SparseGraph | dict | str) or not isinstance(graphs, Iterable):
        raise InputTypeError(f"Expected a list of graphs, got a {type(graphs).__name__}.")
    call = Call.of(**{"method": "blockmodel", **options})
    if "known" in call.sources:
        graphs = list(graphs)
        call = call.but(known=_known_in(graphs, call.sources["known"]))
    results, named, met = [], _named_by(call), set()
    previous = call.options.get("previous")
    for snapshot, G in enumerate(graphs):
        prefix = f"Snapshot {snapshot}: "
        try:
            source = as_networkx(G) if named else None
            present = {item for item in named if _is_in(source, *item)}
            own = _within(call, present, previous)
            graph = convert(G, own, prefix)
            enmity = graph.evidence.enmity
            if not graph.whole.adjacency.nnz and (enmity is None or not enmity.nnz):
                own = replace(own, n_communities=None)
            plan = own.plan(graph)
            results.append(wrap(run(plan, graph), plan, graph, prefix))
        except InputError as error:
            raise type(error)(f"{prefix}{error}") from error
        met |= present
        # An empty snapshot does not make the next one forget.
        if results[-1].n_communities:
            previous = results[-1]
    if results and named - met:
        option, name = min(named - met, key=repr)
        raise InputError(f"{option.split()[0]} names {name!r}, which is in no snapshot.")
    return Timeline(results)


def _known_in(graphs: list[Any], known: Any) -> Any:
    """Read the known members against the nodes of all snapshots, unless an attribute has them."""
    rosters = list(map(Roster.of_graph, graphs))
    if isinstance(known, str) and not all(is_file(known, roster) for roster in rosters):
        return known
    everyone = Roster(list(dict.fromkeys(node for own in rosters for node in own.nodes)))
    return names_by_node(read_cover(known, "known", everyone, FileOptions(table=DEFAULTS)))


def _named_by(call: Call) -> set[tuple[str, Any]]:
    """List the nodes and attributes that the sources name, each with its kind."""
    sources = call.sources
    named = {("attributes", a) for a in sources.get("attributes", ()) if isinstance(a, Hashable)}
    named |= {(k, sources[k]) for k in ("known", "layers") if isinstance(sources.get(k), str)}
    return named | {("known node", n) for n in getattr(sources.get("known"), "keys", tuple)()}


def _is_in(G: Any, kind: str, name: Any) -> bool:
    if kind == "known node":
        return name in G
    records = G.edges(data=name) if kind == "layers" else G.nodes(data=name)
    return not all(is_missing(record[-1]) for record in records)


def _within(call: Call, present: set[tuple[str, Any]], previous: Any) -> Call:
    """Give one snapshot's call: with the result before, and without what the snapshot lacks."""
    own = call.sources | {"previous": previous}
    for kind, name in _named_by(call) - present:
        if kind == "attributes":
            own[kind] = [other for other in own[kind] if other != name]
        elif kind != "known node":
            own[kind] = None
    if hasattr(own.get("known"), "items"):
        own["known"] = {n: name for n, name in own["known"].items() if ("known node", n) in present}
    return call.but(**own)
