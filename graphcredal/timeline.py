"""Communities through time."""

from collections.abc import Iterable
from typing import Any

import networkx as nx

from graphcredal.analysis.lineage import lineage
from graphcredal.analysis.tables import NodeTable
from graphcredal.belief.partition import CredalPartition
from graphcredal.detect import detect_communities
from graphcredal.errors import InputError, InputTypeError, holding_warnings, warn
from graphcredal.inputs import SparseGraph, as_networkx
from graphcredal.support.table import Table, paragraph
from graphcredal.support.text import counted

_EVENT_COLUMNS = ("snapshot", "event", "before", "after")


class Timeline:
    """The communities of a series of graphs, and what happened to them.

    Parameters
    ----------
    results : iterable of CredalPartition

    Attributes
    ----------
    results : list of CredalPartition
        One for each snapshot.
    ids : list of list of int
        For each snapshot, each community's lasting id. After a merge or a split, the largest part
        keeps the id.
    events : Table
        A row for each birth, death, merge and split: the first ``snapshot`` that shows it, counted
        from 0, the ``event``, and the ids ``before`` and ``after``.

    Examples
    --------
    >>> graphs = [nx.ring_of_cliques(count, 6) for count in (3, 4)]
    >>> Timeline(map(detect_communities, graphs)).events.records
    [{'snapshot': 1, 'event': 'birth', 'before': (), 'after': (3,)}]
    """

    def __init__(self, results: Iterable[CredalPartition]) -> None:
        self.results = list(results)
        if not self.results:
            raise InputError("A timeline needs at least one snapshot.")
        self.ids, events, self._flows = lineage(self.results)
        columns = {name: [event[name] for event in events] for name in _EVENT_COLUMNS}
        self.events: Table = NodeTable(columns, {})

    def __repr__(self) -> str:
        return "\n".join([self._summary(), *[repr(self.events)] * bool(self.events)])

    def _repr_html_(self) -> str:
        return paragraph(self._summary()) + self.events._repr_html_() * bool(self.events)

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
        from graphcredal.plot.alluvial import alluvial_diagram

        return alluvial_diagram(self.results, self.ids, self._flows)


def track_communities(graphs: Iterable[Any], **options: Any) -> Timeline:
    """Follow communities through snapshots of a graph, whose nodes may come and go.

    Each snapshot starts from the result before, whose communities last until the edges clearly
    merge or split them.

    Parameters
    ----------
    graphs : iterable of graphs
        In the order of time.
    **options
        As for `detect_communities` with the block model. ``known`` may name nodes that only some
        snapshots have.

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
    options, results = {"method": "blockmodel", **options}, []
    known = options.get("known")
    unseen = set(known) if isinstance(known, dict) else set()
    for snapshot, G in enumerate(graphs):
        if isinstance(known, dict):
            present = set(as_networkx(G) if not hasattr(G, "nodes") else G.nodes)
            options["known"] = {node: own for node, own in known.items() if node in present}
            unseen -= present
        with holding_warnings() as messages:
            try:
                options["previous"] = detect_communities(G, **options)
            except InputError as error:
                raise type(error)(f"Snapshot {snapshot}: {error}") from error
        results.append(options["previous"])
        for message in messages:
            warn(f"Snapshot {snapshot}: {message}")
    if unseen and results:
        raise InputError(f"known names {min(unseen, key=repr)!r}, which is in no snapshot.")
    return Timeline(results)
