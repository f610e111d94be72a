"""The first medoids."""

from numbers import Integral
from typing import Any

import numpy as np

from graphcredal.errors import InputError
from graphcredal.methods.medoids.members import Members
from graphcredal.methods.medoids.objects import Objects, Start
from graphcredal.methods.medoids.pam import farthest_first, pam
from graphcredal.support.arrays import Floats, Ints, first_minimum
from graphcredal.support.checks import check_choice, check_whole
from graphcredal.support.text import nearest_hint

STARTS = ("pam", "farthest", "random")


def first_medoids(objects: Objects, count: int, init: Any, seed: int) -> Ints:
    """Resolve the ``init`` argument to rows."""
    if isinstance(init, Start):
        return Members(objects, init).medoids
    if not isinstance(init, str):
        count_of_medoids(init, count)
        return np.array(init)
    if check_choice("init", init, STARTS) == "pam":
        return pam(objects.matrix, count)
    shuffled = np.random.default_rng(seed).permutation(len(objects))
    if init == "farthest":
        return farthest_first(objects.matrix, count, shuffled[0])
    return _without_twins(objects.matrix, shuffled, count)


def first_clusters(objects: Objects, count: int, init: Any, seed: int) -> Start:
    """Resolve the ``init`` argument to a cluster for each object."""
    if isinstance(init, Start):
        return init
    medoids = first_medoids(objects, count, init, seed)
    to_medoid = objects.matrix[medoids]
    if objects.groups is not None:
        to_medoid[objects.groups[medoids, None] != objects.groups] = np.inf
    labels = first_minimum(to_medoid.T)
    labels[medoids] = np.arange(count)
    return Start(labels, np.ones(len(objects)))


def count_of_medoids(medoids: list[Any], count: int | None) -> int:
    """Count the caller's own medoids, which must be `count` in number if that is given."""
    if count not in (None, len(medoids)):
        raise InputError(f"init lists {len(medoids)} medoids for {count} clusters.")
    return check_whole("n_communities", len(medoids), 1)


def row_of_medoid(objects: Objects, medoid: Any) -> int:
    """Find an object that is given by its row or its name."""
    if objects.is_by_name and medoid not in objects.names:
        hint = nearest_hint(medoid, objects.names)
        raise InputError(f"init names the node {medoid!r}, which is not in the graph.{hint}")
    if isinstance(medoid, Integral) and not objects.is_by_name:
        if 0 <= int(medoid) < len(objects):
            return int(medoid)
    elif medoid in objects.names:
        return objects.names.index(medoid)
    hint = " To give a graph's nodes, make the matrix with named=True." * bool(objects.origin)
    raise InputError(f"init has {medoid!r}, which is not a row from 0 to {len(objects) - 1}.{hint}")


def _without_twins(matrix: Floats, order: Ints, count: int) -> Ints:
    chosen: list[int] = []
    unused, untwinned = np.ones(len(order), bool), np.ones(len(order), bool)
    while len(chosen) < count:
        place = (untwinned if untwinned.any() else unused).argmax()
        chosen.append(order[place])
        unused[place] = False
        untwinned &= matrix[order[place], order] > 0
    return np.array(chosen)
