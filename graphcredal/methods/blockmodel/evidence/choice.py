"""The partition that the edges and the sources support best together."""

from collections.abc import Iterable, Iterator

import numpy as np
from scipy import sparse

from graphcredal.errors import InputError
from graphcredal.methods.blockmodel.evidence.combination import Posterior, combined
from graphcredal.methods.blockmodel.evidence.known import Known
from graphcredal.methods.blockmodel.evidence.previous import Previous
from graphcredal.methods.blockmodel.evidence.source import Source
from graphcredal.search.description import Blocks, renumbered
from graphcredal.search.groups import gapless
from graphcredal.support.arrays import Bools, Ints, entry_rows

# Beyond this many matrix entries, few starts are tried, and only the best goes on.
_MANY_START_ENTRIES = 400_000
_FIRST_ROUNDS, _ROUNDS, _FINALISTS = 4, 30, 3


def best_posterior(
    adjacency: sparse.csr_array,
    sources: list[Source],
    by_edges: list[Ints],
    count: int | None,
    least_size: int,
    rng: np.random.Generator,
    is_counted: Bools | None = None,
) -> Posterior | None:
    """Settle each start, from the edges or from a source, and keep the shortest description."""
    known = next((source for source in sources if isinstance(source, Known)), None)
    fixed, is_small = known.members if known else None, adjacency.nnz <= _MANY_START_ENTRIES
    n_names = len(known.names) if known else 0
    linked = np.flatnonzero(np.diff(adjacency.indptr))
    blocks = Blocks.of_nodes(
        adjacency if len(linked) == len(by_edges[0]) else adjacency[linked][:, linked]
    )

    def loss(posterior: Posterior) -> tuple[int, float]:
        labels = posterior.labels
        length = blocks.grouped(renumbered(labels[linked] + 1)).length if len(linked) else 0.0
        faults = (
            int((_sizes(posterior, fixed, count, is_counted) < least_size).sum()) if count else 0
        )
        return faults, round(length - sum(own.gain for own in posterior.likelihoods), 6)

    def usable(starts: Iterable[Ints]) -> list[Ints]:
        starts = [known.named(labels, count) if known else gapless(labels) for labels in starts]
        counts = [max(labels.max(initial=-1) + 1, n_names) for labels in starts]
        return [s for s, own in zip(starts, counts, strict=True) if own and count in (None, own)]

    # Going on from an earlier result takes few rounds: more would let it drift.
    starts = usable(_continued(adjacency, sources, by_edges[0], count))
    is_continued = bool(starts)
    starts = starts or usable(_starts(adjacency, sources, by_edges, count, is_small, rng))
    if known and not starts:
        raise InputError(
            f"No way was found to make {count} communities around the known members. Lower "
            "n_communities or resolution."
        )
    rounds = _FIRST_ROUNDS if is_small else 1
    found = sorted((combined(adjacency, sources, s, fixed, rounds) for s in starts), key=loss)
    settled = [
        combined(adjacency, sources, posterior.labels, fixed, _ROUNDS if is_small else 2)
        if posterior.is_informed and not is_continued
        else posterior
        for posterior in found[: _FINALISTS if is_small else 1]
    ]
    best = min(settled, key=loss, default=None)
    if best is None or not best.is_informed:
        return None
    if count:
        if loss(best)[0]:
            # The sources would do with fewer or smaller communities than were asked for.
            unmoved = (combined(adjacency, sources, s, fixed, 0) for s in starts + usable(by_edges))
            best = min([best, *found, *unmoved], key=loss)
        return best if known or not loss(best)[0] else None
    # What is left of a drained community joins another.
    while True:
        is_kept = _sizes(best, fixed, count, is_counted) >= least_size
        is_kept[:n_names] = True
        if is_kept.all() or not is_kept.any():
            return best if is_kept.any() else None
        numbers = np.append(np.where(is_kept, np.cumsum(is_kept) - 1, -1), -1)
        best = combined(adjacency, sources, numbers[best.labels], fixed, rounds)


def _sizes(
    posterior: Posterior,
    fixed: sparse.csr_array | None,
    count: int | None,
    is_counted: Bools | None,
) -> np.ndarray:
    """Count each community's nodes, or the marked ones; a known node is in each of its own."""
    labels = posterior.labels
    rows = np.arange(len(labels))
    if fixed is not None:
        free = rows[np.diff(fixed.indptr) == 0]
        rows, labels = np.append(free, entry_rows(fixed)), np.append(labels[free], fixed.indices)
    weights = None if is_counted is None else is_counted[rows]
    return np.bincount(labels + 1, weights, (count or posterior.probabilities.shape[1]) + 1)[1:]


def _continued(
    adjacency: sparse.csr_array, sources: list[Source], fresh: Ints, count: int | None
) -> Iterator[Ints]:
    for source in sources:
        if isinstance(source, Previous) and source.tokens.nnz:
            updated = source.updated(adjacency, fresh)
            if count in (None, gapless(updated).max() + 1):
                yield updated


def _starts(
    adjacency: sparse.csr_array,
    sources: list[Source],
    by_edges: list[Ints],
    count: int | None,
    is_small: bool,
    rng: np.random.Generator,
) -> Iterator[Ints]:
    yield from by_edges
    counts = [count] * (3 if is_small else 1) if count else []
    if is_small and not count:
        counts = [2, 3, 4, 6, 8, 12]
    for source in sources:
        yield from source.proposals(adjacency, counts, rng)
        if isinstance(source, Known) and count:
            yield np.zeros(len(by_edges[0]), int)
