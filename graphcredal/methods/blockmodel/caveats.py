"""What a user must be told about a result: that it misses a demand, or that chance explains it."""

from collections.abc import Iterator

import numpy as np

from graphcredal.belief.fit import Fit
from graphcredal.errors import Caveat, InputError
from graphcredal.graph.ordering import component_sizes
from graphcredal.graph.prepared import PreparedGraph
from graphcredal.methods.blockmodel.evidence.previous import Previous
from graphcredal.methods.blockmodel.other_levels import by_given_weights
from graphcredal.methods.blockmodel.problem import Labelling, Problem
from graphcredal.methods.blockmodel.settings import BlockModelSettings
from graphcredal.methods.common import like_chance
from graphcredal.support.text import counted, in_words

# A tiny random graph hardly ever has a split whose description is as short as this, in nats.
_CHANCE_LENGTH = 4.0


def check_obeyed(fit: Fit, problem: Problem) -> None:
    """Refuse a fit that breaks the count or a limit on size."""
    settings, members = problem.settings, fit.table.members()
    if problem.is_group is not None and settings.n_communities:
        # A community of groups alone does not count.
        members = members[np.flatnonzero(~problem.is_group)]
    sizes, count = members.sum(axis=0), settings.n_communities
    is_sized = (sizes >= settings.min_size) & (sizes <= (settings.max_size or np.inf))
    if count in (None, len(sizes)) and is_sized.all():
        return
    asked = {
        f"n_communities={count}": count is not None,
        f"min_size={settings.min_size}": settings.min_size > 1,
        f"max_size={settings.max_size}": settings.max_size is not None,
        "the known members": "names" in fit.per_community,
    }
    demands = in_words([demand for demand, is_asked in asked.items() if is_asked])
    found = f", of {sizes.min():,.0f} to {sizes.max():,.0f} nodes" if len(sizes) else ""
    placed = counted(int((~fit.table.is_outlier).sum()), "node")
    raise InputError(
        f"No way was found to make connected communities of {placed} with {demands}; "
        f"the nearest try has {len(sizes):,}{found}. Ask for less."
    )


def caveats_of(fit: Fit, problem: Problem, labelling: Labelling) -> Iterator[Caveat]:
    """Yield each caveat, with the reason and what to try."""
    settings, validation, count = problem.settings, problem.validation, len(fit.medoids)
    wanted = labelling.wanted or count
    if count < wanted or (count > wanted and not settings.max_size):
        yield Caveat(
            "resolution_missed",
            f"resolution={settings.resolution:g} asks for {counted(wanted, 'community')}, "
            f"but the nearest that the graph and the other options allow is {count:,}.",
        )
    # An earlier result is no new evidence, but any other source may show what the edges do not.
    is_informed = any(not isinstance(source, Previous) for source in problem.sources)
    if not validation or (labelling.posterior and is_informed):
        return
    is_split, is_free = count > len(validation.unsplit), settings.n_communities is None
    if validation.is_clear or (validation.is_tiny and is_split and fit.objective < _CHANCE_LENGTH):
        if count == 1 and is_free and labelling.found:
            yield Caveat(
                "one_community",
                "The graph has communities, but min_size or resolution leaves only one. Lower "
                "min_size, raise resolution, or see the levels of detect_hierarchy.",
            )
    elif is_split:
        yield like_chance(validation)
    elif is_free:
        whole = "The graph" if count == 1 else "Each component"
        advice = "If the edges have weights, check that they are read."
        if level := by_given_weights(problem, fit):
            advice = (
                f"Undamped, the weights show {len(level[0]):,} communities, which may be chance "
                "too; they are level 1 of detect_hierarchy."
            )
        outcome = f"{whole} is left as one community. To split it anyway, give n_communities."
        yield like_chance(validation, f"{outcome} {advice}")


def without_communities(graph: PreparedGraph, settings: BlockModelSettings) -> Fit:
    """Give the fit of a graph in which no node can get a community."""
    fit = Fit.of_outliers(len(graph.whole))
    if not len(graph.rows):
        return fit
    message = (
        f"Every node is an outlier, since the largest component has "
        f"{component_sizes(graph.linked.adjacency).max():,} nodes and min_size is "
        f"{settings.min_size:,}."
    )
    return fit.with_caveats(Caveat("all_outliers", message))
