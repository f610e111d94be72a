"""Step 1: one label for each node.

The folds choose the scale with the highest Q · J, where Q is the modularity of the left-out edges
and J the agreement of the folds. Each edge then weighs as often as that scale's folds keep it
inside a community, and the optimiser labels that graph. A count, a resolution and other sources of
evidence go on from there.
"""

from typing import NamedTuple

import numpy as np

from graphcredal.methods.blockmodel.evidence.choice import best_posterior
from graphcredal.methods.blockmodel.evidence.combination import Posterior
from graphcredal.methods.blockmodel.inputs import Inputs
from graphcredal.methods.blockmodel.locality import locality_of
from graphcredal.search.cross_validation import CrossValidation
from graphcredal.search.cutting import cut_to_count
from graphcredal.search.leiden import leiden
from graphcredal.search.levels import SCALE_GAP
from graphcredal.search.objective import Objective
from graphcredal.search.partition import HardPartition, merged
from graphcredal.search.resizing import past_the_limit, with_count
from graphcredal.search.scale import Scale
from graphcredal.support.arrays import Bools, Ints, row_argmax


class Labelling(NamedTuple):
    """A label for each node, or -1."""

    labels: Ints
    #: Whether every community must last through the sweeps.
    is_exact: bool
    #: While the labels are a partition that the folds found: that, and its scale.
    found: tuple[HardPartition, Scale] | None = None
    #: What the sources say of these labels, if any is trusted.
    posterior: Posterior | None = None
    #: The count that the caller's resolution asks for.
    wanted: int | None = None
    #: The nodes of the communities that a cut gathered. No sweep would keep those together.
    is_gathered: Bools | None = None

    @property
    def n_communities(self) -> int:
        """The number of communities."""
        return (
            self.posterior.probabilities.shape[1]
            if self.posterior
            else int(self.labels.max(initial=-1)) + 1
        )

    @classmethod
    def of(
        cls,
        inputs: Inputs,
        partition: HardPartition,
        scale: Scale | None = None,
        is_exact: bool = True,
    ) -> "Labelling":
        """Take a partition of the nodes that the folds cover."""
        assert inputs.validation
        missing = len(inputs.rows) - len(partition.labels)
        labels = np.pad(partition.labels, (0, missing), constant_values=-1)
        return cls(
            labels, is_exact, (partition, scale or inputs.validation.nearest_scale(partition))
        )


def choose_labels(inputs: Inputs) -> Labelling:
    """Label the nodes, with regard to every option but the limit on size."""
    settings, count = inputs.settings, inputs.settings.n_communities
    by_edges = _at_best_scale(inputs) if count is None else _at_count(inputs, count)
    labelling = _with_sources(inputs, by_edges, count)
    if settings.resolution == 1 or not labelling.n_communities:
        return labelling
    wanted = max(round(min(labelling.n_communities * settings.resolution, len(inputs.rows))), 1)
    by_edges = _rescale(inputs, by_edges, wanted)
    count = max(by_edges.n_communities or wanted, len(inputs.known.names) if inputs.known else 0)
    return _with_sources(inputs, by_edges, count)._replace(wanted=wanted)


def _at_best_scale(inputs: Inputs) -> Labelling:
    if not (validation := inputs.validation):
        return Labelling(np.full(len(inputs.rows), -1), False)
    if inputs.start is not None:
        best, scale = HardPartition.of(validation.edges, inputs.start), None
    else:
        best, scale = validation.default()
        best = refit_borders(best, validation) if validation.is_clear else best
    return Labelling.of(inputs, inputs.absorbed(best), scale, False)


def _at_count(inputs: Inputs, count: int) -> Labelling:
    if not (validation := inputs.validation):
        return _at_best_scale(inputs)
    count, settings = min(count, len(validation.edges.degrees)), inputs.settings
    partitions = validation.partitions_from(count)
    is_counted = inputs.counted_for_least(len(validation.edges.degrees))
    partition = with_count(validation.edges, partitions, count, settings.least_size, is_counted)
    if len(partition) < count and settings.min_size == 1:
        partition = past_the_limit(partition, count)
    return Labelling.of(inputs, partition)


def _rescale(inputs: Inputs, labelling: Labelling, count: int) -> Labelling:
    if not (inputs.validation and labelling.found):
        return labelling
    validation, partition, least = inputs.validation, labelling.found[0], inputs.settings.least_size
    if count < len(partition):
        partition = with_count(validation.edges, validation.partitions_from(count), count, least)
    else:
        partition = cut_to_count(partition, count, least, validation.runs.rng("cut"))
    return Labelling.of(inputs, inputs.absorbed(partition))


def _with_sources(inputs: Inputs, labelling: Labelling, count: int | None) -> Labelling:
    if not inputs.sources:
        return labelling
    starts, settings = [labelling.labels], inputs.settings
    if inputs.known and count:
        # Two names may fall into one community, and leave too few without a name.
        starts.append(_at_count(inputs, 2 * count).labels)
    least = settings.min_size if count else settings.least_size
    rng = np.random.default_rng(settings.seed)
    is_counted = inputs.counted_for_least(len(inputs.rows))
    posterior = best_posterior(
        inputs.edges.matrix(), inputs.sources, starts, count, least, rng, is_counted
    )
    if posterior is None:
        return labelling
    return Labelling(row_argmax(posterior.probabilities), True, None, posterior)


def refit_borders(partition: HardPartition, validation: CrossValidation) -> HardPartition:
    """Part the small communities that modularity joins, and merge back what does not pay.

    The description is only a fair judge where stray edges fall anywhere alike, and it may not
    change the scale that the folds chose.
    """
    if len(partition) < 2 or locality_of(partition):
        return partition
    # Above the resolution that fits, since merging can undo a split but nothing undoes a merger.
    labels, rng = partition.labels, validation.runs.rng("refit")
    for _ in range(2):
        labels = leiden(partition.edges, Objective(2 * partition.fitted_resolution), rng, labels)
    found = merged(HardPartition(partition.edges, labels))
    # Hardly coarser, since a description also joins true groups that are too small to pay.
    is_fair = -0.05 < found.entropy - partition.entropy < SCALE_GAP and not locality_of(found)
    return found if is_fair else partition
