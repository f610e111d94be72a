"""The picture of a graph and its credal communities."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Real
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np

from graphcredal.analysis.community_graph import graph_of_communities
from graphcredal.analysis.ties import Ties
from graphcredal.belief.naming import community_numbers
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError, holding_warnings, warn
from graphcredal.graph.conversion import as_networkx
from graphcredal.plot.colouring import result_colours, told_apart
from graphcredal.plot.focus import focused_positions, with_small_neighbours
from graphcredal.plot.layout import MOST_PLACED, positions
from graphcredal.plot.scene import FEW_NODES, MOST_NODES_IN_VIEW, Scene
from graphcredal.plot.style import given_or_new
from graphcredal.support.arrays import Bools, Floats, Ints, Node
from graphcredal.support.checks import check_choice, check_number, strict_options

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@strict_options
def draw(
    G: Any,
    partition: CredalPartition,
    *,
    ax: Axes | None = None,
    pos: Mapping[Node, Any] | None = None,
    communities: Iterable[int | str] | None = None,
    view: str = "auto",
    labels: bool | Iterable[Node] = True,
    node_size: Any = None,
    legend: bool = True,
    outlines: bool = False,
) -> Axes:
    """Draw a graph by community.

    Bridges are ringed pies, cut by their shares; what lies in other communities stays white.
    Doubtful nodes have a dashed rim, where they are the exception. Medoids are squares, and nodes
    that only a tie placed are hollow. Diamonds are the groups of a graph of groups, or else the
    nodes with ``bipartite=1``. In a small graph, an edge bends around a node that lies in its way.
    Small separate components are only counted in a note, unless `communities`, `labels` or `pos`
    asks for them.

    Parameters
    ----------
    G : graph
    partition : CredalPartition
    ax : matplotlib.axes.Axes, optional
        By default those of a new figure, which is not shown.
    pos : dict from node to (x, y), optional
        By default `community_layout`.
    communities : list of int or str, optional
        Draw only these, given by number or by name, with their neighbours faded.
    view : {"auto", "nodes", "map"}
        The map is a drawing of `community_graph`, with a disc for each community. Auto is the map
        above 5,000 nodes, unless `pos`, `communities` or `outlines` is given.
    labels : bool, list or dict
        Name the most important nodes and the bridges, and others where there is room. A list names
        those nodes alone, and a dict gives each its text.
    node_size : str, number, dict or list, optional
        By default nodes are sized by weighted degree. Name a node attribute to size them by that,
        or give areas in square points, as in NetworkX.
    legend : bool
    outlines : bool
        Draw a soft outline around each community, so that a bridge lies inside several. Other
        nodes are left outside, unless they lie on top of a member. The map has no outlines.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from graphcredal import datasets, detect_communities
    >>> G, _ = datasets.karate()
    >>> draw(G, detect_communities(G, 2)).figure.savefig("karate.png")
    """
    from graphcredal.plot.community_map import CommunityMap
    from graphcredal.plot.legend import (
        add_legend,
        add_note,
        crumbs_note,
        legend_entries,
        listed_communities,
    )
    from graphcredal.plot.marks import draw_scene

    check_choice("view", view, ("auto", "nodes", "map"))
    if outlines and view == "map":
        raise InputError('outlines=True encloses nodes, and view="map" draws none. Leave one out.')
    ties = Ties.for_display(G, partition)
    scene, diameters = _with_two_modes(Scene.of(ties), G), None
    if node_size is not None:
        scene, diameters = _sized(scene, node_size, G)
    chosen, labels = _chosen(ties.result, communities), _wanted_labels(ties, labels)
    whole, is_left_out = _with_crumbs_asked_for(scene, chosen, labels, pos)
    rows: Ints = np.flatnonzero(~is_left_out)
    inside = np.ones(len(rows), bool)
    if chosen is not None:
        rows, inside = whole.around(chosen)
    scene, diameters = whole.part(rows), None if diameters is None else diameters[rows]
    named, colours = _at_places(labels, rows), result_colours(ties.result)
    points = None if pos is None else _given_positions(scene, pos)
    if view == "auto" and pos is None and chosen is None and not outlines:
        view = "map" if len(scene) > MOST_NODES_IN_VIEW else "nodes"
    is_close = pos is None and chosen is not None and len(whole) > MOST_PLACED
    is_own, size = ax is None, (8, 5) if len(scene) <= FEW_NODES and not is_close else (11, 8.8)
    ax = given_or_new(ax, *size)
    ax.set_axis_off()
    note = crumbs_note(whole, is_left_out)
    # The legend, the titles and the names may each miss the same font.
    with holding_warnings() as held:
        if view == "map":
            graph = graph_of_communities(replace(ties, arcs=None))
            CommunityMap(graph, whole, colours, chosen).draw(
                ax, note, labels=bool(named), legend=legend, is_own=is_own
            )
        elif len(scene):
            colours = told_apart(colours, listed_communities([scene], inside))
            if legend:
                add_legend(ax, legend_entries([scene], colours, inside, chosen or ()))
            add_note(ax, note)
            if is_own:
                # Names are fitted to the room that the legend leaves.
                ax.figure.figure.draw_without_rendering()
            if chosen and is_close:
                scene = with_small_neighbours(scene, inside)
                points = focused_positions(scene, chosen, inside)
            draw_scene(
                ax,
                scene,
                positions(scene) if points is None else points,
                colours,
                labels=named,
                inside=inside,
                diameters=diameters,
                outlined=(chosen or range(scene.n_communities)) if outlines else (),
            )
    for message in dict.fromkeys(held):
        warn(message)
    return ax


def _chosen(result: CredalPartition, communities: Any) -> list[int] | None:
    if communities is None:
        return None
    if isinstance(communities, str) or not isinstance(communities, Iterable):
        communities = [communities]
    return sorted(set(community_numbers(result, communities)))


def _with_crumbs_asked_for(
    scene: Scene, chosen: list[int] | None, labels: bool | dict[int, Any], pos: Any
) -> tuple[Scene, Bools]:
    """Mark the nodes of the small components to leave out, and let a few that are named be seen.

    Those that come with `pos`, or with a long list of communities, are drawn in grey.
    """
    from graphcredal.plot.legend import MOST_LEGEND_COLOURS

    asked = list(chosen or ())
    if isinstance(labels, dict):
        asked += scene.members[list(labels)].indices.tolist()
    components = scene.result._small_components
    is_asked = scene.is_crumb & (scene.members @ np.isin(components, components[asked]) > 0)
    is_left_out = scene.is_crumb & ~is_asked & (pos is None and chosen is None)
    if len(np.unique(scene.labels[is_asked])) <= MOST_LEGEND_COLOURS:
        scene = replace(scene, is_crumb=scene.is_crumb & ~is_asked)
    return scene, is_left_out


def _with_two_modes(scene: Scene, G: Any) -> Scene:
    """Give diamonds to the second kind of node, where NetworkX's attribute marks two kinds."""
    if scene.is_group.any() or not isinstance(G, nx.Graph):
        return scene
    sides = [G.nodes[node].get("bipartite") for node in scene.nodes]
    if not all(isinstance(side, Real) for side in sides) or set(sides) != {0, 1}:
        return scene
    return replace(scene, is_diamond=np.array(sides, bool))


