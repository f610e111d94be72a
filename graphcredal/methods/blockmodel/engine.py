"""The block model in five steps: labels, posterior, bridges, doubt and shares."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import sparse

from graphcredal.belief.fit import Fit
from graphcredal.errors import InputError
from graphcredal.graph.prepared import PreparedGraph
from graphcredal.methods.blockmodel.bridges import add_bridges
from graphcredal.methods.blockmodel.completion import complete_masses
from graphcredal.methods.blockmodel.components import Components
from graphcredal.methods.blockmodel.crowding import cut_to_max_size, within_size
from graphcredal.methods.blockmodel.doubt import add_doubt, forget_untied
from graphcredal.methods.blockmodel.evidence.combination import Posterior
from graphcredal.methods.blockmodel.evidence.layers import with_layers_blended
from graphcredal.methods.blockmodel.evidence.previous import kept_numbers
from graphcredal.methods.blockmodel.evidence.sources import source_details
from graphcredal.methods.blockmodel.groups import estimate_by_groups
from graphcredal.methods.blockmodel.inputs import Inputs
from graphcredal.methods.blockmodel.labels import Labelling, choose_labels
from graphcredal.methods.blockmodel.other_levels import (
    level_details,
    rival_details,
    scales_to_name,
)
from graphcredal.methods.blockmodel.posterior import find_posterior
from graphcredal.methods.blockmodel.report import (
    caveats_of,
    check_obeyed,
    trust_in,
    without_communities,
)
from graphcredal.methods.blockmodel.settings import BlockModelSettings
from graphcredal.methods.blockmodel.state import SourceOdds
from graphcredal.methods.blockmodel.tabulation import best_members, tabulate
from graphcredal.methods.blockmodel.unexplained import unexplained_share
from graphcredal.methods.common import by_size, finish_fit
from graphcredal.search.cross_validation import CrossValidation
from graphcredal.search.groups import inner_counts
from graphcredal.search.partition import HardPartition
from graphcredal.search.runs import Runs
from graphcredal.search.scale import Scale
from graphcredal.search.weights import reading_of
from graphcredal.support.arrays import Bools, Floats, Ints, narrow, normalised, places_among
from graphcredal.support.workers import working


def fit_block_model(graph: PreparedGraph, settings: BlockModelSettings) -> Fit:
    """Find the communities. Unless a count is given, each component has its own scale."""
    evidence, count = graph.evidence, settings.n_communities
    if count is not None and len(evidence.names) > count:
        raise InputError(
            f"known has {len(evidence.names)} names of communities, but n_communities is {count}."
        )
    with working(graph.whole.adjacency.nnz, settings.progress) as workers:
        runs = Runs(settings.seed, workers)
        blended, layer_trust = with_layers_blended(graph, runs)
        components = None if count else Components.of(blended, settings, runs)
        if components is None:
            return fit_graph(blended, settings, runs, None, graph, layer_trust)
        if not evidence and settings.resolution == 1:
            return components.fit(partial(fit_graph, settings=settings, runs=runs))
        plain = replace(settings, resolution=1.0, max_size=None)
        start = components.fit(partial(fit_graph, settings=plain, runs=runs)).labels
        return fit_graph(blended, settings, runs, start, graph, layer_trust)


def fit_graph(
    graph: PreparedGraph,
    settings: BlockModelSettings,
    runs: Runs,
    start: Ints | None = None,
    unblended: PreparedGraph | None = None,
    layer_trust: dict[Hashable, float] | None = None,
) -> Fit:
    """Take all five steps, and say how far each source was trusted and what it says of a node."""
    inputs, evidence = Inputs.of(graph, settings, runs, start), graph.evidence
    if not len(inputs.rows):
        return without_communities(unblended or graph, settings)
    untrusted = None
    if unblended and layer_trust and not all(layer_trust.values()):
        untrusted = _edges_of_the_bare(unblended, inputs)
    fit, posterior = default_fit(inputs, untrusted)
    rows, names = inputs.rows, [source.name for source in inputs.sources]
    # The folds of a large graph take the room that the shares need next.
    del inputs
    order, places = by_size(fit, graph, rows), places_among(rows, len(graph.whole))
    if evidence.previous:
        order = kept_numbers(evidence.previous.members[rows], fit.table.members())
    fit = finish_fit(fit, graph, rows, order=order, labels_by_share=True)
    if not evidence or fit.labels is None:
        return fit
    weighed: dict[Hashable, tuple[float, Floats | None]] = dict.fromkeys(names, (0.0, None))
    if posterior:
        # What a source says of a node is said of its label, which follows from the shares.
        labels = np.append(order, -1)[fit.labels[rows]]
        for name, own in zip(names, posterior.likelihoods, strict=True):
            weighed[name] = own.reliability, np.append(posterior.support(own, labels), 1)[places]
    details = source_details(evidence, weighed, layer_trust or {}, fit.labels)
    return replace(fit, details=fit.details | details)


def default_fit(
    inputs: Inputs, untrusted: sparse.csr_array | None = None
) -> tuple[Fit, Posterior | None]:
    """Give the fit at the scale that the folds or the options chose, and the sources' last word."""
    validation, settings, scales = inputs.validation, inputs.settings, None
    # Small components that share a run have no levels.
    is_pool = inputs.start is not None and settings.resolution == 1 and not inputs.sources
    if validation and settings.n_communities is None and not is_pool:
        # The consensus keeps only one thread busy.
        scales = validation.runs.workers.later(partial(scales_to_name, inputs, validation))
    labelling = choose_labels(inputs)
    fit, posterior = fit_labels(inputs, labelling, untrusted)
    if scales and labelling.found:
        # The edges alone chose the scale, so they can say what else there is.
        unexplained = unexplained_share(inputs.adjacency, np.maximum(labelling.labels, 0))
        details = {"unexplained": unexplained, **level_details(inputs, fit, scales())}
        if settings.resolution == 1 and inputs.start is None:
            details |= rival_details(inputs, fit)
        fit = replace(fit, details=fit.details | details)
    return fit.with_caveats(*caveats_of(fit, inputs, labelling)), posterior


