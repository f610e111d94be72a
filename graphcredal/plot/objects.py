"""The picture of objects that have features or dissimilarities, and no graph."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import linalg, sparse

from graphcredal.analysis.ties import Ties, check_partition
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError
from graphcredal.graph.rows import is_of_rows
from graphcredal.metrics.validity import partition_matrix
from graphcredal.plot.colouring import result_colours, told_apart
from graphcredal.plot.scene import FEW_NODES, Scene
from graphcredal.plot.style import given_or_new
from graphcredal.support.arrays import Floats
from graphcredal.support.checks import strict_options
from graphcredal.support.text import printable
from graphcredal.tables.matrices import as_features

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# This many objects set the axes of a large matrix, and the others are placed by them.
_MOST_LANDMARKS = 1000


@strict_options
def draw_objects(
    X: Any,
    partition: CredalPartition,
    *,
    ax: Axes | None = None,
    labels: bool | None = None,
    legend: bool = True,
) -> Axes:
    """Draw objects in two dimensions, with the marks of `draw`.

    Two features are drawn as they are, more by their principal components, and dissimilarities by
    classical scaling. Features are not scaled, so pass those that were clustered.

    Parameters
    ----------
    X : array-like
        A row of features for each object, or their dissimilarities: a square matrix with zeros on
        its diagonal, or a condensed vector. Rows go by name if they have the result's names.
    partition : CredalPartition
    ax : matplotlib.axes.Axes, optional
    labels : bool, optional
        Name the objects where there is room; by default unless they are many and only numbered.
    legend : bool

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> from graphcredal import datasets, ecmdd
    >>> D, _ = datasets.countries()
    >>> draw_objects(D, ecmdd(D, 3)).figure.savefig("countries.png")
    """
    from graphcredal.plot.legend import add_legend, legend_entries, listed_communities
    from graphcredal.plot.marks import draw_scene

    check_partition(partition)
    if not (size := len(partition.nodes)):
        raise InputError("There are no objects to draw.")
    if _are_dissimilarities(X):
        points = _scaling(partition_matrix(partition, X))
    else:
        points = _components(_features(X, partition))
    ties = Ties(partition.nodes, sparse.csr_array((size, size)), partition, np.arange(size), {})
    # With no edges, no member leads a community.
    names = ["" if name is None else printable(name) for name in partition.names]
    scene = replace(Scene.of(ties), leaders=names)
    colours = told_apart(result_colours(partition), listed_communities([scene]))
    is_own, ax = ax is None, given_or_new(ax, 8, 6.5)
    ax.set_axis_off()
    if legend:
        add_legend(ax, legend_entries([scene], colours))
    if is_own:
        # Names are fitted to the room that the legend leaves.
        ax.figure.figure.draw_without_rendering()
    if labels is None:
        labels = size <= FEW_NODES or ties.has_names
    draw_scene(ax, scene, _spaced(points), colours, labels=bool(labels))
    return ax


def _are_dissimilarities(X: Any) -> bool:
    try:
        shape = np.shape(X)
    except ValueError:
        return False
    if len(shape) != 2:
        return len(shape) == 1
    return shape[0] == shape[1] and np.allclose(as_features(X)[1].diagonal(), 0)


def _features(X: Any, partition: CredalPartition) -> Floats:
    names, features = as_features(X)
    if len(features) != len(partition.nodes):
        raise InputError(f"X has {len(features):,} rows for {len(partition.nodes):,} objects.")
    # An estimator numbers its rows, whatever the index of the frame that it was fitted to.
    if isinstance(names, range) or is_of_rows(partition) or set(names) != set(partition.nodes):
        return features
    rows = {name: row for row, name in enumerate(names)}
    return features[[rows[node] for node in partition.nodes]]


def _components(features: Floats) -> Floats:
    if features.shape[1] <= 2:
        return features
    centred = features - features.mean(axis=0)
    return _oriented(centred @ linalg.svd(centred, full_matrices=False)[2][:2].T)


def _scaling(matrix: Floats) -> Floats:
    step = -(-len(matrix) // _MOST_LANDMARKS)
    squares = (matrix[:, ::step] / (matrix.max() or 1)) ** 2
    squares -= squares[::step].mean(axis=0)
    products = (squares.mean(axis=1, keepdims=True) - squares) / 2
    values, axes = np.linalg.eigh(products[::step])
    return _oriented(products @ (axes / np.sqrt(values.clip(1e-12)))[:, :-3:-1])


def _oriented(points: Floats) -> Floats:
    """Fix the sign of each axis, which differs between builds of LAPACK."""
    return points * np.where((points**3).sum(axis=0) < 0, -1, 1)


def _spaced(points: Floats) -> Floats:
    """Give two coordinates, in the unit of a graph's layout: about one node to a unit square."""
    points = np.pad(points, [(0, 0), (0, 2 - points.shape[1])])
    return points * np.sqrt(len(points)) * 1.5 / (np.ptp(points, axis=0).max() or 1)
