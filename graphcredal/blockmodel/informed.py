"""One run of the block model with sources of evidence: structure from all of them, then masses."""

from contextlib import nullcontext
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.belief.partition import CredalPartition
from graphcredal.blockmodel.completion import completed
from graphcredal.blockmodel.engine import default_level, default_result, surveying
from graphcredal.blockmodel.masses import credal_partition
from graphcredal.blockmodel.settings import Settings
from graphcredal.blockmodel.state import Said
from graphcredal.evidence.choice import best_finding
from graphcredal.evidence.combination import Finding
from graphcredal.evidence.known import Known
from graphcredal.evidence.source import Source
from graphcredal.inputs import SparseGraph, components_for
from graphcredal.structure.level import Level
from graphcredal.structure.resizing import with_count
from graphcredal.structure.search import Survey
from graphcredal.support.arrays import Ints
from graphcredal.support.edges import Edges


def fit_informed(
    graph: SparseGraph, sources: list[Source], settings: Settings
) -> tuple[CredalPartition, dict[str, Any]] | None:
    """Find the communities of a graph whose isolated nodes come last; None if no source helps.

    Further details hold each source's ``reliability``, and its ``support`` for each node.
    """
    n_linked, count = int(np.count_nonzero(np.diff(graph.adjacency.indptr))), settings.n_communities
    linked = graph if n_linked == len(graph) else graph.subgraph(np.arange(n_linked))
    known = next((source for source in sources if isinstance(source, Known)), None)
    with surveying(linked, settings) if n_linked else nullcontext() as survey:
        adjacency, by_edges = graph.adjacency, [np.full(len(graph), -1)]
        if survey:
            adjacency = survey.edges.matrix().copy()
            adjacency.resize(graph.adjacency.shape)
            starts = _by_edges(survey, settings, known)
            by_edges = [np.pad(s, (0, len(graph) - n_linked), constant_values=-1) for s in starts]
        rng = np.random.default_rng(settings.seed)
        finding = best_finding(adjacency, sources, by_edges, count, settings.least_size, rng)
        if finding is None or not finding.is_informed:
            if not survey or count or settings.min_size > 2 or linked is not graph:
                return None
            # The search need not be made again.
            return default_result(graph, survey, settings)[0], {}
        inner, rows = _swept(graph, adjacency, survey, finding, known, settings)
    result = completed(graph, inner, rows, finding, known)
    names = [*(known.names if known else []), *[None] * result.n_communities]
    said = dict(zip((source.name for source in sources), finding.testimonies, strict=True))
    support = {name: finding.support(own, result.label_array()) for name, own in said.items()}
    if known:
        support[known.name][np.diff(known.members.indptr) > 0] = np.inf
    return result, {
        "reliability": {name: testimony.reliability for name, testimony in said.items()},
        "support": support,
        **({"names": names[: result.n_communities]} if known else {}),
    }


def _by_edges(survey: Survey, settings: Settings, known: Known | None) -> list[Ints]:
    """Give the partitions of the edges alone from which to start."""
    if (count := settings.n_communities) is None:
        return [default_level(survey, settings)[0].labels]
    edges = survey.edges
    rows = np.flatnonzero(components_for(edges.matrix(), count) >= 0)
    if len(rows) < len(edges.degrees):
        survey = Survey(Edges.of(edges.matrix()[rows][:, rows]), survey.runs, count)
    starts = []
    # Two names may fall into one community, and leave too few without a name.
    for wanted in (count, 2 * count)[: 1 + bool(known)]:
        starts.append(np.full(len(edges.degrees), -1))
        starts[-1][rows] = with_count(
            survey.edges, survey.levels_from(wanted), wanted, settings.least_size
        ).labels
    return starts


def _swept(
    graph: SparseGraph,
    adjacency: sparse.csr_array,
    survey: Survey | None,
    finding: Finding,
    known: Known | None,
    settings: Settings,
) -> tuple[CredalPartition | None, Ints]:
    """Give masses to the nodes that have a community and a neighbour with one; list their rows."""
    labels = finding.labels
    rows = np.flatnonzero((labels >= 0) & (adjacency @ (labels >= 0) > 0))
    if survey is None or not len(rows):
        return None, rows
    if len(rows) < len(survey.edges.degrees):
        survey = Survey(Edges.of(adjacency[rows][:, rows]), survey.runs)
    level = Level.of(survey.edges, labels[rows])
    odds = finding.evidence[rows][:, np.unique(labels[rows])]
    odds.sort_indices()
    is_fixed = np.diff(known.members.indptr)[rows] > 0 if known else np.zeros(len(rows), bool)
    part = SparseGraph([graph.nodes[row] for row in rows.tolist()], survey.edges.matrix())
    said = Said(odds, is_fixed)
    return credal_partition(
        part, level, survey.rung_like(level), settings, exact=True, said=said
    ), rows
