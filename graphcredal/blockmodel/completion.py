"""One table of masses from the sweeps, the sources and the known members."""

from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.belief.partition import CredalPartition
from graphcredal.belief.storage import RUN_FIELDS
from graphcredal.blockmodel.result import best_members
from graphcredal.evidence.combination import Finding
from graphcredal.evidence.known import Known
from graphcredal.inputs import SparseGraph
from graphcredal.support.arrays import Ints, incidence, one_hot, row_argmax, row_lists


def completed(
    graph: SparseGraph,
    inner: CredalPartition | None,
    rows: Ints,
    finding: Finding,
    known: Known | None,
) -> CredalPartition:
    """Add the nodes that only the sources place, and hold the known ones to their communities."""
    size, count = finding.shares.shape
    columns = {members: place for place, members in enumerate([(), *zip(range(count))])}

    def renamed(masses: sparse.csr_array, sets: Any) -> sparse.csr_array:
        places = np.array([columns.setdefault(tuple(own), len(columns)) for own in sets], int)
        return sparse.csr_array(
            (masses.data, places[masses.indices], masses.indptr), (masses.shape[0], width)
        )

    given = row_lists(known.members) if known else [[]] * size
    fixed = np.flatnonzero(list(map(len, given)))
    width = 1 + count + len(fixed) + (len(inner.focal_sets) if inner else 0)
    # Each node takes its row from the last of these that has one for it.
    tables, places = [one_hot(np.zeros(1, int), width)], np.zeros(size, int)

    def add(masses: sparse.csr_array, own: Ints) -> None:
        places[own] = sum(table.shape[0] for table in tables) + np.arange(len(own))
        tables.append(masses)

    placed = np.flatnonzero(finding.labels >= 0)
    add(renamed(finding.shares[placed], zip(range(count))), placed)
    if known and len(known.names) == count:
        # The names are all the communities there are, so a node beyond their reach is in doubt.
        lost = np.flatnonzero((finding.labels < 0) & (np.diff(graph.adjacency.indptr) > 0))
        prior = sparse.csr_array(finding.question.prior[None])[np.zeros(len(lost), int)]
        add(renamed(prior, zip(range(count))), lost)
    if inner:
        numbers = np.unique(finding.labels[rows]).tolist()
        sets = (sorted(numbers[k] for k in members) for members in inner.focal_sets)
        add(renamed(inner.mass_matrix(), sets), rows)
    add(renamed(sparse.eye_array(len(fixed), format="csr"), (given[row] for row in fixed)), fixed)
    masses = sparse.vstack(tables, format="csr")[places][:, : len(columns)]
    members = incidence(list(columns), count)[row_argmax(masses)]
    record: dict[str, Any] = (
        {name: getattr(inner, name) for name in RUN_FIELDS} if inner else {"method": "blockmodel"}
    )
    if inner:
        # A community that the sources alone make has no edges that could bear it out.
        trust = {"stability": np.zeros(count), "p_value": np.ones(count)}
        for name, values in trust.items():
            values[numbers] = inner.details[name]
        record["details"] = inner.details | {name: own.tolist() for name, own in trust.items()}
    medoids = [graph.nodes[row] for row in _medoids(graph.adjacency, members)]
    return CredalPartition(graph.nodes, list(columns), masses, medoids, **record)


def _medoids(adjacency: sparse.csr_array, members: sparse.csr_array) -> list[int]:
    """Pick each community's best linked core member, or else any node that is still free."""
    cores = np.where(np.diff(members.indptr) == 1, row_argmax(members), -1)
    homes = one_hot(cores, members.shape[1])
    medoids = best_members(cores, (homes * (adjacency @ homes)).sum(axis=1), members.shape[1])
    for community in np.flatnonzero(medoids < 0):
        offers = members[:, [community]].toarray().ravel()
        offers[medoids[medoids >= 0]] = -1
        medoids[community] = offers.argmax()
    return medoids.tolist()
