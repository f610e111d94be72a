"""Detection in a series of snapshots, each from the result before."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import networkx as nx
from scipy import sparse

from graphcredal.api.plan import Call
from graphcredal.api.steps import convert, run, wrap
from graphcredal.api.timeline import Timeline
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError, InputTypeError
from graphcredal.given.communities import read_cover
from graphcredal.given.files import FileOptions
from graphcredal.given.node_table import is_file
from graphcredal.graph.conversion import as_networkx, node_labels
from graphcredal.graph.evidence import names_by_node
from graphcredal.graph.roster import Roster
from graphcredal.graph.sparse_graph import SparseGraph
from graphcredal.support.arrays import Floats, at_labels, is_missing, one_hot
from graphcredal.tables.options import DEFAULTS


def track_communities(graphs: Iterable[Any] | Mapping[Any, Any], **options: Any) -> Timeline:
    """Follow communities through snapshots of a graph, whose nodes may come and go.

    Each snapshot starts from the result before, whose communities last until the edges clearly
    merge or split them.

    Parameters
    ----------
    graphs : iterable of graphs, or dict
        In the order of time. The keys of a dict, as from `snapshots`, name the periods.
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
    periods: list[Any] = []
    if isinstance(graphs, Mapping):
        periods, graphs = list(graphs), graphs.values()
    if isinstance(graphs, nx.Graph | SparseGraph | str) or not isinstance(graphs, Iterable):
        raise InputTypeError(
            f"Expected a list of graphs, got a {type(graphs).__name__}. To cut one graph into "
            "periods, call snapshots."
        )
    call = Call.of(**{"method": "blockmodel", **options})
    if "known" in call.sources:
        graphs = list(graphs)
        call = call.but(known=_known_in(graphs, call.sources["known"]))
    results, named, met = [], _named_by(call), set()
    previous = call.options.get("previous")
    weights: dict[int, Floats] = {}
    labels: dict[Any, str] = {}
    for snapshot, G in enumerate(graphs):
        prefix = f"Snapshot {periods[snapshot] if periods else snapshot}: "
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
        weights[snapshot] = _weights_inside(graph.whole.adjacency, results[-1])
        labels |= node_labels(G)
        # An empty snapshot does not make the next one forget.
        if results[-1].n_communities:
            previous = results[-1]
    if results and named - met:
        option, name = min(named - met, key=repr)
        raise InputError(f"{option.split()[0]} names {name!r}, which is in no snapshot.")
    timeline = Timeline(dict(zip(periods, results, strict=True)) if periods else results)
    timeline._weights, timeline._labels = weights, labels
    return timeline


def _weights_inside(adjacency: sparse.csr_array, result: CredalPartition) -> Floats:
    """Give each node's weight to those with its label, as a part of the snapshot's weight."""
    labels = result.label_array()
    inside = at_labels(adjacency @ one_hot(labels, result.n_communities), labels)
    return inside / (adjacency.sum() or 1)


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
