"""One table of masses from the sweeps, the sources and the known members."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.belief.fit import Fit, PerCommunity, placed
from graphcredal.belief.mass_table import MassTable
from graphcredal.belief.medoids import medoid_rows
from graphcredal.methods.blockmodel.inputs import Inputs
from graphcredal.methods.blockmodel.labels import Labelling
from graphcredal.methods.blockmodel.state import KEPT_SETS
from graphcredal.support.arrays import (
    Bools,
    Ints,
    incidence,
    one_hot,
    row_argmax,
    row_lists,
    row_maxima,
)

# Next to the likeliest community: the mass left on none, where only untrusted edges place a node.
# Over a half, so that the node is doubtful.
_UNTRUSTED_DOUBT = 0.6


class _Masses:
    """Each node has the last row that it was given, and is an outlier until then."""

    def __init__(self, is_counted: Bools, count: int, most: int | None) -> None:
        self._count, self._most, self._weights = count, most, is_counted.astype(float)
        size = len(is_counted)
        self.columns = {members: place for place, members in enumerate([(), *zip(range(count))])}
        self._tables, self._places = [one_hot(np.zeros(1, int), 1)], np.zeros(size, int)

    def put(self, rows: Ints, masses: sparse.csr_array, sets: Any) -> None:
        places = np.array([self.columns.setdefault(tuple(s), len(self.columns)) for s in sets], int)
        self._places[rows] = sum(table.shape[0] for table in self._tables) + np.arange(len(rows))
        parts = masses.data, places[masses.indices], masses.indptr
        self._tables.append(sparse.csr_array(parts, (len(rows), len(self.columns))))

    def admit(self, probabilities: sparse.csr_array, doubt: float = 0) -> None:
        """Give nodes × communities `probabilities` to the outliers, as far as there is room."""
        members, labels = self.members(), row_argmax(probabilities)
        rows = np.flatnonzero((np.diff(members.indptr) == 0) & (labels >= 0))
        if self._most:
            rows = rows[np.argsort(labels[rows], kind="stable")]
            before = np.arange(len(rows)) - np.searchsorted(labels[rows], labels[rows])
            rows = rows[(self._weights @ members)[labels[rows]] + before < self._most]
        none = sparse.csr_array(doubt * row_maxima(probabilities[rows])[:, None])
        masses = sparse.hstack([none, probabilities[rows]], format="csr")
        masses.data /= np.repeat(masses.sum(axis=1), np.diff(masses.indptr))
        self.put(rows, masses, [(), *zip(range(self._count))])

    def matrix(self) -> sparse.csr_array:
        for table in self._tables:
            table.resize(table.shape[0], len(self.columns))
        return sparse.vstack(self._tables, format="csr")[self._places]

    def members(self) -> sparse.csr_array:
        return incidence(list(self.columns), self._count)[row_argmax(self.matrix())]


def complete_masses(
    inputs: Inputs,
    labelling: Labelling,
    of_edges: Fit | None,
    rows: Ints,
    untrusted: sparse.csr_array | None,
) -> Fit:
    """Hold the known nodes to their communities, and add those that the sweeps did not reach."""
    adjacency, known, posterior = inputs.adjacency, inputs.known, labelling.posterior
    count = (
        len(of_edges.medoids) if of_edges and not labelling.is_exact else labelling.n_communities
    )
    masses = _Masses(inputs.is_counted, count, inputs.settings.max_size)
    # No edges bear out a community that the sources alone make, or that a cut gathers.
    trust = PerCommunity(stability=[0.0] * count, p_value=[1.0] * count, joins=[None] * count)
    if of_edges:
        numbers = np.unique(labelling.labels[rows])[: len(of_edges.medoids)].tolist()
        sets = ([numbers[k] for k in members] for members in row_lists(of_edges.table.sets))
        masses.put(rows, of_edges.table.masses, sets)
        trust = placed(trust, of_edges.per_community, numbers, count)
    if labelling.is_gathered is not None:
        gathered = np.flatnonzero(labelling.is_gathered)
        masses.put(gathered, one_hot(labelling.labels[gathered], count), zip(range(count)))
    if known:
        fixed = np.flatnonzero(inputs.is_known)
        masses.put(
            fixed, one_hot(np.arange(len(fixed)), len(fixed)), row_lists(known.members[fixed])
        )
    if posterior:
        masses.admit(posterior.probabilities)
    if known and posterior and len(known.names) == count:
        # The names are all the communities there are, so a node beyond their reach is in doubt.
        prior = posterior.candidates.prior.copy()
        prior[np.argsort(-prior, kind="stable")[KEPT_SETS:]] = 0
        is_linked = np.diff(adjacency.indptr) > 0
        masses.admit(sparse.csr_array(is_linked[:, None] * 1.0) @ sparse.csr_array(prior[None]))
    if untrusted is not None:
        masses.admit(untrusted @ masses.members(), _UNTRUSTED_DOUBT)
    if known and posterior:
        trust["names"] = [*known.names, *[None] * (count - len(known.names))]
    table = MassTable.of(list(masses.columns), masses.matrix(), count)
    medoids = medoid_rows(adjacency, masses.members(), is_preferred=inputs.is_counted)
    return replace(
        of_edges or Fit(table, medoids), table=table, medoids=medoids, per_community=trust
    )
