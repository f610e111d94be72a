"""The search for the shortest description: a few runs of the moves, from different starts."""

from functools import partial

import numpy as np
from scipy import sparse

from graphcredal.graph.edges import Edges
from graphcredal.methods.affiliation import moves
from graphcredal.methods.affiliation.model import Model
from graphcredal.search.leiden import leiden
from graphcredal.search.objective import MODULARITY
from graphcredal.search.runs import Runs
from graphcredal.search.weights import backbones
from graphcredal.support.arrays import rows_by_label

#: How far a member's degree may scale its edges: not at all, by its root, or in proportion.
POWERS = (0.0, 0.5, 1.0)
_FIRST_PASSES, _MOST_PASSES = 2, 5
# A pass that saves less than this share of the length is the last.
_SETTLED = 0.002
#: The details of a result whose weights were read by `as_presence`.
PRESENCE = {"weight_power": 0.5, "weights_capped": True}


def as_presence(adjacency: sparse.csr_array) -> sparse.csr_array:
    """Let an edge of the mean weight or more count whole, and a lighter one as a part."""
    graph = next(backbones(adjacency)).sorted_indices()
    graph.data = np.minimum(np.sqrt(graph.data / graph.data.mean()).round(9), 1).clip(1e-9)
    return graph


def best_presence(adjacency: sparse.csr_array, least: int, runs: Runs) -> sparse.csr_array:
    """Count light edges in part or whole: whichever lets one pass save more of the description."""
    graph = as_presence(adjacency)
    if (graph.data == 1).all():
        return graph

    def share_left(reading: sparse.csr_array) -> float:
        model = _settled(_from_partition(reading, least, runs), runs, "reading", 1)
        return round(model.length / chance_length(reading), 9)

    readings = [graph, graph.sign()]
    return readings[np.argmin(runs.workers.map("reading", share_left, readings))]


def search(adjacency: sparse.csr_array, least: int, runs: Runs) -> tuple[Model, Model]:
    """Give the best model, and that of a second run. No community has under `least` nodes."""

    def begun(name: str) -> Model:
        # Triangles start small dense communities, and a partition the large sparse ones. Both are
        # grown at power 0, since at a higher one the hubs draw everything into one community.
        if name == "partition":
            return _settled(_from_partition(adjacency, least, runs), runs, name, _FIRST_PASSES)
        return _settled(Model(adjacency, 0.0, least), runs, name, _FIRST_PASSES)

    def at_power(source: Model, power: float) -> Model:
        model = Model(adjacency, power, least, source.noise)
        for own in source:
            model.offer(own.members, -np.inf, moves=False)
        _refit(model)
        return model

    def finished(name: str) -> Model:
        if name == "best":
            return _settled(best, runs, name, _MOST_PASSES)
        return _settled(at_power(begun(name), best.power), runs, "on", _MOST_PASSES - _FIRST_PASSES)

    first, other = sorted(runs.workers.map("growing", begun, ["nothing", "partition"]), key=_length)
    best = min(runs.workers.map("scaling", partial(at_power, first), POWERS), key=_length)
    for own in other:
        best.offer(own.members)
    del first, other
    first, second = sorted(runs.workers.map("growing", finished, ["best", "again"]), key=_length)
    return first, second


def chance_length(adjacency: sparse.csr_array) -> float:
    """Give the length of the description by the background alone."""
    alone = Model(adjacency, 0.0, 0)
    alone.set_noise(np.array([0, adjacency.sum() / 2]))
    alone.fit_noise(steps=20)
    return alone.length


def with_count(model: Model, count: int, runs: Runs) -> None:
    """Accept ever weaker communities, or drop the weakest, until there are `count` if possible."""
    rng, bar = runs.rng("count"), -1.0
    # No community costs more than the edges that it could explain.
    while len(model) < count and bar > -model.length:
        moves.create(model, rng, bar)
        if len(model) < count:
            moves.split(model, rng, bar)
        bar *= 2
    while (surplus := len(model) - count) > 0:
        worths = [(-model.drop(own), model.add(own), own) for own in model]
        for *_, own in sorted(worths, key=lambda worth: worth[0])[: (surplus + 3) // 4]:
            model.drop(own)
        model.fit_noise()
        moves.refit(model, -np.inf)


def _length(model: Model) -> float:
    # Rounded, so that no tie is decided by the last digits.
    return round(model.length, 6)


def _from_partition(adjacency: sparse.csr_array, least: int, runs: Runs) -> Model:
    model = Model(adjacency, 0.0, least)
    labels = leiden(Edges.of(adjacency), MODULARITY, runs.rng("partition"))
    for group in rows_by_label(labels):
        if len(group) >= least:
            model.offer(group)
    return model


def _refit(model: Model) -> None:
    for _ in range(2):
        moves.refit(model)
        model.fit_noise()


def _settled(model: Model, runs: Runs, name: str, passes: int) -> Model:
    rng = runs.rng(name)
    for _ in range(passes):
        before = model.length
        moves.create(model, rng)
        _refit(model)
        moves.merge(model)
        moves.split(model, rng)
        if before - model.length < _SETTLED * before:
            break
    moves.refit(model)
    return model