def _wanted_labels(ties: Ties, labels: Any) -> bool | dict[int, Any]:
    """Give the text for each row that the user lists, or else whether to choose."""
    if not isinstance(labels, Iterable):
        return bool(labels)
    if isinstance(labels, Mapping):
        return {ties.row_of(node): text for node, text in labels.items()}
    rows = map(ties.row_of, [labels] if isinstance(labels, str) else labels)
    return {row: ties.name(row) for row in rows}


def _at_places(labels: bool | dict[int, Any], rows: Ints) -> bool | dict[int, Any]:
    """Keep the labels of some rows, by their places among those."""
    if isinstance(labels, bool):
        return labels
    places = {row: place for place, row in enumerate(rows.tolist())}
    return {places[row]: text for row, text in labels.items() if row in places}


def _sized(scene: Scene, node_size: Any, G: Any) -> tuple[Scene, Floats | None]:
    """Take the importance from an attribute, or the marks' own areas from numbers."""
    values = node_size
    if isinstance(node_size, str):
        values = dict(as_networkx(G).nodes(data=node_size))
        if all(value is None for value in values.values()):
            raise InputError(f"node_size names the attribute {node_size!r}, which no node has.")
    if isinstance(values, Mapping) or hasattr(values, "to_dict"):
        values = [values.get(node) for node in scene.nodes]
    values = list(values) if isinstance(values, Iterable) else [values] * len(scene)
    if len(values) != len(scene):
        raise InputError(f"node_size has {len(values):,} values for {len(scene):,} nodes.")
    sizes = np.array(
        [
            check_number(f"The node_size of {node!r}", value, 0)
            for node, value in zip(scene.nodes, values, strict=True)
        ]
    )
    return replace(scene, importance=sizes), None if isinstance(node_size, str) else np.sqrt(sizes)


def _given_positions(scene: Scene, pos: Mapping[Node, Any]) -> Floats:
    for node in scene.nodes:
        if node not in pos or np.shape(pos[node]) != (2,) or not np.isfinite(pos[node]).all():
            raise InputError(
                f"pos needs a finite (x, y) for every node, and has none for {node!r}."
            )
    return np.array([pos[node] for node in scene.nodes], float)
