"""Families of focal sets: which sets of clusters may carry mass."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any, TypeAlias

import numpy as np

from graphcredal.errors import InputError, InputTypeError
from graphcredal.support.arrays import Floats, Ints, blocks
from graphcredal.support.checks import check_choice, check_memory, check_whole

FocalSet: TypeAlias = tuple[int, ...]
#: The empty set, then the singletons in order, then larger sets by size.
Family: TypeAlias = list[FocalSet]

FAMILIES = ("auto", "full", "pairs", "neighbours", "simple")
_MOST_CLUSTERS_FOR_FULL = 6
_MOST_CLUSTERS_FOR_PAIRS = 15
_NEIGHBOURS_PER_CLUSTER = 4
_MOST_SETS = 1 << 16
# Costs, masses and the sparse result are alive together.
_COPIES = 6


def check_focal_sets(kind: str | Family, n_clusters: int, n_objects: int) -> str | Family:
    """Resolve ``"auto"``, and see that the family fits the clusters and this machine."""
    resolved = auto_family(n_clusters) if kind == "auto" else kind
    if isinstance(resolved, str):
        sizes = {"full": 2**n_clusters, "pairs": n_clusters * (n_clusters + 1) // 2}
        n_sets = sizes.get(resolved, (1 + _NEIGHBOURS_PER_CLUSTER) * n_clusters)
    else:
        n_sets = len(resolved) + n_clusters
        for members in resolved:
            if members and members[-1] >= n_clusters:
                last = n_clusters - 1
                raise InputError(f"Focal set {members} goes past the last cluster, {last}.")
    way_out = 'Use focal_sets="auto" or "simple", or fewer clusters.'
    if n_sets > _MOST_SETS:
        raise InputError(
            f"{n_clusters} clusters make more focal sets of this kind than the limit of "
            f"{_MOST_SETS:,}. {way_out}"
        )
    check_memory(_COPIES * n_sets * n_objects, f"Masses on {n_sets:,} focal sets", way_out)
    return resolved


def auto_family(n_clusters: int) -> str:
    """Name the richest family that stays small for this many clusters."""
    if n_clusters <= _MOST_CLUSTERS_FOR_FULL:
        return "full"
    return "pairs" if n_clusters <= _MOST_CLUSTERS_FOR_PAIRS else "neighbours"


def as_family(name: str, focal_sets: Any) -> str | Family:
    """Check the name of a family, or a list of sets."""
    if isinstance(focal_sets, str):
        return check_choice(name, focal_sets, FAMILIES)
    try:
        listed = [set(members) for members in focal_sets]
    except TypeError as error:
        raise InputTypeError(
            f"{name} must be one of {', '.join(FAMILIES)}, or a list of sets of cluster "
            f"numbers such as [(0, 1), (1, 2)]; got {focal_sets!r}."
        ) from error
    return [tuple(sorted(check_whole("A focal set's member", k, 0) for k in s)) for s in listed]


def build_family(kind: str | Family, to_cluster: Floats) -> Family:
    """List the focal sets, given the clusters × objects dissimilarities."""
    clusters = range(len(to_cluster))
    if not isinstance(kind, str):
        larger = kind
    elif kind == "full":
        larger = [members for size in clusters for members in combinations(clusters, size + 1)]
    elif kind == "pairs":
        larger = [*combinations(clusters, 2), tuple(clusters)]
    elif kind == "neighbours":
        larger = [*_neighbouring_pairs(to_cluster), tuple(clusters)]
    else:
        larger = [tuple(clusters)]
    return sorted({(), *((k,) for k in clusters), *larger}, key=lambda s: (len(s), s))


def _neighbouring_pairs(to_cluster: Floats) -> Family:
    """Find the pairs of clusters that most objects have as their nearest two."""
    if len(to_cluster) < 2 or not to_cluster.size:
        return []
    rounded = to_cluster / (to_cluster.max() or 1)
    nearest_two = np.sort(np.argsort(rounded.round(12), axis=0, kind="stable")[:2], axis=0)
    pairs, votes = np.unique(nearest_two.T, axis=0, return_counts=True)
    chosen = np.argsort(-votes, kind="stable")[: _NEIGHBOURS_PER_CLUSTER * len(to_cluster)]
    return [tuple(pair) for pair in pairs[chosen].tolist()]


def imprecise_batches(family: Family, n_objects: int) -> Iterator[tuple[slice, Ints]]:
    """Yield runs of equally large sets of two or more: their places, and sets × members."""
    sizes = np.array([len(members) for members in family])
    for size in np.unique(sizes[sizes > 1]):
        first, count = int(np.searchsorted(sizes, size)), int((sizes == size).sum())
        for block in blocks(count, size * n_objects, 1 << 18):
            places = slice(first + block.start, first + block.stop)
            yield places, np.array(family[places])
