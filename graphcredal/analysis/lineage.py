"""Which community of one result became which of the next."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import compress, count, pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from graphcredal.belief.kinds import counted_rows, group_nodes
from graphcredal.belief.partition import CredalPartition
from graphcredal.support.arrays import Ints, entry_rows, one_hot, row_argmax

# One node that two communities share says nothing of who they are.
_LEAST_FLOW = 2


class Lineage(NamedTuple):
    """Each snapshot's lasting ids, the events, and the nodes that flow between snapshots."""

    ids: list[list[int]]
    events: list[dict[str, Any]]
    flows: list[sparse.csr_array]
    #: How many further events are of small separate components alone.
    n_crumb_events: int


def lineage(results: list[CredalPartition]) -> Lineage:
    """Follow the communities from each result to the next."""
    ids, events, flows = [list(range(results[0].n_communities))], [], []
    unused, n_crumb_events = count(results[0].n_communities), 0
    for snapshot, (old, new) in enumerate(pairwise(results), start=1):
        flows.append(flow := _flow(old, new))
        links = _links(flow, hard_sizes(old), hard_sizes(new))
        inherited = {after: ids[-1][before] for before, after in _heirs(links).items()}
        own = [inherited[k] if k in inherited else next(unused) for k in range(new.n_communities)]
        pairs = [(ids[-1][before], own[after]) for _, before, after in links]
        old_crumbs = set(compress(ids[-1], old._is_small_component))
        new_crumbs = set(compress(own, new._is_small_component))
        for event, before, after in _events(pairs, ids[-1], own):
            if old_crumbs.issuperset(before) and new_crumbs.issuperset(after):
                n_crumb_events += 1
            else:
                events.append(
                    {"snapshot": snapshot, "event": event, "before": before, "after": after}
                )
        ids.append(own)
    return Lineage(ids, events, flows, n_crumb_events)


def handed_on(names: Sequence[Any], old: Ints, new: Ints, count: int) -> dict[int, Any]:
    """Give the heirs among `count` new communities their old `names`, by each node's labels."""
    before, after = one_hot(old, len(names)), one_hot(new, count)
    flow = sparse.csr_array(before.T @ after).sorted_indices()
    links = _links(flow, before.sum(axis=0), after.sum(axis=0))
    return {heir: names[community] for community, heir in _heirs(links).items()}


def _heirs(links: list[tuple[float, int, int]]) -> dict[int, int]:
    """Let the strongest link hand an id or a name on."""
    return one_to_one(link[1:] for link in sorted(links, key=lambda link: -link[0]))


def one_to_one(pairs: Iterable[tuple[int, int]]) -> dict[int, int]:
    """Keep each pair in turn, unless one of its ends is taken."""
    heirs, taken = {}, set()
    for before, after in pairs:
        if before not in heirs and after not in taken:
            heirs[before] = after
            taken.add(after)
    return heirs


def hard_sizes(result: CredalPartition) -> np.ndarray:
    """Count the nodes, other than groups, that have each label."""
    labels = result.label_array()[counted_rows(result)]
    return np.bincount(labels + 1, minlength=result.n_communities + 1)[1:]


def _flow(old: CredalPartition, new: CredalPartition) -> sparse.csr_array:
    """Count the nodes, other than groups, that go from each old community to each new one."""
    groups = {*group_nodes(old), *group_nodes(new)}
    pairs = [(old.labels.get(node, -1), k) for node, k in new.labels.items() if node not in groups]
    ends = np.array([pair for pair in pairs if min(pair) >= 0], int).reshape(-1, 2)
    shape = old.n_communities, new.n_communities
    return sparse.csr_array((np.ones(len(ends)), tuple(ends.T)), shape)


def _links(flow: sparse.csr_array, old_sizes: Any, new_sizes: Any) -> list[tuple[float, int, int]]:
    """List the flows that are most of one end, or the largest of both and a quarter of one.

    Only the nodes that are in both snapshots count towards an end, so turnover is not death.
    """
    rows, columns, nodes = entry_rows(flow), flow.indices, flow.data
    smaller_end = np.minimum(flow.sum(axis=1)[rows], flow.sum(axis=0)[columns])
    is_largest = (row_argmax(flow)[rows] == columns) & (row_argmax(flow.T.tocsr())[columns] == rows)
    kept = (2 * nodes > smaller_end) | (is_largest & (4 * nodes >= smaller_end))
    kept &= nodes >= np.minimum(old_sizes[rows], new_sizes[columns]).clip(max=_LEAST_FLOW)
    return list(zip(nodes[kept].tolist(), rows[kept].tolist(), columns[kept].tolist(), strict=True))


def _events(
    pairs: list[tuple[int, int]], old: list[int], new: list[int]
) -> Iterator[tuple[str, tuple[int, ...], tuple[int, ...]]]:
    heirs: dict[int, list[int]] = {number: [] for number in old}
    parents: dict[int, list[int]] = {number: [] for number in new}
    for before, after in sorted(pairs):
        heirs[before].append(after)
        parents[after].append(before)
    for before, afters in sorted(heirs.items()):
        if len(afters) != 1:
            yield "split" if afters else "death", (before,), tuple(afters)
    for after, befores in sorted(parents.items()):
        if len(befores) != 1:
            yield "merge" if befores else "birth", tuple(befores), (after,)