def fit_labels(
    inputs: Inputs, labelling: Labelling, untrusted: sparse.csr_array | None = None
) -> tuple[Fit, Posterior | None]:
    """Give masses to any labelling. `untrusted` edges place the nodes that nothing else does."""
    labelling, validation = cut_to_max_size(inputs, labelling), inputs.validation
    is_placed, posterior = labelling.labels >= 0, labelling.posterior
    if labelling.is_gathered is not None:
        is_placed &= ~labelling.is_gathered
    rows = np.flatnonzero(is_placed & (inputs.edges.matrix() @ is_placed > 0))
    is_all, fit = len(rows) == len(inputs.rows), None
    if validation and len(rows):
        if not np.array_equal(rows, np.arange(len(validation.edges.degrees))):
            validation = CrossValidation(inputs.edges.among(rows), validation.runs)
        if labelling.found:
            partition, scale = labelling.found
        else:
            partition = HardPartition.of(validation.edges, labelling.labels[rows])
            scale = validation.nearest_scale(partition)
        sources = None
        if posterior:
            odds = posterior.evidence[rows][:, np.unique(labelling.labels[rows])]
            sources = SourceOdds(odds.sorted_indices(), inputs.is_known[rows])
        adjacency = inputs.adjacency if is_all else inputs.adjacency[rows][:, rows].sorted_indices()
        is_group = None if inputs.is_group is None else inputs.is_group[rows]
        fit = find_masses(
            adjacency, partition, scale, inputs.settings, labelling.is_exact, sources, is_group
        )
    if fit is None or posterior or not is_all:
        fit = complete_masses(inputs, labelling, fit, rows, untrusted)
    check_obeyed(fit, inputs)
    return fit, posterior


def find_masses(
    adjacency: sparse.csr_array,
    partition: HardPartition,
    scale: Scale,
    settings: BlockModelSettings,
    is_exact: bool,
    sources: SourceOdds | None,
    is_group: Bools | None,
) -> Fit:
    """Take steps 2 to 4. If `is_exact`, every community of the `partition` is kept."""
    edges, workers = partition.edges, scale.folds.runs.workers
    if is_group is None:
        estimate = find_posterior(partition, settings, is_exact, sources, workers)
        estimate = add_bridges(
            estimate, adjacency, settings.overlap * bool(settings.max_iter), sources
        )
    else:
        # The groups' votes know nothing of other sources, whose labels therefore stand.
        rounds = 0 if sources else settings.max_iter
        estimate = estimate_by_groups(
            adjacency, partition, is_group, settings.overlap, is_exact, rounds
        )
    beliefs, members, _, favoured, details, n_iter, converged = estimate
    if settings.max_size or settings.min_size > 1:
        is_counted = np.ones(len(edges.degrees), bool) if is_group is None else ~is_group
        members = within_size(partition, members, settings, favoured, is_counted)
    ties = edges.matrix() @ narrow(normalised(members))
    if not sources:
        forget_untied(beliefs, ties)
    table = tabulate(beliefs, members)
    # On a large graph these take gigabytes.
    del beliefs, estimate
    ties = ties if table.count == len(partition) else ties[:, np.flatnonzero(members.sum(axis=0))]
    ties.sort_indices()
    labels, odds = table.most_probable.astype(np.int32), sources.odds if sources else None
    trust = workers.later(partial(trust_in, scale, labels, table.count))
    table = add_doubt(table, edges, labels, ties, details.get("locality", 0), odds)

    cores = table.cores()
    inside = inner_counts(edges, cores)[0]
    # A member stands for a community wherever one can.
    scores = inside if is_group is None else (inside + 1) * ~is_group
    medoids, details = (
        best_members(cores, scores, table.count),
        details | reading_of(adjacency, edges.matrix()),
    )
    return Fit(
        table, medoids, partition.length, n_iter, converged, details=details, per_community=trust()
    )


def _edges_of_the_bare(graph: PreparedGraph, inputs: Inputs) -> sparse.csr_array:
    """Give the edges of the nodes that have none in a trusted layer."""
    is_bare = np.diff(inputs.adjacency.indptr) == 0
    edges = (graph.whole.subgraph(inputs.rows).adjacency * is_bare[:, None]).tocsr()
    edges.eliminate_zeros()
    return edges
