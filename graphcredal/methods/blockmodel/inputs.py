"""What one run of the block model works on."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from graphcredal.errors import InputError
from graphcredal.graph.edges import Edges
from graphcredal.graph.ordering import components_for
from graphcredal.graph.prepared import PreparedGraph
from graphcredal.methods.blockmodel.evidence.known import Known
from graphcredal.methods.blockmodel.evidence.source import Source
from graphcredal.methods.blockmodel.evidence.sources import sources_of
from graphcredal.methods.blockmodel.settings import BlockModelSettings
from graphcredal.search.cross_validation import CrossValidation, best_reading
from graphcredal.search.partition import HardPartition
from graphcredal.search.resizing import absorbed
from graphcredal.search.runs import Runs
from graphcredal.support.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Inputs:
    """The nodes that take part. The `validation` covers the first; a source places the others."""

    #: The graph's rows, and their edges.
    rows: Ints
    adjacency: sparse.csr_array
    validation: CrossValidation | None
    settings: BlockModelSettings
    sources: list[Source]
    sides: Floats | None
    #: In a graph of groups: whether each node is one.
    is_group: Bools | None
    #: Labels that were found for each component apart, in place of the folds' choice.
    start: Ints | None = None

    @classmethod
    def of(
        cls,
        graph: PreparedGraph,
        settings: BlockModelSettings,
        runs: Runs,
        start: Ints | None = None,
    ) -> "Inputs":
        """Choose the nodes that take part, and cross-validate the edges among them."""
        runs = runs._replace(workers=runs.workers.for_graph(graph.whole.adjacency.nnz))
        rows = eligible = _eligible_rows(graph, settings)
        if graph.evidence:
            isolated = np.flatnonzero(np.diff(graph.whole.adjacency.indptr) == 0)
            others = graph.rows[~np.isin(graph.rows, eligible)]
            rows = np.concatenate([eligible, others, isolated[graph.evidence.speaks_of(isolated)]])
        adjacency, size, validation = graph.among(rows).adjacency, len(eligible), None
        sides = graph.sides_at(rows)
        is_group = None if graph.is_group is None else graph.is_group[rows]
        if size:
            own = adjacency if size == len(rows) else adjacency[:size, :size]
            edges = best_reading(own, runs, sides=None if sides is None else sides[:size])
            count = settings.n_communities if start is None else int(start.max()) + 1
            if count:
                validation = CrossValidation(edges, runs, count)
            else:
                validation = CrossValidation.raced(edges, runs, of_groups=is_group is not None)
        sources = sources_of(graph.evidence, rows, adjacency) if len(rows) else []
        start = None if start is None else start[eligible]
        return cls(rows, adjacency, validation, settings, sources, sides, is_group, start)

    @cached_property
    def is_counted(self) -> Bools:
        """Whether each node counts towards a limit on size: groups do not."""
        return np.ones(len(self.rows), bool) if self.is_group is None else ~self.is_group

    def counted_for_least(self, size: int) -> Bools | None:
        """Mark which of the first nodes count towards `min_size`; without one, None for all."""
        return self.is_counted[:size] if self.settings.min_size > 1 else None

    def absorbed(self, partition: HardPartition) -> HardPartition:
        """Let the communities that are too small join others."""
        is_counted = self.counted_for_least(len(partition.labels))
        return absorbed(partition, self.settings.least_size, is_counted)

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


def _eligible_rows(graph: PreparedGraph, settings: BlockModelSettings) -> Ints:
    """List the graph's rows in the components to which the edges can give a community."""
    linked, rows, count = graph.linked, graph.rows, settings.n_communities
    if settings.min_size > 1 and len(rows):
        kept = np.flatnonzero(graph.counted_in_components() >= settings.min_size)
        linked, rows = linked.subgraph(kept), rows[kept]
    if count is None:
        return rows
    size = graph.is_counted[slice(None) if graph.evidence else rows].sum()
    if count * settings.min_size > size:
        raise InputError(
            f"n_communities={count} with min_size={settings.min_size} needs more than the "
            f"{size:,} {graph.counted_noun}s in components of that size. Lower one of the two."
        )
    if len(rows):
        rows = rows[components_for(linked.adjacency, count) >= 0]
    size = graph.is_counted[rows].sum()
    if settings.max_size and count * settings.max_size < size:
        raise InputError(
            f"n_communities={count} with max_size={settings.max_size} has no room for "
            f"{size:,} {graph.counted_noun}s. Raise one of the two."
        )
    return rows
