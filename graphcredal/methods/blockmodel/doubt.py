"""Step 4: doubt along the borders, which the sweeps cannot see, as they take neighbours as given.

    m(rival) ≥ λ x³ / (4x³ + (1 − x)³), with x = q (nr + ½) / (n + 1)

The rival of a node that is no bridge is the other community to which it has most weight. The node
has n edges, and a walk of two steps from it ends outside its community with the chance r. It has no
edge to the share q of its fellow members, and λ is the locality.
"""

import numpy as np
from scipy import sparse

from graphcredal.belief.mass_table import MassTable
from graphcredal.belief.overview import FAINT
from graphcredal.graph.edges import Edges
from graphcredal.methods.blockmodel.kernels import entry_of
from graphcredal.methods.blockmodel.state import Beliefs
from graphcredal.methods.blockmodel.tabulation import at_candidates
from graphcredal.support.arrays import (
    Floats,
    Ints,
    entry_rows,
    normalised,
    one_hot,
    row_argmax,
    row_maxima,
)
from graphcredal.support.compiled import kernel


def add_doubt(
    table: MassTable,
    edges: Edges,
    labels: Ints,
    ties: sparse.csr_array,
    locality: float,
    odds: sparse.csr_array | None = None,
) -> MassTable:
    """Give each node's rival its mass. `ties` is nodes × communities, and `odds` other sources'."""
    if not locality:
        return table
    return with_doubt(
        table, labels, locality * border_doubt(edges, labels, ties, table.members()), odds
    )


def forget_untied(beliefs: Beliefs, ties: sparse.csr_array) -> None:
    """Drop the lighter sets that hold a community in which the node has no neighbour."""
    rows = np.flatnonzero(beliefs.masses[:, 1])
    untied = np.packbits(at_candidates(ties, beliefs, rows) == 0, axis=1, bitorder="little")
    beliefs.masses[rows, 1:] *= beliefs.subsets[rows, 1:] & untied == 0


def border_doubt(
    edges: Edges, labels: Ints, ties: sparse.csr_array, members: sparse.csr_array
) -> sparse.csr_array:
    """Give nodes × communities: the mass that a precise node's rival has at full locality."""
    labelled = one_hot(labels, ties.shape[1])
    outward = ties - ties * labelled
    rivals = row_argmax(outward)
    # A node with no neighbour elsewhere could only stray to where its community's edges go.
    is_inner = rivals < 0
    rivals[is_inner] = row_argmax(sparse.csr_array(labelled.T @ outward))[labels[is_inner]]
    rivals[np.diff(members.indptr) > 1] = -1
    rows = np.flatnonzero(rivals >= 0)
    returning, inside = found = np.zeros((2, len(rows)))
    _walk_two_steps(edges.unsigned(), rows, Edges.of(ties).unsigned(), labels, found)
    links = np.diff(edges.indptr)[rows]
    unlinked = 1 - inside / np.maximum(np.bincount(labels)[labels[rows]] - 1, 1)
    astray = (links * (1 - returning) + 0.5) / (links + 1)
    odds = (unlinked * astray / (1 - unlinked * astray)) ** 3
    doubt = (odds / (1 + 4 * odds)).round(12)
    doubt = np.where(is_inner[rows], doubt * FAINT / (doubt + FAINT), doubt)
    masses = one_hot(rivals, ties.shape[1])
    masses.data = doubt
    return masses


@kernel.from_entries(25_000)
def _walk_two_steps(edges: Edges, rows: Ints, ties: Edges, labels: Ints, found: Floats) -> None:
    """Fill two rows: the chance to end in a node's own community, and its neighbours there."""
    for place in range(len(rows)):
        node = rows[place]
        returning = inside = 0.0
        for edge in range(edges.indptr[node], edges.indptr[node + 1]):
            other = edges.indices[edge]
            back = entry_of(ties, other, labels[node]) / edges.degrees[other]
            returning += edges.weights[edge] * back
            inside += labels[other] == labels[node]
        found[0, place], found[1, place] = returning / edges.degrees[node], inside


def with_doubt(
    table: MassTable, labels: Ints, rivals: sparse.csr_array, odds: sparse.csr_array | None = None
) -> MassTable:
    """Move mass to single communities, until each is as plausible as `rivals` says."""
    plausible = table.spread(1.0)
    extra = (rivals - plausible).maximum(0).tocsr()
    if not extra.nnz:
        return table
    rows = entry_rows(extra)
    if odds is not None:
        # This doubt comes from the edges alone.
        extra.data *= np.exp(np.minimum(odds[rows, extra.indices] - odds[rows, labels[rows]], 0))
    extra.data /= np.maximum(1 - extra.sum(axis=1), 1e-9)[rows]
    # Doubt lowers a node's confidence, but leaves it in the communities that its edges support.
    lead = np.minimum(row_maxima(table.masses), row_maxima(table.pignistic()))
    room = np.maximum(lead[rows] - plausible[rows, extra.indices], 0)
    extra.data = np.minimum(extra.data, 0.99 * room)
    singles = sparse.csr_array((extra.data, extra.indices + 1, extra.indptr), table.masses.shape)
    return MassTable(table.sets, normalised(table.masses + singles))
