"""One table of masses from the sweeps, the sources and the known members."""

from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.belief.medoids import medoid_rows
from graphcredal.belief.overview import renumbered_joins
from graphcredal.belief.partition import CredalPartition
from graphcredal.belief.saved_form import RUN_FIELDS
from graphcredal.methods.blockmodel.drafts import Draft, Problem
from graphcredal.methods.blockmodel.state import KEPT_SETS
from graphcredal.methods.blockmodel.tabulation import Table
from graphcredal.support.arrays import Ints, incidence, one_hot, row_argmax, row_lists, row_maxima

# Next to the likeliest community: the mass left on none, where only untrusted edges place a node.
# Over a half, so that the node is doubtful.
_UNTRUSTED_DOUBT = 0.6


class _Masses:
    """Each node has the last row that it was given, and is an outlier until then."""

    def __init__(self, size: int, count: int, most: int | None) -> None:
        self._count, self._most = count, most
        self.columns = {members: place for place, members in enumerate([(), *zip(range(count))])}
        self._tables, self._places = [one_hot(np.zeros(1, int), 1)], np.zeros(size, int)

    def put(self, rows: Ints, masses: sparse.csr_array, sets: Any) -> None:
        places = np.array([self.columns.setdefault(tuple(s), len(self.columns)) for s in sets], int)
        self._places[rows] = sum(table.shape[0] for table in self._tables) + np.arange(len(rows))
        parts = masses.data, places[masses.indices], masses.indptr
        self._tables.append(sparse.csr_array(parts, (len(rows), len(self.columns))))

    def admit(self, shares: sparse.csr_array, doubt: float = 0) -> None:
        """Give nodes × communities `shares` to the outliers, as far as there is room."""
        members, homes = self.members(), row_argmax(shares)
        rows = np.flatnonzero((np.diff(members.indptr) == 0) & (homes >= 0))
        if self._most:
            rows = rows[np.argsort(homes[rows], kind="stable")]
            before = np.arange(len(rows)) - np.searchsorted(homes[rows], homes[rows])
            rows = rows[members.sum(axis=0)[homes[rows]] + before < self._most]
        none = sparse.csr_array(doubt * row_maxima(shares[rows])[:, None])
        masses = sparse.hstack([none, shares[rows]], format="csr")
        masses.data /= np.repeat(masses.sum(axis=1), np.diff(masses.indptr))
        self.put(rows, masses, [(), *zip(range(self._count))])

    def matrix(self) -> sparse.csr_array:
        for table in self._tables:
            table.resize(table.shape[0], len(self.columns))
        return sparse.vstack(self._tables, format="csr")[self._places]

    def members(self) -> sparse.csr_array:
        return incidence(list(self.columns), self._count)[row_argmax(self.matrix())]


def completed(
    problem: Problem,
    draft: Draft,
    swept: CredalPartition | None,
    rows: Ints,
    untrusted: sparse.csr_array | None,
) -> CredalPartition:
    """Hold the known nodes to their communities, and add those that the sweeps did not reach."""
    graph, known, finding = problem.graph, problem.known, draft.finding
    count = swept.n_communities if swept and not draft.is_exact else draft.n_communities
    masses = _Masses(len(graph), count, problem.settings.max_size)
    # A community that the sources alone make has no edges that could bear it out.
    trust = {"stability": np.zeros(count), "p_value": np.ones(count), "joins": np.full(count, None)}
    record: dict[str, Any] = {"method": "blockmodel", "details": {}}
    if swept:
        numbers = np.unique(draft.labels[rows])[: swept.n_communities].tolist()
        sets = (sorted(numbers[k] for k in members) for members in swept.focal_sets)
        masses.put(rows, swept.mass_matrix(), sets)
        record = {name: getattr(swept, name) for name in RUN_FIELDS}
        found = swept.details | {"joins": renumbered_joins(swept.details["joins"], numbers)}
        for name, values in trust.items():
            values[numbers] = found[name]
    if known:
        fixed = np.flatnonzero(np.diff(known.members.indptr))
        masses.put(
            fixed, one_hot(np.arange(len(fixed)), len(fixed)), row_lists(known.members[fixed])
        )
    if finding:
        masses.admit(finding.shares)
    if known and finding and len(known.names) == count:
        # The names are all the communities there are, so a node beyond their reach is in doubt.
        prior = finding.question.prior.copy()
        prior[np.argsort(-prior, kind="stable")[KEPT_SETS:]] = 0
        is_linked = np.diff(graph.adjacency.indptr) > 0
        masses.admit(sparse.csr_array(is_linked[:, None] * 1.0) @ sparse.csr_array(prior[None]))
    if untrusted is not None:
        masses.admit(untrusted @ masses.members(), _UNTRUSTED_DOUBT)
    table = Table(incidence(list(masses.columns), count), masses.matrix())
    record["details"] = record["details"] | {name: own.tolist() for name, own in trust.items()}
    if known and finding:
        unnamed = [None] * (draft.n_communities - len(known.names))
        record["details"]["names"] = [*known.names, *unnamed]
    medoids = [graph.nodes[row] for row in medoid_rows(graph.adjacency, masses.members())]
    return CredalPartition(graph.nodes, *table, medoids, **record)
