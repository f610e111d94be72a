"""Rules that combine several sources' masses on the same rows and the same communities.

Only sets that carry mass are ever formed, so the work for a node is the product of the numbers of
its focal sets, whatever the number of communities.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from graphcredal.belief.mass_table import MassTable
from graphcredal.errors import InputError
from graphcredal.support.arrays import Floats, Ints, entry_rows, normalised, one_hot, row_lists

RULES = ("average", "dempster", "dubois_prade")
_EMPTY = frozenset[int]()
_PRODUCTS_AT_ONCE = 1 << 20
#: Unions multiply with each source. Beyond both of these, memory would run out before the end.
_MOST_PRODUCTS, _MOST_PRODUCTS_A_NODE = 1 << 27, 1 << 10


class Body(NamedTuple):
    """A body of evidence: distinct focal elements, and rows × those with the masses."""

    elements: list[Any]
    masses: sparse.csr_array

    @classmethod
    def of(cls, table: MassTable, images: Sequence[Sequence[int]]) -> "Body":
        """Take a table's masses, with each community replaced by those that it stands for."""
        sets = [_EMPTY.union(*map(images.__getitem__, own)) for own in row_lists(table.sets)]
        return _gathered(sets, table.masses)


def combined(bodies: Sequence[Body], rule: str, count: int) -> tuple[MassTable, Floats]:
    """Give the combined masses, and each row's conflict, which is the same under every rule."""
    body, agreement = _dempster(bodies)
    if rule == "average":
        body = _side_by_side([Body(sets, masses / len(bodies)) for sets, masses in bodies])
    elif rule == "dubois_prade":
        body = _dubois_prade(bodies)
    # The empty set is always listed, and takes a row of which total conflict has left nothing.
    is_void = np.diff(body.masses.indptr) == 0
    body = _side_by_side([body, Body([_EMPTY], one_hot(np.where(is_void, 0, -1), 1))])
    return MassTable.of(body.elements, normalised(body.masses), count), (1 - agreement).clip(0, 1)


def _dempster(bodies: Sequence[Body]) -> tuple[Body, Floats]:
    """Give the normalised masses of the intersections, and what they summed to before."""
    joint, agreement = bodies[0], np.ones(bodies[0].masses.shape[0])
    for body in bodies[1:]:
        sets, masses = _multiplied(joint, body, lambda first, second: first & second or None)
        agreement *= masses.sum(axis=1)
        # At every step, so that many sources do not underflow into total conflict.
        joint = Body(sets, normalised(masses))
    return joint, agreement


def _dubois_prade(bodies: Sequence[Body]) -> Body:
    """Give each product of masses to the intersection of all its sets, or else to their union."""
    # Taken two at a time the rule depends on the order, so both sets are carried to the end.
    joint = Body([(own, own) for own in bodies[0].elements], bodies[0].masses)
    for body in bodies[1:]:
        products = _products(joint, body)
        if products.sum() > max(_MOST_PRODUCTS, _MOST_PRODUCTS_A_NODE * len(products)):
            raise InputError(
                f'rule="dubois_prade" would form {products.mean():,.0f} sets for each node, since '
                'these results spread their masses so widely. Combine fewer, or use "average" or '
                '"dempster".'
            )
        joint = _multiplied(joint, body, lambda both, own: (both[0] & own, both[1] | own))
    return _gathered([common or union for common, union in joint.elements], joint.masses)


def _multiplied(first: Body, second: Body, join: Callable[[Any, Any], Any]) -> Body:
    """Give each product of two masses in a row to the `join` of their elements, unless None."""
    numbers: dict[Any, int] = {}
    parts = []
    for rows in _row_blocks(_products(first, second)):
        left, right = first.masses[rows], second.masses[rows]
        own_rows, at_left, at_right = _entry_pairs(left, right)
        codes = left.indices[at_left].astype(np.int64) * right.shape[1] + right.indices[at_right]
        distinct, places = np.unique(codes, return_inverse=True)
        pairs = zip(*(own.tolist() for own in np.divmod(distinct, right.shape[1])), strict=True)
        joined = (join(first.elements[a], second.elements[b]) for a, b in pairs)
        found = [-1 if own is None else numbers.setdefault(own, len(numbers)) for own in joined]
        columns, values = np.array(found, int)[places], left.data[at_left] * right.data[at_right]
        kept = (columns >= 0) & (values > 0)
        entries = values[kept], (own_rows[kept], columns[kept])
        parts.append(sparse.csr_array(entries, (left.shape[0], len(numbers))))
    for part in parts:
        part.resize(part.shape[0], len(numbers))
    return Body(list(numbers), sparse.csr_array(sparse.vstack(parts, format="csr")))


def _products(first: Body, second: Body) -> Ints:
    return np.diff(first.masses.indptr).astype(np.int64) * np.diff(second.masses.indptr)


def _row_blocks(products: Ints) -> Iterator[slice]:
    cuts = np.flatnonzero(np.diff(products.cumsum() // _PRODUCTS_AT_ONCE)) + 1
    return (slice(*ends) for ends in pairwise([0, *cuts.tolist(), len(products)]))


def _entry_pairs(left: sparse.csr_array, right: sparse.csr_array) -> tuple[Ints, Ints, Ints]:
    """List every pair of an entry of each array in the same row: the row, and their places."""
    rows = entry_rows(left)
    partners = np.diff(right.indptr)[rows]
    at_left = np.repeat(np.arange(left.nnz), partners)
    shifts = right.indptr[rows] - (partners.cumsum() - partners)
    return rows[at_left], at_left, np.arange(len(at_left)) + shifts[at_left]


def _side_by_side(bodies: Sequence[Body]) -> Body:
    """Add the masses of several bodies."""
    masses = sparse.csr_array(sparse.hstack([body.masses for body in bodies], format="csr"))
    return _gathered([own for body in bodies for own in body.elements], masses)


def _gathered(elements: list[Any], masses: sparse.csr_array) -> Body:
    """Add up the masses of equal elements."""
    numbers: dict[Any, int] = {}
    columns = np.array([numbers.setdefault(own, len(numbers)) for own in elements], int)
    return Body(list(numbers), masses @ one_hot(columns, len(numbers)))
