"""Putting the parts of one community in its place, with the masses that they had inside it."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.analysis.ties import Ties
from graphcredal.belief.fit import Fit, placed
from graphcredal.belief.given import SOFTENED
from graphcredal.belief.mass_table import MassTable
from graphcredal.belief.medoids import medoid_rows
from graphcredal.belief.partition import CredalPartition, as_fit
from graphcredal.editing.relabelling import relabelled
from graphcredal.methods.blockmodel.other_levels import LEVEL_DETAILS
from graphcredal.methods.medoids.no_evidence import keeping_unplaced
from graphcredal.support.arrays import (
    LEAD,
    Ints,
    places_among,
    row_argmax,
    row_lists,
)


def with_parts(ties: Ties, number: int, rows: Ints, parts: Fit) -> Fit:
    """Split a community by a fit of its `rows`. The first part keeps its number."""
    result, whole = ties.result, as_fit(ties.result)
    count = result.n_communities + len(parts.medoids) - 1
    numbers = [number, *range(result.n_communities, count)]
    table = _divided_table(ties, numbers, rows, parts.table)
    medoids = np.pad(np.argsort(ties.rows)[whole.medoids], (0, len(numbers) - 1))
    others = np.delete(medoids, numbers).tolist()
    medoids[numbers] = medoid_rows(ties.adjacency, table.members(), numbers, others)
    # A part has what was found inside, or else what held for the whole, but for its name.
    old: Any = whole.per_community
    new: Any = {name: [own[number]] * len(numbers) for name, own in old.items() if name != "names"}
    new |= {name: own for name, own in parts.per_community.items() if name in old}
    details = {name: own for name, own in whole.details.items() if name not in LEVEL_DETAILS}
    finer = replace(
        whole,
        table=table.at(np.argsort(ties.rows)),
        medoids=ties.rows[medoids],
        details=details | {"splits": (*details.get("splits", ()), tuple(numbers))},
        per_community=placed(old, new, numbers, count),
        labels=None,
    )
    # Nothing says how far a node is from the new medoids.
    finer = keeping_unplaced(finer)
    return relabelled(finer, ties, _labels_to_keep(finer, result, numbers))


def _labels_to_keep(finer: Fit, result: CredalPartition, numbers: list[int]) -> Ints | None:
    """Keep given labels, but for those of the community that is split."""
    if result.method != SOFTENED:
        return None
    chances = (finer.table.pignistic() * finer.table.members())[:, numbers]
    labels = result.label_array()
    return np.where(labels == numbers[0], np.append(numbers, -1)[row_argmax(chances)], labels)


def _divided_table(ties: Ties, numbers: list[int], rows: Ints, parts: MassTable) -> MassTable:
    """Give the masses of all nodes, in the graph's order."""
    table, places = as_fit(ties.result).table.at(ties.rows), places_among(rows, len(ties.rows))
    # A node that the parts do not place goes with its neighbours, or else with the largest part.
    nearest = np.maximum(row_argmax(ties.adjacency[:, rows] @ parts.members()), 0)
    columns = {tuple(own): column for column, own in enumerate(row_lists(table.sets))}
    is_touched, kept = (
        table.masses @ table.sets[:, numbers[:1]].sum(axis=1) > 0,
        table.masses.tocoo(),
    )
    entries = [np.column_stack([kept.row, kept.col, kept.data])[~is_touched[kept.row]]]
    for row in np.flatnonzero(is_touched).tolist():
        inner = {frozenset([nearest[row]]): 1.0}
        if places[row] >= 0 and not parts.is_outlier[places[row]]:
            inner = parts.of_row(places[row])
        inside = {frozenset(numbers[k] for k in own): mass for own, mass in inner.items() if own}
        divided = _divided(table.of_row(row), numbers[0], inside)
        found = [columns.setdefault(tuple(sorted(own)), len(columns)) for own in divided]
        entries.append(np.column_stack([[row] * len(found), found, list(divided.values())]))
    for own in zip(numbers):
        columns.setdefault(own, len(columns))
    *cells, values = np.vstack(entries).T
    masses = sparse.csr_array((values, np.array(cells, int)), (len(ties.nodes), len(columns)))
    return MassTable.of(list(columns), masses, numbers[-1] + 1)


def _divided(
    masses: dict[frozenset[int], float], number: int, inside: dict[frozenset[int], float]
) -> dict[frozenset[int], float]:
    """Divide each set that holds `number` among its parts. Both list the heaviest first."""
    divided = {
        own - {number} | part: mass * part_mass
        for own, mass in masses.items()
        for part, part_mass in (inside if number in own else {frozenset[int](): 1.0}).items()
    }
    first, *others = divided
    # The heaviest set stays ahead, though its mass is divided among the parts.
    divided[first] = max([divided[first], *(LEAD * divided[own] for own in others)])
    total = sum(divided.values())
    return {own: mass / total for own, mass in divided.items()}
