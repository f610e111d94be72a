"""Rules that combine several sources' masses on the same rows and the same communities.

Only sets that carry mass are ever formed, so the work for a node is at most the product of the
numbers of its focal sets, whatever the number of communities.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from operator import and_
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from graphcredal.belief.mass_table import MassTable
from graphcredal.errors import InputError
from graphcredal.support.arrays import Floats, entry_rows, incidence, normalised, one_hot, row_lists

RULES = ("average", "dempster", "dubois_prade")
_EMPTY = frozenset[int]()
_PRODUCTS_AT_ONCE, _MOST_MARKS = 1 << 20, 8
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
    body, agreement = _dempster(bodies, count)
    if rule == "average":
        body = _side_by_side([Body(sets, masses / len(bodies)) for sets, masses in bodies])
    elif rule == "dubois_prade":
        body = _dubois_prade(bodies)
    # The empty set is always listed, and takes a row of which total conflict has left nothing.
    is_void = np.diff(body.masses.indptr) == 0
    body = _side_by_side([body, Body([_EMPTY], one_hot(np.where(is_void, 0, -1), 1))])
    return MassTable.of(body.elements, normalised(body.masses), count), (1 - agreement).clip(0, 1)


def _dempster(bodies: Sequence[Body], count: int) -> tuple[Body, Floats]:
    """Give the normalised masses of the intersections, and what they summed to before."""
    joint, agreement = bodies[0], np.ones(bodies[0].masses.shape[0])
    for body in bodies[1:]:
        sets, masses = _multiplied(joint, body, and_, _meeting(joint, body, count))
        masses.data[np.array([not own for own in sets], bool)[masses.indices]] = 0
        masses.eliminate_zeros()
        agreement *= masses.sum(axis=1)
        # At every step, so that many sources do not underflow into total conflict.
        joint = Body(sets, normalised(masses))
    return joint, agreement


def _dubois_prade(bodies: Sequence[Body]) -> Body:
    """Give each product of masses to the intersection of all its sets, or else to their union."""
    # Taken two at a time the rule depends on the order, so both sets are carried to the end.
    joint = Body([(own, own) for own in bodies[0].elements], bodies[0].masses)
    for body in bodies[1:]:
        every_pair = [one_hot(np.zeros(len(own.elements), int), 1) for own in (joint, body)]
        products = _products(joint, body, every_pair)
        if products.sum() > max(_MOST_PRODUCTS, _MOST_PRODUCTS_A_NODE * len(products)):
            raise InputError(
                f'rule="dubois_prade" would form {products.mean():,.0f} sets for each node, since '
                'these results spread their masses so widely. Combine fewer, or use "average" or '
                '"dempster".'
            )
        joint = _multiplied(
            joint, body, lambda old, new: (old[0] & new, _union(old[1], new)), every_pair
        )
    return _gathered([common or union for common, union in joint.elements], joint.masses)


def _union(first: frozenset[int], second: frozenset[int]) -> frozenset[int]:
    """Join two sets, with no copy of a large one that holds the other."""
    small, large = sorted([first, second], key=len)
    return large if small <= large else large | small


def _meeting(first: Body, second: Body, count: int) -> list[sparse.csr_array]:
    """Mark the sets of two bodies so that two which meet share a mark, and few others do."""

    # A large set would need many marks. It gets one, which the other side's sets all have too.
    def marks(body: Body, of_large: int, of_all: int) -> sparse.csr_array:
        sets = ([of_large] if len(own) > _MOST_MARKS else own for own in body.elements)
        return incidence([[*own, of_all] if own else [] for own in sets], count + 2)

    return [marks(first, count, count + 1), marks(second, count + 1, count)]


def _multiplied(
    first: Body, second: Body, join: Callable[[Any, Any], Any], marks: list[sparse.csr_array]
) -> Body:
    """Give the product of two masses in a row to the `join` of their elements.

    Each body has elements × `marks`, and only elements that share a mark are multiplied.
    """
    numbers: dict[Any, int] = {}
    parts = []
    for rows in _row_blocks(_products(first, second, marks)):
        left, right = first.masses[rows], second.masses[rows]
        pairs = _entry_pairs(left, right, marks)
        codes = left.indices[pairs.row].astype(np.int64) * right.shape[1] + right.indices[pairs.col]
        distinct, places = np.unique(codes, return_inverse=True)
        ends = zip(*(own.tolist() for own in np.divmod(distinct, right.shape[1])), strict=True)
        joined = (join(first.elements[a], second.elements[b]) for a, b in ends)
        columns = np.array([numbers.setdefault(own, len(numbers)) for own in joined], int)
        values = left.data[pairs.row] * right.data[pairs.col]
        entries = values, (entry_rows(left)[pairs.row], columns[places])
        parts.append(sparse.csr_array(entries, (left.shape[0], len(numbers))))
    for part in parts:
        part.resize(part.shape[0], len(numbers))
        part.eliminate_zeros()
    return Body(list(numbers), sparse.csr_array(sparse.vstack(parts, format="csr")))


def _products(first: Body, second: Body, marks: list[sparse.csr_array]) -> Floats:
    """Count each row's pairs of masses, once for each mark that they share."""
    return (first.masses.sign() @ marks[0]).multiply(second.masses.sign() @ marks[1]).sum(axis=1)


def _row_blocks(products: Floats) -> Iterator[slice]:
    cuts = np.flatnonzero(np.diff(products.cumsum() // _PRODUCTS_AT_ONCE)) + 1
    return (slice(*ends) for ends in pairwise([0, *cuts.tolist(), len(products)]))


def _entry_pairs(
    left: sparse.csr_array, right: sparse.csr_array, marks: list[sparse.csr_array]
) -> sparse.coo_array:
    """Give the left's stored entries × the right's: those in one row that share a mark."""
    marked = sparse.csr_array(sparse.vstack([marks[0][left.indices], marks[1][right.indices]]))
    rows = np.concatenate([entry_rows(left), entry_rows(right)], dtype=np.int64)
    codes = rows[entry_rows(marked)] * marked.shape[1] + marked.indices
    distinct, places = np.unique(codes, return_inverse=True)
    marked = sparse.csr_array((marked.data, places, marked.indptr), (len(rows), len(distinct)))
    return (marked[: left.nnz] @ marked[left.nnz :].T).tocoo()


def _side_by_side(bodies: Sequence[Body]) -> Body:
    """Add the masses of several bodies."""
    masses = sparse.csr_array(sparse.hstack([body.masses for body in bodies], format="csr"))
    return _gathered([own for body in bodies for own in body.elements], masses)


def _gathered(elements: list[Any], masses: sparse.csr_array) -> Body:
    """Add up the masses of equal elements."""
    numbers: dict[Any, int] = {}
    columns = np.array([numbers.setdefault(own, len(numbers)) for own in elements], int)
    return Body(list(numbers), masses @ one_hot(columns, len(numbers)))
