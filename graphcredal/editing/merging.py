"""Making one community of several."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from graphcredal.analysis.ties import Ties, interruptible
from graphcredal.belief.fit import Fit, PerCommunity
from graphcredal.belief.given import SOFTENED, holding, with_medoids_inside
from graphcredal.belief.mass_table import MassTable
from graphcredal.belief.merging import renumbered
from graphcredal.belief.naming import community_numbers, namesakes
from graphcredal.belief.partition import CredalPartition, as_fit, as_partition
from graphcredal.editing.relabelling import relabelled
from graphcredal.errors import InputError, InputTypeError, warn_of
from graphcredal.methods.blockmodel.other_levels import LEVEL_DETAILS
from graphcredal.methods.medoids.no_evidence import keeping_unplaced, unplaced_rows
from graphcredal.support.arrays import Ints, Node, at_labels, one_hot
from graphcredal.support.checks import strict_options


@strict_options
@interruptible
def merge_communities(
    G: Any, result: CredalPartition, communities: Iterable[Any]
) -> CredalPartition:
    """Make one community of several.

    Each set's mass goes to the set that it becomes, so m({2}), m({5}) and m({2, 5}) add up, and a
    bridge between the two is a plain member. The shares are found anew. A community that the sums
    would leave empty keeps its medoid, which gets just enough mass to stay; so does a label that
    `soften` was given.

    Parameters
    ----------
    G : graph
    result : CredalPartition
    communities : list of numbers or names
        Two or more.

    Returns
    -------
    CredalPartition
        The first community keeps its number, unless that is now too high and it becomes the last.
        The others close up in their order. It has the first name that any of its parts had. Its
        stability and p-value are None, since they were found for the parts; `soften` measures
        the stability anew.

    References
    ----------
    G. Shafer, "A Mathematical Theory of Evidence", 1976, chapter 6, on coarsenings.

    Examples
    --------
    >>> from graphcredal import datasets, detect_communities
    >>> G, _ = datasets.karate()
    >>> result = detect_communities(G)
    >>> list(result.bridges), list(merge_communities(G, result, [0, 1]).bridges)
    ([3], [])
    """
    ties = Ties.of(G, result)
    result, old = ties.result, as_fit(ties.result)
    parts = _parts(result, communities)
    count = result.n_communities - len(parts) + 1
    # The old number of each new community; the first part stands for all.
    kept = [number for number in range(result.n_communities) if number not in parts]
    kept.insert(min(parts[0], count - 1), parts[0])
    numbers = np.full(result.n_communities, kept.index(parts[0]))
    numbers[kept] = np.arange(count)

    table = renumbered(old.table, numbers, count)
    labels = np.append(numbers, -1)[result.label_array()]
    if result.method == SOFTENED:
        table = holding(table, one_hot(labels, count))
    medoids = old.medoids[kept]
    medoids[kept.index(parts[0])] = _best_medoid(
        ties, table, old.medoids[parts], kept.index(parts[0])
    )
    table, medoids = with_medoids_inside(table, medoids)
    merged = replace(
        old,
        table=table,
        medoids=medoids,
        details=_details(old.details, numbers),
        per_community=_per_community(old.per_community, parts, kept, numbers),
    )
    is_given = (result.method == SOFTENED) & (at_labels(table.members(), labels) > 0)
    merged = relabelled(merged, ties, np.where(is_given, labels, -1) if is_given.any() else None)
    merged = keeping_unplaced(merged, _still_unplaced(result, old, merged))
    return as_partition(merged, result.nodes, result.method)


def _still_unplaced(result: CredalPartition, old: Fit, merged: Fit) -> list[Node]:
    """List the tied nodes that still have a choice, and only among medoids that they tied for."""
    is_tied = unplaced_rows(result) & np.isin(merged.medoids, old.medoids).all()
    has_choice = (merged.table.pignistic() > 0).sum(axis=1) > 1
    return [result.nodes[row] for row in np.flatnonzero(is_tied & has_choice).tolist()]


def _parts(result: CredalPartition, communities: Iterable[Any]) -> list[int]:
    if isinstance(communities, str) or not isinstance(communities, Iterable):
        raise InputTypeError(f"communities must list numbers or names, got {communities!r:.80}.")
    listed = list(communities)
    parts = community_numbers(result, listed)
    warn_of(namesakes(result, listed))
    # A set has no first.
    parts = sorted(parts) if isinstance(communities, set | frozenset) else parts
    if len(set(parts)) < len(parts):
        twice = next(number for number in parts if parts.count(number) > 1)
        raise InputError(f"communities lists community {twice} twice.")
    if len(parts) < 2:
        raise InputError(f"communities must list two or more to merge, got {len(parts)}.")
    return parts


def _best_medoid(ties: Ties, table: MassTable, offered: Ints, community: int) -> int:
    """Of the parts' medoids, find the one with the most weight inside the whole."""
    inside = ties.adjacency @ table.members()[ties.rows][:, [community]].toarray().ravel()
    return offered[inside[np.argsort(ties.rows)[offered]].argmax()]


def _details(details: dict[str, Any], numbers: Ints) -> dict[str, Any]:
    """Drop what was said of the old communities as a whole, and renumber the record of splits."""
    kept = {
        name: own for name, own in details.items() if name not in (*LEVEL_DETAILS, "unexplained")
    }
    if "splits" in kept:
        splits = (tuple(dict.fromkeys(numbers[list(own)].tolist())) for own in kept["splits"])
        kept["splits"] = tuple(own for own in splits if len(own) > 1)
    return kept


def _per_community(old: Any, parts: list[int], kept: list[int], numbers: Ints) -> PerCommunity:
    """Keep what was found of the others. Of the merged community, only a name is still true."""
    new: Any = {name: [None if k in parts else own[k] for k in kept] for name, own in old.items()}
    if "names" in old:
        names = (old["names"][k] for k in parts if old["names"][k] is not None)
        new["names"][kept.index(parts[0])] = next(names, None)
    if "joins" in old:
        new["joins"] = [None if k is None else int(numbers[k]) for k in new["joins"]]
    return new
