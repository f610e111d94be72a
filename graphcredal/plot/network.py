"""The picture of a graph and its credal communities."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError
from graphcredal.inputs import check_choice, strict_options
from graphcredal.plot.layout import positions
from graphcredal.plot.scene import MOST_NODES_IN_VIEW, Scene
from graphcredal.plot.style import given_or_new
from graphcredal.support.arrays import Floats, Node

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
    labels: bool = True,
    legend: bool = True,
) -> Axes:
    """Draw a graph by community. Imprecise nodes are larger, ringed pies, and medoids are squares.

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
    labels : bool
        Name as many nodes as have room, medoids and imprecise nodes first.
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
    from graphcredal.plot import marks

    check_choice("view", view, ("auto", "nodes", "map"))
    scene = Scene.of(G, partition)
    inside = np.ones(len(scene), bool)
    if communities is not None:
        scene, inside = scene.around(communities)
    large = len(scene) > MOST_NODES_IN_VIEW and pos is None and communities is None
    points = None if pos is None else _given_positions(scene, pos)
    width = 8 if len(scene) <= 60 else 11
    ax = given_or_new(ax, width, width * (0.62 if len(scene) <= 60 else 0.8))
    ax.set_axis_off()
    if view == "map" or (view == "auto" and large):
        from graphcredal.plot.community_map import draw_map

        draw_map(ax, scene, labels=labels, legend=legend)
    elif len(scene):
        marks.draw_scene(
            ax, scene, positions(scene) if points is None else points, inside, labels=labels
        )
        if legend:
            marks.add_legend(ax, marks.legend_entries([scene], inside))
    return ax


def _given_positions(scene: Scene, pos: Mapping[Node, Any]) -> Floats:
    for node in scene.nodes:
        if node not in pos or np.shape(pos[node]) != (2,) or not np.isfinite(pos[node]).all():
            raise InputError(
                f"pos needs a finite (x, y) for every node, and has none for {node!r}."
            )
    return np.array([pos[node] for node in scene.nodes], float)
