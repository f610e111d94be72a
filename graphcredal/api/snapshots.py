"""From one graph whose edges or groups have times, to a graph for each period."""

from collections.abc import Hashable
from typing import Any

import networkx as nx

from graphcredal.errors import InputError, InputTypeError, warn
from graphcredal.graph.conversion import as_networkx
from graphcredal.graph.periods import periods_of
from graphcredal.graph.sparse_graph import SparseGraph
from graphcredal.graph.times import may_be_time
from graphcredal.support.arrays import is_missing
from graphcredal.support.garbage import without_collection
from graphcredal.support.text import counted, in_words
from graphcredal.tables.edge_table import MERGED_ATTRIBUTES
from graphcredal.tables.memberships import GROUP, is_of_groups

_MOST_NAMED = 8


@without_collection()
def snapshots(
    G: Any, time: Hashable, window: float | str | None = None, step: float | str | None = None
) -> dict[str, nx.Graph]:
    """Cut a graph into periods, for `track_communities`.

    Parameters
    ----------
    G : graph
        Read a table in which a pair comes again with ``multigraph=True``, so that no time is lost.
    time : str
        The attribute of the edges, or of the groups, that holds numbers or dates. A date needs a
        year of four digits, and counts as written, whatever its time zone. 03/04/2024 is read as
        the other dates show, and refused if none does. Rows with no time are left out, with a
        warning. ``"weight"`` takes the weights for times, as in a file without a header.
    window : number or str, optional
        The length of a period: a number, or for dates a text such as ``"10y"``, ``"3m"``, ``"2w"``,
        ``"1d"`` or ``"6h"``. The first starts at the earliest time; for dates, with its year,
        month, day or hour. By default each time is a period. There may be 1,000.
    step : number or str, optional
        From one start to the next. By default the `window`; less makes the windows overlap.

    Returns
    -------
    dict
        From each period's name to a graph of its edges and their ends, in the order of time. A
        period without edges is left out.

    Examples
    --------
    >>> years = [("a", "b", 1920), ("b", "c", 1924), ("a", "b", 1926)]
    >>> G = nx.MultiGraph((u, v, {"year": year}) for u, v, year in years)
    >>> {period: part.size() for period, part in snapshots(G, "year", window=5).items()}
    {'1920–1924': 2, '1925–1929': 1}
    """
    if isinstance(G, SparseGraph):
        raise InputTypeError("A SparseGraph has no times. Use read_graph, with multigraph=True.")
    G = as_networkx(G)
    edges = list(G.edges(keys=True, data=True) if G.is_multigraph() else G.edges(data=True))
    if not edges:
        raise InputError("The graph has no edges to cut into periods.")
    times = _times(G, edges, time)
    distinct = [own for own in dict.fromkeys(times) if may_be_time(own)]
    names, places = periods_of(distinct, window, step)
    parts: list[list[Any]] = [[] for _ in names]
    for edge, own in zip(edges, times, strict=True):
        if time == "weight":
            edge = (*edge[:-1], edge[-1] | {"weight": 1.0})
        for place in places.get(own, ()):
            parts[place].append(edge)
    rows = {node: row for row, node in enumerate(G)}
    return {name: _graph_of(G, own, rows) for name, own in zip(names, parts, strict=True) if own}


def _times(G: nx.Graph, edges: list[Any], time: Hashable) -> list[Any]:
    """Give each edge's time, which may be that of its group, and count those that have none."""
    if not isinstance(time, Hashable):
        raise InputTypeError(f"time must be the name of an attribute, got {time!r:.60}.")
    groups = {}
    if is_of_groups(G.nodes.values()):
        groups = {node: data for node, data in G.nodes(data=True) if data["kind"] == GROUP}
    of_edges = dict.fromkeys(key for *_, data in edges for key in data)
    of_groups = dict.fromkeys(key for data in groups.values() for key in data)
    time = _attribute(G, time, [*of_edges, *of_groups])
    if time in of_edges:
        if str(time) in G.graph.get(MERGED_ATTRIBUTES, "").split("|"):
            raise InputError(
                f"Parallel edges were merged when the graph was read, and only the last {time!r} "
                "of each pair was kept. Read it with multigraph=True."
            )
        noun, rows = "edge", [data.get(time) for *_, data in edges]
        times = rows
    else:
        noun, rows = GROUP, [data.get(time) for data in groups.values()]
        times = [groups.get(u, groups.get(v, {})).get(time) for u, v, *_ in edges]
    for odd in (own for own in rows if not isinstance(own, Hashable)):
        raise InputError(
            f"{time!r} must hold one time for each {noun}, got {odd!r:.60}. Give a pair an edge "
            "for each time, in a multigraph."
        )
    is_given = {own: may_be_time(own) for own in dict.fromkeys(rows)}
    lacking = [own for own in rows if not is_given[own]]
    example = next((f", such as {own!r:.40}" for own in lacking if not is_missing(own)), "")
    if not any(is_given[own] for own in times):
        raise InputError(f"{time!r} holds no numbers or dates, only empty cells or words{example}.")
    if lacking:
        warn(f"Left out {counted(len(lacking), noun)} with no time in {time!r}{example}.")
    return times


def _attribute(G: nx.Graph, time: Hashable, known: list[Any]) -> Hashable:
    """Find the attribute, in any letter case."""
    alike = {name for name in known if str(name).casefold() == str(time).strip().casefold()}
    if time in known or len(alike) == 1:
        return time if time in known else alike.pop()
    if any(time in data for data in G.nodes.values()):
        raise InputError(
            f"{time!r} is an attribute of nodes, and a time must be of edges or groups."
        )
    others = [repr(name) for name in known if name not in ("weight", "kind", "bipartite")]
    if not others:
        raise InputError(
            f"No edge has the attribute {time!r}, or any other but its weight. If the times were "
            "read as weights, as a third column without a heading is, give 'weight' as the time."
        )
    listed = in_words(others, most=_MOST_NAMED)
    raise InputError(f"No edge or group has the attribute {time!r}. They have {listed}.")


def _graph_of(G: nx.Graph, edges: list[Any], rows: dict[Any, int]) -> nx.Graph:
    part = G.__class__()
    part.graph.update(G.graph)
    nodes = sorted({node for edge in edges for node in edge[:2]}, key=rows.__getitem__)
    part.add_nodes_from((node, G.nodes[node]) for node in nodes)
    part.add_edges_from(edges)
    return part
