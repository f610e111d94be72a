"""One run of the block model: a hard partition by cross-validation, and then its masses."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import sparse

from graphcredal.belief.fit import Fit
from graphcredal.errors import InputError
from graphcredal.graph.prepared import PreparedGraph
from graphcredal.methods.blockmodel.caveats import caveats_of, check_obeyed, without_communities
from graphcredal.methods.blockmodel.completion import completed
from graphcredal.methods.blockmodel.evidence.combination import Posterior
from graphcredal.methods.blockmodel.evidence.layers import with_layers_blended
from graphcredal.methods.blockmodel.evidence.previous import kept_numbers
from graphcredal.methods.blockmodel.evidence.sources import source_details
from graphcredal.methods.blockmodel.masses import swept
from graphcredal.methods.blockmodel.other_levels import level_details, scales_to_name
from graphcredal.methods.blockmodel.problem import Labelling, Problem
from graphcredal.methods.blockmodel.settings import BlockModelSettings
from graphcredal.methods.blockmodel.state import SourceOdds
from graphcredal.methods.blockmodel.unexplained import unexplained_share
from graphcredal.methods.common import by_size, finished
from graphcredal.search.cross_validation import CrossValidation
from graphcredal.search.partition import HardPartition
from graphcredal.search.runs import Runs
from graphcredal.shares.nodes import levelled_nodes
from graphcredal.support.arrays import Floats, places_among
from graphcredal.support.workers import working


def fit_block_model(graph: PreparedGraph, settings: BlockModelSettings) -> Fit:
    """Find the communities, with each source's reliability and its say on each node."""
    evidence, count = graph.evidence, settings.n_communities
    if count is not None and len(evidence.names) > count:
        raise InputError(
            f"known has {len(evidence.names)} names of communities, but n_communities is {count}."
        )
    with working(graph.whole.adjacency.nnz, settings.progress) as workers:
        runs = Runs(settings.seed, workers)
        blended, layer_trust = with_layers_blended(graph, runs)
        problem = Problem.of(blended, settings, runs)
        if not len(problem.rows):
            return without_communities(graph, settings)
        untrusted = None if all(layer_trust.values()) else _edges_of_the_bare(graph, problem)
        fit, posterior = default_fit(problem, untrusted)
    rows, names = problem.rows, [source.name for source in problem.sources]
    # The folds of a large graph take the room that the shares need next.
    del problem
    order, places = by_size(fit, graph, rows), places_among(rows, len(graph.whole))
    if evidence.previous:
        order = kept_numbers(evidence.previous.members[rows], fit.table.members())
    is_levelled = levelled_nodes(len(places), settings.max_size, evidence.is_known)
    fit = finished(fit, blended, rows, order=order, is_levelled=is_levelled)
    if not evidence or fit.labels is None:
        return fit
    weighed: dict[Hashable, tuple[float, Floats | None]] = dict.fromkeys(names, (0.0, None))
    if posterior:
        # What a source says of a node is said of its label, which follows from the shares.
        labels = np.append(order, -1)[fit.labels[rows]]
        for name, own in zip(names, posterior.likelihoods, strict=True):
            weighed[name] = own.reliability, np.append(posterior.support(own, labels), 1)[places]
    details = source_details(evidence, weighed, layer_trust, fit.labels)
    return replace(fit, details=fit.details | details)


def default_fit(
    problem: Problem, untrusted: sparse.csr_array | None = None
) -> tuple[Fit, Posterior | None]:
    """Give the fit at the scale that the folds or the options chose, and the sources' last word."""
    validation, scales = problem.validation, None
    if validation and problem.settings.n_communities is None:
        # The consensus keeps only one thread busy.
        scales = validation.runs.workers.later(partial(scales_to_name, problem, validation))
    labelling = problem.labelling()
    fit, posterior = with_masses(problem, labelling, untrusted)
    if scales and labelling.found:
        # The edges alone chose the scale, so they can say what else there is.
        unexplained = unexplained_share(problem.adjacency, np.maximum(labelling.labels, 0))
        details = {"unexplained": unexplained, **level_details(problem, fit, scales())}
        fit = replace(fit, details=fit.details | details)
    return fit.with_caveats(*caveats_of(fit, problem, labelling)), posterior


def with_masses(
    problem: Problem, labelling: Labelling, untrusted: sparse.csr_array | None = None
) -> tuple[Fit, Posterior | None]:
    """Take the last steps, which are the same for every labelling.

    `untrusted` edges place the nodes that nothing else does.
    """
    labelling, validation = problem.capped(labelling), problem.validation
    is_placed, posterior = labelling.labels >= 0, labelling.posterior
    rows = np.flatnonzero(is_placed & (problem.edges.matrix() @ is_placed > 0))
    is_all, fit = len(rows) == len(problem.rows), None
    if validation and len(rows):
        if not np.array_equal(rows, np.arange(len(validation.edges.degrees))):
            validation = CrossValidation(problem.edges.among(rows), validation.runs)
        if labelling.found:
            partition, scale = labelling.found
        else:
            partition = HardPartition.of(validation.edges, labelling.labels[rows])
            scale = validation.nearest_scale(partition)
        sources = None
        if posterior:
            odds = posterior.evidence[rows][:, np.unique(labelling.labels[rows])]
            sources = SourceOdds(odds.sorted_indices(), problem.is_known[rows])
        adjacency = (
            problem.adjacency if is_all else problem.adjacency[rows][:, rows].sorted_indices()
        )
        is_group = None if problem.is_group is None else problem.is_group[rows]
        fit = swept(
            adjacency, partition, scale, problem.settings, labelling.is_exact, sources, is_group
        )
    if fit is None or posterior or not is_all:
        fit = completed(problem, labelling, fit, rows, untrusted)
    check_obeyed(fit, problem)
    return fit, posterior


def _edges_of_the_bare(graph: PreparedGraph, problem: Problem) -> sparse.csr_array:
    """Give the edges of the nodes that have none in a trusted layer."""
    is_bare = np.diff(problem.adjacency.indptr) == 0
    edges = (graph.whole.subgraph(problem.rows).adjacency * is_bare[:, None]).tocsr()
    edges.eliminate_zeros()
    return edges
