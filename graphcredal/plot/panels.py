"""Several results side by side, on one layout."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy.optimize import linear_sum_assignment

from graphcredal.analysis.ties import Ties
from graphcredal.belief.partition import CredalPartition
from graphcredal.plot.colouring import greyed, lasting_colours, told_apart
from graphcredal.plot.layout import positions
from graphcredal.plot.legend import add_legend, legend_entries, listed_communities
from graphcredal.plot.marks import draw_scene
from graphcredal.plot.scene import FEW_NODES, Scene
from graphcredal.plot.style import new_figure
from graphcredal.support.arrays import one_hot


def network_panels(
    G: Any, panels: dict[str, CredalPartition], reference: CredalPartition, *, unmarked: str = ""
) -> Figure:
    """Draw each titled result in the layout and colours of `reference`.

    The panel titled `unmarked` shows no medoids: it is a truth, not a result.
    """
    model = Scene.of(Ties.for_display(G, reference)).plain()
    scenes = []
    for title, partition in panels.items():
        scene = _matched(Scene.of(Ties.for_display(G, partition)).plain(), model)
        scenes.append(replace(scene, is_medoid=scene.is_medoid & (title != unmarked)))
    points = positions(model, scenes)
    columns = len(panels) if len(panels) < 4 else 2 if len(panels) == 4 else 4
    rows, width = math.ceil(len(panels) / columns), 6.5 if columns < 3 else 4.8
    spans = np.ptp(points, axis=0) + 0.15 * np.ptp(points)
    height = width * float(np.clip(spans[1] / spans[0], 0.4, 1)) + 0.4
    figure, axes = new_figure(width * columns, height * rows + 0.5, rows, columns)
    counts = [result.n_communities for result in (reference, *panels.values())]
    colours = told_apart(lasting_colours(reference, max(2, *counts)), listed_communities(scenes))
    for ax in axes:
        ax.set_axis_off()
    for ax, title in zip(axes, panels, strict=False):
        ax.set_title(title, size=11, parse_math=False)
    add_legend(figure, legend_entries(scenes, colours))
    # Marks and edges are fitted to the room that the titles and the legend leave.
    figure.draw_without_rendering()
    for ax, scene in zip(axes, scenes, strict=False):
        own = greyed(colours, scene.crumbs)
        draw_scene(ax, scene, points, own, labels=len(scene) <= FEW_NODES, others=scenes)
    return figure


def _matched(scene: Scene, model: Scene) -> Scene:
    """Renumber communities after the model's, so that like communities get like colours."""
    count = max(scene.n_communities, model.n_communities)
    common = one_hot(scene.labels, scene.n_communities).T @ one_hot(model.labels, count)
    numbers = linear_sum_assignment(common.toarray(), maximize=True)[1]
    members = scene.members @ one_hot(numbers, count)
    members.sort_indices()
    return replace(
        scene, members=members, shares=members, labels=np.append(numbers, -1)[scene.labels]
    )
