"""From a graph and its known members to a set of classes for each node."""

import math
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from graphcredal.belief.consistency import ranked_sets
from graphcredal.belief.fit import Fit, PerCommunity
from graphcredal.belief.mass_table import MassTable
from graphcredal.errors import Caveat, InputError
from graphcredal.graph.ordering import sort_key
from graphcredal.graph.prepared import PreparedGraph
from graphcredal.methods.blockmodel.evidence.tokens import token_matrix
from graphcredal.methods.classes import scores
from graphcredal.methods.classes.conformal import N_FOLDS, Prediction, in_folds, predict
from graphcredal.support.arrays import TIE, Bools, Floats, Ints, one_hot
from graphcredal.support.checks import check_memory
from graphcredal.support.text import counted, in_words

_FEW_MEMBERS, _MOST_NAMED = 3, 5
# Sets that hold this part of the classes, in the mean, say next to nothing.
_WIDE = 0.8


class Known(NamedTuple):
    """The classes, and each row's number among them, or -1."""

    names: Sequence[Hashable]
    classes: Ints


def check_enough(known: Known, coverage: float) -> None:
    """Refuse known members that cannot bear the coverage out."""
    count, needed = int((known.classes >= 0).sum()), math.ceil(coverage / (1 - coverage) - 1e-6)
    if count < needed:
        raise InputError(
            f"A coverage of {coverage} needs at least {counted(needed, 'known member')}, and known "
            f"has {count:,}. Give more, or lower the coverage."
        )
    if len(known.names) < 2:
        raise InputError(
            "known needs members of two classes or more, since one would be every node's. To find "
            "who else is in one class, also give some nodes that are not."
        )
    cells = N_FOLDS * len(scores.DAMPINGS) * len(known.classes) * len(known.names)
    check_memory(cells, f"Scoring {len(known.names):,} classes", "Merge the rare ones.")


def all_rows(graph: PreparedGraph) -> Ints:
    """List the rows in the graph's own order, and then those without an edge by name."""
    nodes = graph.whole.nodes
    lone = np.setdiff1d(np.arange(len(nodes)), graph.rows).tolist()
    return np.array(graph.rows.tolist() + sorted(lone, key=lambda row: sort_key(nodes[row])), int)


def fit_classes(
    graph: PreparedGraph, shares: sparse.csr_array, known: Known, coverage: float, seed: int
) -> Fit:
    """Give each node the classes whose p-value is above 1 - coverage, and always its likeliest."""
    order = all_rows(graph)
    adjacency, classes = graph.among(order).adjacency, known.classes[order]
    rows = np.flatnonzero(classes >= 0)
    sample = in_folds(rows, classes[rows], seed)
    scorers = [
        scores.by_prior(sample, len(order)),
        scores.by_walks(sample, adjacency),
        scores.by_communities(sample, shares[order]),
    ]
    for name, values in graph.evidence.attributes.items():
        tokens = token_matrix(name, [values[row] for row in order.tolist()])
        scorers.append(scores.by_tokens(sample, tokens, adjacency))
    prediction = predict(sample, scorers, adjacency)

    labels = np.where(classes >= 0, classes, prediction.labels)
    is_held = (prediction.p_values > 1 - coverage + TIE) & (classes < 0)[:, None]
    is_held[np.arange(len(order)), labels] = True
    # The set must stay the heaviest, and a smaller set wins a tie.
    masses = np.where(classes >= 0, 1, max(coverage, 0.5))
    # A known member is sure to be in its class, and the best linked one stands for it.
    strengths = adjacency.sign().sum(axis=1)
    medoids = [np.where(classes == k, strengths, -1).argmax() for k in range(len(known.names))]
    back = np.argsort(order)
    return Fit(
        _mass_table(is_held[back], masses[back]),
        order[medoids],
        params={"coverage": coverage},
        details={"left_out_accuracy": float(prediction.is_right.mean())},
        per_community=PerCommunity(names=list(known.names)),
        labels=labels[back],
        caveats=tuple(_caveats(known, prediction, is_held[classes < 0], coverage)),
    )


def _mass_table(is_held: Bools, masses: Floats) -> MassTable:
    """Put some mass on each node's set, and the rest on the set of all classes."""
    sets = sparse.csr_array(np.vstack([is_held, np.ones(is_held.shape[1], bool)]), dtype=float)
    order, is_new = ranked_sets(sets)
    places, count = (is_new.cumsum() - 1)[np.argsort(order)], int(is_new.sum())
    own, whole = one_hot(places[:-1], count), one_hot(np.full(len(masses), places[-1]), count)
    table = sparse.diags_array(masses) @ own + sparse.diags_array(1 - masses) @ whole
    return MassTable.in_order(sets[order[is_new]], table)


def _caveats(
    known: Known, prediction: Prediction, is_held: Bools, coverage: float
) -> Iterator[Caveat]:
    sizes, n_members = np.bincount(known.classes[known.classes >= 0]), len(prediction.is_right)
    n_unseen = int(prediction.is_unseen.sum())
    if rare := [repr(known.names[k]) for k in np.flatnonzero(sizes < _FEW_MEMBERS).tolist()]:
        listed = in_words(rare, most=_MOST_NAMED)
        yield Caveat(
            "rare_classes",
            f"Fewer than {_FEW_MEMBERS} members are known of {listed}. Coverage is a mean over all "
            "nodes, so the sets may often miss a rare class, and always miss one with no known "
            "member. Label more nodes, or merge rare classes.",
        )
    if not len(is_held):
        return
    width = is_held.sum(axis=1).mean()
    if (n_unseen + 1) / (n_members + 1) > 1 - coverage + TIE:
        yield Caveat(
            "wide_sets",
            f"Every set holds every class, since {n_unseen:,} of the {n_members:,} known members "
            "had nobody of their class to be predicted from. Some classes may have no known "
            f"member, and then even these sets fall short of {coverage}. Label more nodes, or "
            "merge rare classes.",
        )
    elif width >= _WIDE * len(sizes):
        yield Caveat(
            "wide_sets",
            f"The sets hold {width:.1f} of the {len(sizes):,} classes in the mean, since only "
            f"{prediction.is_right.sum():,} of the {n_members:,} known members were predicted when "
            f"left out, and a coverage of {coverage} allows few misses. Label more nodes, add "
            "attributes, or lower the coverage.",
        )
