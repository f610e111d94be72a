"""The block model at every scale that a graph has."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from graphcredal.belief.fit import Fit
from graphcredal.graph.prepared import PreparedGraph
from graphcredal.methods.blockmodel.components import Components
from graphcredal.methods.blockmodel.engine import default_fit, fit_graph, fit_labels
from graphcredal.methods.blockmodel.inputs import Inputs
from graphcredal.methods.blockmodel.labels import Labelling
from graphcredal.methods.blockmodel.other_levels import by_given_weights, other_partitions
from graphcredal.methods.blockmodel.report import without_communities
from graphcredal.methods.blockmodel.settings import BlockModelSettings
from graphcredal.methods.common import finish_fit
from graphcredal.search.groups import as_labels
from graphcredal.search.levels import MOST_LEVELS, other_scales
from graphcredal.search.runs import Runs
from graphcredal.support.arrays import Ints
from graphcredal.support.workers import working


class Levels(NamedTuple):
    """Fits from coarse to fine, the place of the default, and one that obeys the limit on size."""

    fits: list[Fit]
    default: int
    leaves: Fit | None = None


def fit_levels(
    graph: PreparedGraph, settings: BlockModelSettings
) -> tuple[list[Fit], list[float], int]:
    """Give the levels from coarse to fine, their stability, and the place of the default one.

    The limit on size is the finest level's alone.
    """
    with working(graph.whole.adjacency.nnz, settings.progress) as workers:
        runs = Runs(settings.seed, workers)
        components = Components.of(graph, settings, runs)
        if components is None:
            fits, default, leaves = _levels_of(graph, settings, runs)
        elif settings.resolution == 1:
            fits, default, leaves = _by_component(components, settings, runs)
        else:
            plain = replace(settings, resolution=1.0, max_size=None)
            start = components.fit(lambda part, start: fit_graph(part, plain, runs, start)).labels
            fits, default, leaves = _levels_of(graph, settings, runs, start)
    if leaves:
        is_new = len(leaves.medoids) != len(fits[-1].medoids)
        fits = [*(fits if is_new else fits[:-1]), leaves]
    free = replace(settings, max_size=None)
    fits = [replace(fit, params=(settings if fit is fits[-1] else free).params) for fit in fits]
    return fits, list(map(_mean_stability, fits)), default


def _levels_of(
    graph: PreparedGraph, settings: BlockModelSettings, runs: Runs, start: Ints | None = None
) -> Levels:
    inputs = Inputs.of(graph, settings, runs, start)
    if not (validation := inputs.validation):
        return Levels([without_communities(graph, settings)], 0)
    free = replace(inputs, settings=replace(settings, max_size=None))
    default, _ = default_fit(free)
    # Exact, since the nodes of a drained community might leave its parent.
    labellings = []
    if start is None or settings.resolution != 1:
        found = other_partitions(free, validation, default, other_scales(validation))
        labellings = [Labelling.of(free, partition, scale) for partition, scale in found]
        so_far = [default.table.most_probable, *(own.labels for own in labellings)]
        if modules := by_given_weights(free, so_far):
            labellings.append(Labelling.of(free, modules))
    # The finest take longest, and so start first.
    labellings.sort(key=lambda own: -own.n_communities)
    fits = [default, *runs.workers.in_pairs(lambda own: fit_labels(free, own)[0], labellings)]
    fits.sort(key=lambda fit: len(fit.medoids))

    def finish(fit: Fit) -> Fit:
        return finish_fit(fit, graph, inputs.rows, labels_by_share=True)

    leaves = None
    if (inputs.is_counted @ fits[-1].table.members()).max() > (settings.max_size or np.inf):
        labelling = Labelling(as_labels(fits[-1].table.most_probable), is_exact=True)
        leaves = finish(fit_labels(inputs, labelling)[0])
    return Levels(runs.workers.in_pairs(finish, fits), fits.index(default), leaves)


def _by_component(components: Components, settings: BlockModelSettings, runs: Runs) -> Levels:
    """Take a step from the default in all components at once, as far as each has levels."""
    parts = [_levels_of(part.graph, settings, runs, part.start) for part in components.parts]
    above = max((own.default for own in parts), default=0)
    below = max((len(own.fits) - 1 - own.default for own in parts), default=0)
    steps = list(range(-above, below + 1))
    # The ends stay, and so does the default.
    unsplit = components.unsplit()
    while len(steps) > MOST_LEVELS - bool(unsplit):
        steps.remove(max(steps[1:-1], key=abs))
    fits = [
        components.join(
            [own.fits[np.clip(own.default + step, 0, len(own.fits) - 1)] for own in parts]
        )
        for step in steps
    ]
    default = steps.index(0)
    if unsplit and len(unsplit.medoids) < len(fits[0].medoids):
        fits, default = [unsplit, *fits], default + 1
    if not any(own.leaves for own in parts):
        return Levels(fits, default)
    leaves = components.join([own.leaves or own.fits[-1] for own in parts])
    return Levels(fits, default, leaves)


def _mean_stability(fit: Fit) -> float:
    """Give the stability of a node's most probable community, in the mean."""
    labels = fit.table.most_probable
    stability = np.take(fit.per_community.get("stability", []), labels[labels >= 0])
    return float(stability.mean()) if len(stability) else 1.0
