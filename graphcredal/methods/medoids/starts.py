"""The first medoids."""

from collections.abc import Iterable
from numbers import Integral
from typing import Any

import numpy as np

from graphcredal.errors import InputError, InputTypeError
from graphcredal.methods.medoids.members import Members
from graphcredal.methods.medoids.objects import Objects, Start
from graphcredal.methods.medoids.pam import farthest_first, pam
from graphcredal.support.arrays import Floats, Ints, first_minimum
from graphcredal.support.checks import check_choice

STARTS = ("pam", "farthest", "random")


def first_medoids(objects: Objects, count: int, init: Any, seed: int) -> Ints:
    """Resolve the ``init`` argument to rows."""
    if isinstance(init, Start):
        return Members(objects, init).medoids
    if not isinstance(init, str):
        return np.array([_row(objects, medoid) for medoid in given_medoids(init, count)])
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


def recorded(objects: Objects, init: Any) -> Any:
    """Give the ``init`` that repeats a run; whoever made a `Start` must put a name for it."""
    if isinstance(init, Start | str):
        return init if isinstance(init, str) else None
    return [_row(objects, medoid) for medoid in init]


def given_medoids(init: Any, count: int | None) -> list[Any]:
    """List the caller's own medoids, which must be distinct and `count` in number."""
    if not isinstance(init, Iterable) or isinstance(init, set | frozenset):
        raise InputTypeError(
            f"init must be one of {', '.join(STARTS)}, or an ordered list of medoids; got {init!r}."
        )
    medoids = list(init)
    try:
        distinct = len(set(medoids))
    except TypeError as error:
        raise InputTypeError(f"init must list medoids, got {init!r}.") from error
    if count is not None and len(medoids) != count:
        raise InputError(f"init lists {len(medoids)} medoids for {count} clusters.")
    if distinct < len(medoids):
        raise InputError(f"The medoids in init must be distinct, got {medoids!r}.")
    return medoids


def _row(objects: Objects, medoid: Any) -> int:
    if isinstance(medoid, Integral):
        if 0 <= int(medoid) < len(objects):
            return int(medoid)
    elif medoid in objects.names:
        return objects.names.index(medoid)
    raise InputError(f"init has {medoid!r}, which is not a row from 0 to {len(objects) - 1}.")


def _without_twins(matrix: Floats, order: Ints, count: int) -> Ints:
    chosen: list[int] = []
    unused, untwinned = np.ones(len(order), bool), np.ones(len(order), bool)
    while len(chosen) < count:
        place = (untwinned if untwinned.any() else unused).argmax()
        chosen.append(order[place])
        unused[place] = False
        untwinned &= matrix[order[place], order] > 0
    return np.array(chosen)
