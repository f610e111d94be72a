"""The objects that are equally far from every medoid, so that only a tie placed them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from graphcredal.belief.fit import Fit
from graphcredal.belief.mass_table import MassTable
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import Caveat
from graphcredal.methods.medoids.objects import Objects
from graphcredal.support.arrays import (
    TIE,
    Bools,
    Floats,
    Ints,
    Node,
    blocks,
    entry_rows,
    row_maxima,
)
from graphcredal.support.text import clipped, counted, in_words, printable

#: The caveat's code, and the key of the detail that lists the nodes.
NO_EVIDENCE = "no_evidence"
_MOST_NAMED, _LONGEST_NAME = 3, 40
_FOR_A_MATRIX = "Try more medoids for a cluster, as ecmdd's n_medoids gives, or another count."


def within_reach(objects: Objects, rows: Ints, distances: Floats) -> Floats:
    """Make the `distances` from some rows infinite for the objects of other groups."""
    if objects.groups is None:
        return distances
    return np.where(objects.groups[rows, None] == objects.groups, distances, np.inf)


def equally_far(distances: Floats) -> Bools:
    """Mark the columns that have two or more finite entries, all alike."""
    is_finite = np.isfinite(distances)
    farthest = distances.max(axis=0, where=is_finite, initial=0)
    return (is_finite.sum(axis=0) > 1) & (distances.min(axis=0) >= farthest * (1 - TIE))


def farthest_of_all(distances: Floats) -> Bools:
    """Mark the objects that are as far from each medoid as any object is."""
    is_finite = np.isfinite(distances)
    largest = distances.max(axis=1, where=is_finite, initial=0)
    return (distances >= largest[:, None] * (1 - TIE)).all(axis=0)


def has_tied_sets(table: MassTable) -> Bools:
    """Mark the objects whose heaviest set is no heavier than another."""
    rows = entry_rows(table.masses)
    is_heaviest = table.masses.data >= row_maxima(table.masses)[rows] * (1 - TIE)
    return np.bincount(rows[is_heaviest], minlength=table.masses.shape[0]) > 1


def noting_ties(fit: Fit, objects: Objects, is_tied: Bools) -> Fit:
    """Name the tied objects, but for medoids and outliers, whose places no tie decided."""
    is_tied = is_tied | _strangers(fit, objects, ~is_tied)
    rows = np.setdiff1d(np.flatnonzero(is_tied & ~fit.table.is_outlier), fit.medoids)
    return with_unplaced(fit, [objects.names[row] for row in rows], "object", _FOR_A_MATRIX)


def _strangers(fit: Fit, objects: Objects, is_suspect: Bools) -> Bools:
    """Mark the precise objects that are equally far from all others.

    Once a tie has placed one, it may become a prototype there, and so be nearer to that cluster.
    """
    is_stranger = np.zeros(len(objects), bool)
    # Where rows are computed on demand, looking at many would cost as much as the matrix.
    if not objects.is_dense:
        return is_stranger
    is_equal = equally_far(within_reach(objects, fit.medoids, objects.matrix[fit.medoids]))
    suspects = np.flatnonzero(is_suspect & is_equal & (fit.table.cores() >= 0))
    for part in blocks(len(suspects), len(objects), 1 << 20):
        rows = suspects[part]
        distances = within_reach(objects, rows, objects.matrix[rows])
        distances[np.arange(len(rows)), rows] = np.inf
        is_stranger[rows] = equally_far(distances.T)
    return is_stranger


def with_unplaced(fit: Fit, nodes: Sequence[Node], noun: str, way_out: str) -> Fit:
    """Give a fit the caveat and the detail, if there are such `nodes`."""
    if not nodes:
        return fit
    named = [clipped(printable(node), _LONGEST_NAME) for node in nodes[:_MOST_NAMED]]
    if len(nodes) > _MOST_NAMED:
        named.append(f"{len(nodes) - _MOST_NAMED:,} more")
    verb, them = ("is", "it") if len(nodes) == 1 else ("are", "them")
    message = (
        f"{counted(len(nodes), noun)} {verb} equally far from every medoid, so only a tie placed "
        f'{them}: {in_words(named)}. See details["{NO_EVIDENCE}"]. {way_out}'
    )
    fit = replace(fit, details=fit.details | {NO_EVIDENCE: tuple(nodes)})
    return fit.with_caveats(Caveat(NO_EVIDENCE, message))


def keeping_unplaced(fit: Fit, kept: Iterable[Node] = ()) -> Fit:
    """Cut an edited result's list down to the nodes `kept`; with none, the caveat goes too."""
    if nodes := tuple(kept):
        return replace(fit, details=fit.details | {NO_EVIDENCE: nodes})
    return replace(
        fit,
        details={name: own for name, own in fit.details.items() if name != NO_EVIDENCE},
        caveats=tuple(caveat for caveat in fit.caveats if caveat.code != NO_EVIDENCE),
    )


def unplaced_rows(result: CredalPartition) -> Bools:
    """Mark the rows of the nodes that only a tie placed."""
    if unplaced := set(result.details.get(NO_EVIDENCE, ())):
        return np.array([node in unplaced for node in result.nodes], bool)
    return np.zeros(len(result.nodes), bool)
