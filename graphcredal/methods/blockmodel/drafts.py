"""The hard partition that gets the masses: from the edges, then the sources, then the limits."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from graphcredal.graph.edges import Edges
from graphcredal.graph.sparse_graph import SparseGraph
from graphcredal.methods.blockmodel.evidence.choice import best_finding
from graphcredal.methods.blockmodel.evidence.combination import Finding, combined
from graphcredal.methods.blockmodel.evidence.known import Known
from graphcredal.methods.blockmodel.evidence.source import Source
from graphcredal.methods.blockmodel.refit import refitted
from graphcredal.methods.blockmodel.settings import Settings
from graphcredal.search.cross_validation import CrossValidation
from graphcredal.search.cutting import cut_to_count, cut_to_size, rows_by_label
from graphcredal.search.description import Blocks
from graphcredal.search.groups import gapless
from graphcredal.search.merging import merge
from graphcredal.search.partition import HardPartition
from graphcredal.search.resizing import absorbed, past_the_limit, with_count
from graphcredal.search.scale import Scale
from graphcredal.support.arrays import Floats, Ints, row_argmax


class Draft(NamedTuple):
    """A label for each node, or -1."""

    labels: Ints
    #: Whether every community must last through the sweeps.
    is_exact: bool
    #: While the labels are a partition that the folds found: that, and its scale.
    found: tuple[HardPartition, Scale] | None = None
    #: What the sources say of these labels, if any is trusted.
    finding: Finding | None = None
    #: The count that the caller's resolution asks for.
    wanted: int | None = None

    @property
    def n_communities(self) -> int:
        """The number of communities."""
        return (
            self.finding.shares.shape[1] if self.finding else int(self.labels.max(initial=-1)) + 1
        )


@dataclass(frozen=True, eq=False)
class Problem:
    """One run's input. The `validation` covers the first nodes; only a source can place others."""

    graph: SparseGraph
    validation: CrossValidation | None
    settings: Settings
    sources: list[Source]
    sides: Floats | None = None

    @cached_property
    def known(self) -> Known | None:
        """The source of known members, if any."""
        return next((source for source in self.sources if isinstance(source, Known)), None)

    @cached_property
    def edges(self) -> Edges:
        """All nodes' edges, with the weights as the validation reads them."""
        if self.validation is None:
            return Edges.of(self.graph.adjacency, self.sides)
        surveyed, size = self.validation.edges, len(self.validation.edges.degrees)
        if size == len(self.graph):
            return surveyed
        both = sparse.block_diag([surveyed.matrix(), self.graph.adjacency[size:, size:]], "csr")
        return Edges.of(sparse.csr_array(both), self.sides)

    def draft(self) -> Draft:
        """Take every step but the limit on size."""
        settings, count = self.settings, self.settings.n_communities
        by_edges = self._default() if count is None else self._counted(count)
        draft = self._informed(by_edges, count)
        if settings.resolution == 1 or not draft.n_communities:
            return draft
        wanted = max(round(min(draft.n_communities * settings.resolution, len(self.graph))), 1)
        by_edges = self._scaled(by_edges, wanted)
        count = max(by_edges.n_communities or wanted, len(self.known.names) if self.known else 0)
        return self._informed(by_edges, count)._replace(wanted=wanted)

    def capped(self, draft: Draft) -> Draft:
        """Cut the communities that exceed `max_size`; a node that fits in no part is left out."""
        most, labels = self.settings.max_size, draft.labels.copy()
        if most is None or np.bincount(labels + 1)[1:].max(initial=0) <= most:
            return draft
        least, count = self.settings.least_size, self.settings.n_communities
        is_known = np.diff(self.known.members.indptr) > 0 if self.known else labels < -1
        rng, unused = np.random.default_rng(self.settings.seed), draft.n_communities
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
        if not draft.finding or labels.max() < 0:
            return Draft(labels, True)
        fixed = self.known and self.known.members
        return Draft(
            labels, True, None, combined(self.edges.matrix(), self.sources, labels, fixed, 0)
        )

    def drafted(
        self, partition: HardPartition, scale: Scale | None = None, is_exact: bool = True
    ) -> Draft:
        """Take one of the validation's partitions."""
        labels = np.pad(
            partition.labels, (0, len(self.graph) - len(partition.labels)), constant_values=-1
        )
        found = (
            (partition, scale or self.validation.nearest_scale(partition))
            if self.validation
            else None
        )
        return Draft(labels, is_exact, found)

    def _default(self) -> Draft:
        if not (validation := self.validation):
            return Draft(np.full(len(self.graph), -1), False)
        best, scale = validation.default()
        best = refitted(best, validation) if validation.is_clear else best
        return self.drafted(absorbed(best, self.settings.least_size), scale, False)

    def _counted(self, count: int) -> Draft:
        if not (validation := self.validation):
            return self._default()
        count = min(count, len(validation.edges.degrees))
        partition = with_count(
            validation.edges, validation.partitions_from(count), count, self.settings.least_size
        )
        is_short = len(partition) < count and self.settings.min_size == 1
        return self.drafted(past_the_limit(partition, count) if is_short else partition)

    def _scaled(self, draft: Draft, count: int) -> Draft:
        if not (self.validation and draft.found):
            return draft
        validation, partition, least = self.validation, draft.found[0], self.settings.least_size
        if count < len(partition):
            return self.drafted(
                with_count(validation.edges, validation.partitions_from(count), count, least)
            )
        return self.drafted(cut_to_count(partition, count, least, validation.runs.rng("cut")))

    def _informed(self, draft: Draft, count: int | None) -> Draft:
        if not self.sources:
            return draft
        starts = [draft.labels]
        if self.known and count:
            # Two names may fall into one community, and leave too few without a name.
            starts.append(self._counted(2 * count).labels)
        least = self.settings.min_size if count else self.settings.least_size
        rng = np.random.default_rng(self.settings.seed)
        finding = best_finding(self.edges.matrix(), self.sources, starts, count, least, rng)
        return draft if finding is None else Draft(row_argmax(finding.shares), True, None, finding)
