"""The moves: create, refit or drop, merge and split. Each gives the nats that it saved."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import sparse

from graphcredal.methods.affiliation.model import Community, Model, Outcome
from graphcredal.support.arrays import Ints

# Two communities are tried as one if they share this much of the smaller.
_MERGE_SHARE = 0.3
# A pass tries this many merges for each community, the most alike first, and gives up after so
# many failures in a row.
_MERGES, _PATIENCE = 2, 20
# How many of a node's edges may start a community in one pass, and how many in one split.
_TRIES, _SPLIT_TRIES = 2, 4
# The share of its rate that a community keeps while its parts grow.
_FAINT = 0.25


def create(model: Model, rng: np.random.Generator, bar: float = 0.0) -> float:
    """Grow communities from edges that nothing explains yet."""
    entries = rng.permutation(len(model.edges.rates))
    tries = np.full(len(model.edges.scales), _TRIES, np.int32)
    return sum(saved for _, saved in model.offers(entries, tries, bar))


def refit(model: Model, bar: float = 0.0) -> float:
    """Fit each community again to what the others leave, and drop it if it saves under `bar`."""
    gain = 0.0
    for old in sorted(model, key=lambda own: -len(own.members)):
        gain += model.drop(old)
        new, saved = model.offer(old.members, bar)
        gain += model.add(old) if new is None and bar == -np.inf else saved
    return gain


def merge(model: Model) -> float:
    """Try as one each two communities that share many members."""
    members, communities, gain, failures = model.members(), list(model), 0.0, 0
    sizes, counts = members.sum(axis=1), members.sum(axis=0)
    # A node of very many communities would pair them all, and says nothing about any two.
    members = members[:, np.flatnonzero(counts <= model.edges.longest_row)]
    shared = sparse.triu(members @ members.T, 1, format="coo")
    shares = shared.data / np.minimum(sizes[shared.row], sizes[shared.col])
    jaccard = shared.data / (sizes[shared.row] + sizes[shared.col] - shared.data)
    order = np.lexsort((shared.col, shared.row, -jaccard))
    for place in order[shares[order] > _MERGE_SHARE][: _MERGES * len(communities)].tolist():
        pair = communities[shared.row[place]], communities[shared.col[place]]
        if all(map(model.holds, pair)):
            union = np.union1d(pair[0].members, pair[1].members)
            saved = replace(model, pair, map(model.offer, [union]))
            gain, failures = gain + saved, 0 if saved else failures + 1
            if failures == _PATIENCE:
                break
    return gain


def split(model: Model, rng: np.random.Generator, bar: float = 0.0) -> float:
    """Try in each community's place the ones that grow from its edges."""
    edges, gain = model.edges, 0.0
    is_member, tries = np.zeros(len(edges.scales), bool), np.zeros(len(edges.scales), np.int32)
    for old in model:
        nodes = rng.permutation(old.members)[:_SPLIT_TRIES]
        rows = (
            range(*edges.indptr[node : node + 2].tolist())[: edges.longest_row] for node in nodes
        )
        entries = np.concatenate([np.arange(row.start, row.stop) for row in rows])
        is_member[old.members], tries[nodes] = True, 1
        entries = rng.permutation(entries[is_member[edges.indices[entries]]])
        is_member[old.members] = False
        if parts := _parts(model, old, model.offers(entries, tries, bar)):
            gain += replace(model, [old], (model.offer(own, bar, False) for own in parts), bar)
        if model.holds(old):
            tries[nodes] = 1
            gain += replace(model, [old], model.offers(entries[::-1], tries, bar), bar)
    return gain


def replace(
    model: Model,
    old: Sequence[Community],
    offers: Iterator[Outcome],
    bar: float = 0.0,
) -> float:
    """Take some communities out and make `offers`; go back unless each further one saves `bar`."""
    gain, new = sum(map(model.drop, old)), []
    for found, saved in offers:
        gain += saved
        new += [found] if found else []
    if gain > 1e-6 + bar * (len(new) - len(old)):
        return gain
    for community in new:
        model.drop(community)
    for community in old:
        model.add(community)
    return 0.0


def _parts(model: Model, whole: Community, offers: Iterator[Outcome]) -> list[Ints]:
    """Grow communities over a faint copy of `whole`; over nothing, one may grow back into it."""
    model.drop(whole)
    model.add(faint := Community(whole.members, whole.rate * _FAINT))
    parts = [part for part, _ in offers if part]
    for community in (faint, *parts):
        model.drop(community)
    model.add(whole)
    return [part.members for part in parts]
