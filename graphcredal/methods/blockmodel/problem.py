"""The hard partition that gets the masses: from the edges, then the sources, then the limits."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from graphcredal.errors import InputError
from graphcredal.graph.edges import Edges
from graphcredal.graph.ordering import component_sizes, components_for
from graphcredal.graph.prepared import PreparedGraph
from graphcredal.methods.blockmodel.evidence.choice import best_posterior
from graphcredal.methods.blockmodel.evidence.combination import Posterior, combined
from graphcredal.methods.blockmodel.evidence.known import Known
from graphcredal.methods.blockmodel.evidence.source import Source
from graphcredal.methods.blockmodel.evidence.sources import sources_of
from graphcredal.methods.blockmodel.refit import refitted
from graphcredal.methods.blockmodel.settings import BlockModelSettings
from graphcredal.search.cross_validation import CrossValidation, best_reading, cross_validated
from graphcredal.search.cutting import cut_to_count, cut_to_size
from graphcredal.search.description import Blocks
from graphcredal.search.groups import gapless
from graphcredal.search.merging import merge
from graphcredal.search.partition import HardPartition
from graphcredal.search.resizing import absorbed, past_the_limit, with_count
from graphcredal.search.runs import Runs
from graphcredal.search.scale import Scale
from graphcredal.support.arrays import Bools, Floats, Ints, row_argmax, rows_by_label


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

    @property
    def n_communities(self) -> int:
        """The number of communities."""
        return (
            self.posterior.probabilities.shape[1]
            if self.posterior
            else int(self.labels.max(initial=-1)) + 1
        )


@dataclass(frozen=True, eq=False)
class Problem:
    """One run's input. The `validation` covers the first nodes; only a source can place others."""

    #: The graph's rows that take part, and their edges.
    rows: Ints
    adjacency: sparse.csr_array
    validation: CrossValidation | None
    settings: BlockModelSettings
    sources: list[Source]
    sides: Floats | None
    #: In a graph of groups: whether each node is one.
    is_group: Bools | None

    @classmethod
    def of(cls, graph: PreparedGraph, settings: BlockModelSettings, runs: Runs) -> "Problem":
        """Choose the nodes that take part, and cross-validate the edges among them."""
        rows = served = _served(graph, settings)
        if graph.evidence:
            isolated = np.flatnonzero(np.diff(graph.whole.adjacency.indptr) == 0)
            unserved = graph.rows[~np.isin(graph.rows, served)]
            rows = np.concatenate([served, unserved, isolated[graph.evidence.speaks_of(isolated)]])
        adjacency, size, validation = graph.among(rows).adjacency, len(served), None
        sides = None if graph.sides is None else graph.sides[rows]
        is_group = None if graph.is_group is None else graph.is_group[rows]
        if is_group is not None:
            sides = np.where(is_group, -1.0, 1.0)
        if size:
            own = adjacency if size == len(rows) else adjacency[:size, :size]
            edges = best_reading(own, runs, sides=None if sides is None else sides[:size])
            if settings.n_communities:
                validation = CrossValidation(edges, runs, settings.n_communities)
            else:
                validation = cross_validated(edges, runs, of_groups=is_group is not None)
        sources = sources_of(graph.evidence, rows, adjacency) if len(rows) else []
        return cls(rows, adjacency, validation, settings, sources, sides, is_group)

    @cached_property
    def known(self) -> Known | None:
        """The source of known members, if any."""
        return next((source for source in self.sources if isinstance(source, Known)), None)

    @cached_property
    def is_known(self) -> Bools:
        """Whether each node is a known member."""
        if self.known is None:
            return np.zeros(len(self.rows), bool)
        return np.diff(self.known.members.indptr) > 0

    @cached_property
    def edges(self) -> Edges:
        """All nodes' edges, with the weights as the validation reads them."""
        if self.validation is None:
            return Edges.of(self.adjacency, self.sides)
        validated, size = self.validation.edges, len(self.validation.edges.degrees)
        if size == len(self.rows):
            return validated
        both = sparse.block_diag([validated.matrix(), self.adjacency[size:, size:]], "csr")
        return Edges.of(sparse.csr_array(both), self.sides)

    def labelling(self) -> Labelling:
        """Take every step but the limit on size."""
        settings, count = self.settings, self.settings.n_communities
        by_edges = self._default() if count is None else self._counted(count)
        labelling = self._informed(by_edges, count)
        if settings.resolution == 1 or not labelling.n_communities:
            return labelling
        wanted = max(round(min(labelling.n_communities * settings.resolution, len(self.rows))), 1)
        by_edges = self._scaled(by_edges, wanted)
        count = max(by_edges.n_communities or wanted, len(self.known.names) if self.known else 0)
        return self._informed(by_edges, count)._replace(wanted=wanted)

    def capped(self, labelling: Labelling) -> Labelling:
        """Cut the communities that exceed `max_size`; a node that fits in no part is left out."""
        most, labels = self.settings.max_size, labelling.labels.copy()
        if most is None or np.bincount(labels + 1)[1:].max(initial=0) <= most:
            return labelling
        least, count = self.settings.least_size, self.settings.n_communities
        is_known = self.is_known
        rng, unused = np.random.default_rng(self.settings.seed), labelling.n_communities
        for community, rows in enumerate(rows_by_label(labels + 1)[1:]):
            if len(rows) > most:
                # Known members stay together, wherever the cuts put them.
                room = max(most - max(is_known[rows].sum() - 1, 0), 1)
                parts = cut_to_size(self.edges.among(rows), least, room, rng)
                heir = np.bincount(parts, 1 + most * is_known[rows]).argmax()
                parts[is_known[rows]] = heir
                is_kept = (np.bincount(parts)[parts] >= least) | is_known[rows]
                numbers = np.where(parts == heir, community, unused + parts)
                labels[rows], unused = np.where(is_kept, numbers, -1), unused + parts.max() + 1
        n_names = len(self.known.names) if self.known else 0
        labels = np.where(
            labels < n_names, labels, n_names + gapless(np.maximum(labels - n_names, -1))
        )
        if count and not n_names and labels.max() >= count:
            rows = np.flatnonzero(labels >= 0)
            blocks = Blocks.of_nodes(self.edges.among(rows).matrix()).grouped(labels[rows])
            labels[rows] = merge(blocks, count, most=most)[0][labels[rows]]
        if not labelling.posterior or labels.max() < 0:
            return Labelling(labels, True)
        fixed = self.known.members if self.known else None
        return Labelling(
            labels, True, None, combined(self.edges.matrix(), self.sources, labels, fixed, 0)
        )

    def labelled(
        self, partition: HardPartition, scale: Scale | None = None, is_exact: bool = True
    ) -> Labelling:
        """Take one of the validation's partitions."""
        labels = np.pad(
            partition.labels, (0, len(self.rows) - len(partition.labels)), constant_values=-1
        )
        found = (
            (partition, scale or self.validation.nearest_scale(partition))
            if self.validation
            else None
        )
        return Labelling(labels, is_exact, found)

    def _default(self) -> Labelling:
        if not (validation := self.validation):
            return Labelling(np.full(len(self.rows), -1), False)
        best, scale = validation.default()
        best = refitted(best, validation) if validation.is_clear else best
        return self.labelled(absorbed(best, self.settings.least_size), scale, False)

    def _counted(self, count: int) -> Labelling:
        if not (validation := self.validation):
            return self._default()
        count = min(count, len(validation.edges.degrees))
        partition = with_count(
            validation.edges, validation.partitions_from(count), count, self.settings.least_size
        )
        is_short = len(partition) < count and self.settings.min_size == 1
        return self.labelled(past_the_limit(partition, count) if is_short else partition)

    def _scaled(self, labelling: Labelling, count: int) -> Labelling:
        if not (self.validation and labelling.found):
            return labelling
        validation, partition, least = self.validation, labelling.found[0], self.settings.least_size
        if count < len(partition):
            return self.labelled(
                with_count(validation.edges, validation.partitions_from(count), count, least)
            )
        return self.labelled(cut_to_count(partition, count, least, validation.runs.rng("cut")))

    def _informed(self, labelling: Labelling, count: int | None) -> Labelling:
        if not self.sources:
            return labelling
        starts = [labelling.labels]
        if self.known and count:
            # Two names may fall into one community, and leave too few without a name.
            starts.append(self._counted(2 * count).labels)
        least = self.settings.min_size if count else self.settings.least_size
        rng = np.random.default_rng(self.settings.seed)
        posterior = best_posterior(self.edges.matrix(), self.sources, starts, count, least, rng)
        return (
            labelling
            if posterior is None
            else Labelling(row_argmax(posterior.probabilities), True, None, posterior)
        )


def _served(graph: PreparedGraph, settings: BlockModelSettings) -> Ints:
    """List the graph's rows in the components to which the edges can give a community."""
    linked, rows, count = graph.linked, graph.rows, settings.n_communities
    if settings.min_size > 2 and len(rows):
        kept = np.flatnonzero(component_sizes(linked.adjacency) >= settings.min_size)
        linked, rows = linked.subgraph(kept), rows[kept]
    if count is None:
        return rows
    if count * settings.min_size > len(graph.whole if graph.evidence else linked):
        raise InputError(
            f"n_communities={count} with min_size={settings.min_size} needs more than the "
            f"{len(linked):,} nodes in components of that size. Lower one of the two."
        )
    if len(rows):
        rows = rows[components_for(linked.adjacency, count) >= 0]
    if settings.max_size and count * settings.max_size < len(rows):
        raise InputError(
            f"n_communities={count} with max_size={settings.max_size} has no room for "
            f"{len(rows):,} nodes. Raise one of the two."
        )
    return rows
