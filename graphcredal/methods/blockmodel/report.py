"""What is said of a result: how far each community holds, and what deserves a second look."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from graphcredal.belief.fit import Fit, PerCommunity
from graphcredal.errors import Caveat, InputError
from graphcredal.graph.prepared import PreparedGraph
from graphcredal.methods.blockmodel.evidence.previous import Previous
from graphcredal.methods.blockmodel.inputs import Inputs
from graphcredal.methods.blockmodel.labels import Labelling
from graphcredal.methods.blockmodel.other_levels import by_given_weights
from graphcredal.methods.blockmodel.settings import BlockModelSettings
from graphcredal.methods.common import like_chance
from graphcredal.search.description import CHANCE_LENGTH
from graphcredal.search.scale import Scale
from graphcredal.support.arrays import Ints, row_argmax, row_maxima
from graphcredal.support.text import counted, in_words

# Fewer folds than this share may join two communities by accident.
_LEAST_JOINED = 1 / 8


def trust_in(scale: Scale, labels: Ints, count: int) -> PerCommunity:
    """Say how well the folds of a scale bear each community out."""
    matches, jaccards = scale.matches(labels, count)
    return PerCommunity(
        stability=jaccards.mean(axis=0).round(4).tolist(),
        p_value=[float(f"{p:.3g}") for p in scale.p_values(labels, count)],
        joins=joins(matches, np.bincount(labels, minlength=count)),
    )


def joins(matches: Ints, sizes: Ints) -> list[int | None]:
    """Give each community the one that the folds most often merge it with, or None.

    `matches` is folds × communities, and no two folds share a label. Of several communities that a
    fold merges, each counts as merged with the largest of the others.
    """
    (n_folds, count), groups = matches.shape, matches.ravel()
    communities = np.tile(np.arange(count), n_folds)
    order = np.lexsort((-sizes[communities], groups))
    groups, communities = groups[order], communities[order]
    places, firsts = np.arange(len(groups)), np.searchsorted(groups, groups)
    partners = np.minimum(np.where(places == firsts, places + 1, firsts), len(groups) - 1)
    is_merged = (partners != places) & (groups[partners] == groups)
    pairs = communities[is_merged], communities[partners[is_merged]]
    merges = sparse.csr_array((np.ones(len(pairs[0])), pairs), (count, count))
    is_often = row_maxima(merges) >= _LEAST_JOINED * n_folds
    return [
        int(k) if often else None for k, often in zip(row_argmax(merges), is_often, strict=True)
    ]


def close_call(count: int, rival: int, is_connected: bool = True) -> Caveat:
    """Say that a scale with the count `rival` nearly won, and how to get it."""
    way = f', or give n_communities={rival} with method="blockmodel"' * is_connected
    return Caveat(
        "close_call",
        f"A {'finer' if rival > count else 'coarser'} scale, with about "
        f"{counted(rival, 'community')} instead of {count:,}, scored nearly as well, and another "
        f"seed may choose it. To get it, take its level from detect_hierarchy{way}.",
    )


def check_obeyed(fit: Fit, inputs: Inputs) -> None:
    """Refuse a fit that breaks the count or a limit on size."""
    settings, members = inputs.settings, fit.table.members()
    sizes, count = inputs.is_counted * 1.0 @ members, settings.n_communities
    # A community of groups alone is too small wherever a size or a count was asked for.
    least = settings.min_size if count or settings.min_size > 1 else 0
    is_sized = (sizes >= least) & (sizes <= (settings.max_size or np.inf))
    if count in (None, len(sizes)) and is_sized.all():
        return
    asked = {
        f"n_communities={count}": count is not None,
        f"min_size={settings.min_size}": settings.min_size > 1,
        f"max_size={settings.max_size}": settings.max_size is not None,
        "the known members": "names" in fit.per_community,
    }
    demands = in_words([demand for demand, is_asked in asked.items() if is_asked])
    noun = "node" if inputs.is_group is None else "member"
    found = f", of {sizes.min():,.0f} to {sizes.max():,.0f} {noun}s" if len(sizes) else ""
    placed = counted(int((~fit.table.is_outlier & inputs.is_counted).sum()), noun)
    raise InputError(
        f"No way was found to make connected communities of {placed} with {demands}; "
        f"the nearest try has {len(sizes):,}{found}. Ask for less."
    )


def caveats_of(fit: Fit, inputs: Inputs, labelling: Labelling) -> Iterator[Caveat]:
    """Yield each caveat, with the reason and what to try."""
    settings, validation, count = inputs.settings, inputs.validation, len(fit.medoids)
    wanted = labelling.wanted or count
    if count < wanted or (count > wanted and not settings.max_size):
        yield Caveat(
            "resolution_missed",
            f"resolution={settings.resolution:g} asks for {counted(wanted, 'community')}, "
            f"but the nearest that the graph and the other options allow is {count:,}.",
        )
    if "close_call" in fit.details:
        yield close_call(count, fit.details["close_call"])
    # An earlier result is no new evidence, but any other source may show what the edges do not.
    is_informed = any(not isinstance(source, Previous) for source in inputs.sources)
    if not validation or (labelling.posterior and is_informed):
        return
    is_split, is_free = count > len(validation.unsplit), settings.n_communities is None
    if validation.is_clear or (validation.is_tiny and is_split and fit.objective < CHANCE_LENGTH):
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
        if level := by_given_weights(inputs, [fit.table.most_probable.clip(0)]):
            advice = (
                f"Undamped, the weights show {len(level):,} communities, which may be chance "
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
        f"{graph.counted_in_components().max():,} {graph.counted_noun}s and min_size is "
        f"{settings.min_size:,}."
    )
    return fit.with_caveats(Caveat("all_outliers", message))
