"""Several weighted medoids for each cluster."""

import numpy as np
import scipy

from graphcredal.methods.medoids.model import MedoidModel
from graphcredal.methods.medoids.search import Run
from graphcredal.support.arrays import Floats, Ints, first_minimum


def spread_medoids(model: MedoidModel, run: Run, n_medoids: int, max_iter: int) -> Run:
    """Go on from a single-medoid run, with a weighted mean dissimilarity as a cluster's cost."""
    state, matrix = run.state, model.objects.matrix
    chosen: list[tuple[Ints, Floats]] = [
        (np.array([medoid]), np.ones(1)) for medoid in state.medoids
    ]
    seen, last = set(), None
    n_iter, converged = run.n_iter, False
    for _ in range(max_iter):
        n_iter += 1
        singletons = state.masses[1 : len(chosen) + 1]
        labels = np.where(singletons.any(axis=0), first_minimum(-singletons.T), -1)
        clusters = [np.flatnonzero(labels == cluster) for cluster in range(len(chosen))]
        update = [_representatives(matrix, rows, n_medoids) for rows in clusters]
        members = tuple(frozenset(rows.tolist()) for rows, _ in update)
        if members in seen:
            converged = members == last
            break
        seen.add(members)
        chosen, last = update, members
        to_cluster = np.array([weights @ matrix[rows] for rows, weights in chosen])
        state = model.evaluate(np.array([rows[0] for rows, _ in chosen]), to_cluster)
    names = model.objects.names
    prototypes = [
        [(names[row], weight) for row, weight in zip(rows.tolist(), weights.tolist(), strict=True)]
        for rows, weights in chosen
    ]
    return Run(state, n_iter, converged, prototypes)


def _representatives(matrix: Floats, members: Ints, n_medoids: int) -> tuple[Ints, Floats]:
    """Pick and weigh members whose mean row comes closest to the mean row of all members.

    The most central few would all tell the same story; these stand for the whole cluster.
    """
    rows = matrix[members]
    rows /= rows.max() or 1
    target = rows.mean(axis=0)
    offsets = rows - target
    squares = np.einsum("ij,ij->i", offsets, offsets)
    picked = [first_minimum(target[members])]
    while len(picked) < min(n_medoids, len(members)):
        total = offsets[picked].sum(axis=0)
        errors = squares + 2 * (offsets @ total) + total @ total + 1
        errors[picked] = np.inf
        picked.append(first_minimum(errors))
    weights = np.maximum(scipy.optimize.nnls(rows[picked].T, target)[0], 1e-9)
    return members[picked], weights / weights.sum()
