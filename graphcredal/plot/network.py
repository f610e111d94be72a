"""The picture of a graph and its credal communities."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from graphcredal.analysis.ties import Ties
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError, holding_warnings, warn
from graphcredal.graph.conversion import as_networkx
from graphcredal.plot.colouring import community_colours
from graphcredal.plot.layout import positions
from graphcredal.plot.scene import FEW_NODES, MOST_NODES_IN_VIEW, Scene
from graphcredal.plot.style import given_or_new
from graphcredal.support.arrays import Floats, Ints, Node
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
    communities: Iterable[int] | None = None,
    view: str = "auto",
    labels: bool | Iterable[Node] = True,
    node_size: Any = None,
    legend: bool = True,
) -> Axes:
    """Draw a graph by community.

    Imprecise nodes are ringed pies, cut by their shares. Doubtful ones have a dashed outline, and
    medoids are squares. In a graph of groups, every group is a diamond.

    Parameters
    ----------
    G : graph
    partition : CredalPartition
    ax : matplotlib.axes.Axes, optional
        By default those of a new figure, which is not shown.
    pos : dict from node to (x, y), optional
        By default `community_layout`.
    communities : list of int, optional
        Draw only these, with their neighbours faded.
    view : {"auto", "nodes", "map"}
        The map has a disc for each community, linked by the nodes that they share. Auto is the
        map above 5,000 nodes, unless `pos` or `communities` is given.
    labels : bool, list or dict
        Name the most important nodes and the bridges, and others where there is room. A list names
        those nodes alone, and a dict gives each its text.
    node_size : str, number, dict or list, optional
        By default nodes are sized by weighted degree. Name a node attribute to size them by that,
        or give areas in square points, as in NetworkX.
    legend : bool

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from graphcredal import datasets, detect_communities
    >>> G, _ = datasets.karate()
    >>> draw(G, detect_communities(G, 2)).figure.savefig("karate.png")
    """
    from graphcredal.plot.community_map import draw_map
    from graphcredal.plot.legend import add_legend, legend_entries
    from graphcredal.plot.marks import draw_scene

    check_choice("view", view, ("auto", "nodes", "map"))
    ties = Ties.for_display(G, partition)
    scene, diameters = Scene.of(ties), None
    if node_size is not None:
        scene, diameters = _sized(scene, node_size, G)
    colours, inside = community_colours(scene), None
    rows: Ints = np.arange(len(scene))
    if communities is not None:
        rows, inside = scene.around(communities)
        scene, diameters = scene.part(rows), None if diameters is None else diameters[rows]
    named = _named(ties, labels, rows)
    large = len(scene) > MOST_NODES_IN_VIEW and pos is None and communities is None
    points = None if pos is None else _given_positions(scene, pos)
    is_own, size = ax is None, (8, 5) if len(scene) <= FEW_NODES else (11, 8.8)
    ax = given_or_new(ax, *size)
    ax.set_axis_off()
    # The legend, the titles and the names may each miss the same font.
    with holding_warnings() as held:
        if view == "map" or (view == "auto" and large):
            draw_map(ax, scene, colours, labels=bool(named), legend=legend)
        elif len(scene):
            if legend:
                add_legend(ax, legend_entries([scene], colours, inside))
            if is_own:
                # Names are fitted to the room that the legend leaves.
                ax.figure.figure.draw_without_rendering()
            points = positions(scene) if points is None else points
            draw_scene(ax, scene, points, colours, labels=named, inside=inside, diameters=diameters)
    for message in dict.fromkeys(held):
        warn(message)
    return ax


def _named(ties: Ties, labels: Any, rows: Ints) -> bool | dict[int, Any]:
    """Give the text for each place in `rows` that the user lists, or else whether to choose."""
    if not isinstance(labels, Iterable):
        return bool(labels)
    listed = [labels] if isinstance(labels, str) else list(labels)
    places = {row: place for place, row in enumerate(rows.tolist())}
    return {
        places[row]: labels[node] if isinstance(labels, Mapping) else ties.name(row)
        for node in listed
        if (row := ties.row_of(node)) in places
    }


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
