"""Looking inside one community of a result."""

from numbers import Integral
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.analysis.ties import Ties
from graphcredal.api.detect import detect_communities
from graphcredal.belief.medoids import medoid_rows
from graphcredal.belief.overview import renumbered_joins
from graphcredal.belief.partition import CredalPartition
from graphcredal.belief.saved_form import RUN_FIELDS
from graphcredal.errors import InputError, holding_warnings, warn
from graphcredal.graph.sparse_graph import SparseGraph
from graphcredal.methods.blockmodel.evidence.known import Known
from graphcredal.shares.nodes import with_shares
from graphcredal.support.arrays import Ints, incidence, row_argmax
from graphcredal.support.checks import check_count, strict_options
from graphcredal.support.text import nearest_hint

#: The options that a split takes from the result.
_INHERITED = ("seed", "overlap", "min_size", "directed")
# A node's heaviest set stays ahead by this factor, though its mass is divided among the parts.
_LEAD = 1 + 1e-6


@strict_options
def split_community(
    G: Any, result: CredalPartition, community: Any, n_communities: int | None = None
) -> CredalPartition:
    """Find the communities inside one community, and leave the others as they are.

    The block model runs on the community's own edges, with the result's weights, seed,
    ``overlap``, ``min_size`` and ``directed``.

    Parameters
    ----------
    G : graph
    result : CredalPartition
    community : int or name
    n_communities : int, optional
        The number of parts. By default it is found, and a community with no structure inside
        stays whole, with a warning.

    Returns
    -------
    CredalPartition
        The largest part keeps the community's number and name, and the others go to the end.
        ``details["splits"]`` lists the numbers of each split's parts.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.ring_of_cliques(4, 8)
    >>> halves = detect_communities(G, 2, method="blockmodel")
    >>> split_community(G, halves, 0).details["splits"]
    ((0, 2),)
    """
    ties = Ties.of(G, result)
    number = _number_of(community, result)
    rows = ties.members[:, [number]].nonzero()[0]
    if n_communities is not None:
        check_count("n_communities", n_communities, len(rows), f"nodes in community {number}")
    inside = SparseGraph(ties.nodes, ties.adjacency if ties.arcs is None else ties.arcs).subgraph(
        rows
    )
    options: Any = {name: result.params[name] for name in _INHERITED if name in result.params}
    with holding_warnings() as doubts:
        parts = detect_communities(inside, n_communities, method="blockmodel", **options)
    is_unclear = any(doubt.startswith("No clear") for doubt in doubts)
    if n_communities is None and (is_unclear or parts.n_communities < 2):
        warn(
            f"No clear community structure was found inside community {number}, so it stays "
            "whole. To split it anyway, give n_communities."
        )
        return result
    return _with_parts(ties, number, rows, parts) if parts.n_communities > 1 else result


def _number_of(community: Any, result: CredalPartition) -> int:
    count, names = result.n_communities, [name for name in result.names if name is not None]
    if isinstance(community, Integral) and not isinstance(community, bool):
        if 0 <= int(community) < count:
            return int(community)
    elif community in names:
        return result.names.index(community)
    there = f"the numbers run from 0 to {count - 1}" if count else "the result has none"
    raise InputError(
        f"There is no community {community!r}; {there}.{nearest_hint(community, names)}"
    )


def _with_parts(ties: Ties, number: int, rows: Ints, parts: CredalPartition) -> CredalPartition:
    result = ties.result
    numbers = [number, *range(result.n_communities, result.n_communities + parts.n_communities - 1)]
    # A node that the parts do not place goes with its neighbours, or else with the largest part.
    nearest = np.maximum(row_argmax(ties.adjacency[:, rows] @ parts.membership_matrix()), 0)
    masses, columns = result.mass_matrix()[ties.rows], {s: c for c, s in enumerate(result._sets)}
    is_touched = result.plausibility(sparse=True)[:, [number]].toarray().ravel()[ties.rows] > 0
    kept = masses.tocoo()
    entries = [np.column_stack([kept.row, kept.col, kept.data])[~is_touched[kept.row]]]
    for row in np.flatnonzero(is_touched).tolist():
        node, inner = ties.nodes[row], {frozenset([nearest[row]]): 1.0}
        if node in result.communities[number] and node not in parts.outliers:
            inner = parts.mass(node)
        shares = {frozenset(numbers[k] for k in own): mass for own, mass in inner.items() if own}
        divided = _divided(result.mass(node), number, shares)
        places = [columns.setdefault(tuple(sorted(own)), len(columns)) for own in divided]
        entries.append(np.column_stack([[row] * len(places), places, list(divided.values())]))
    for own in zip(numbers):
        columns.setdefault(own, len(columns))
    *places, values = np.vstack(entries).T
    masses = sparse.csr_array((values, np.array(places, int)), (len(ties.nodes), len(columns)))
    members = incidence(list(columns), numbers[-1] + 1)[row_argmax(masses)]
    others = [ties.row_of(medoid) for k, medoid in enumerate(result.medoids) if k != number]
    medoids = list(result.medoids) + [None] * (len(numbers) - 1)
    for k, row in zip(numbers, medoid_rows(ties.adjacency, members, numbers, others), strict=True):
        medoids[k] = ties.nodes[row]
    record = {name: getattr(result, name) for name in RUN_FIELDS}
    record["details"] = _details(result, parts, numbers)
    masses = masses[np.argsort(ties.rows)]
    finer = CredalPartition(result.nodes, list(columns), masses, medoids, **record)
    support = result.details.get("support", {}).get(Known.name)
    return with_shares(finer, ties.adjacency, ties.rows, support and np.isinf(support))


def _divided(
    masses: dict[frozenset[int], float], number: int, shares: dict[frozenset[int], float]
) -> dict[frozenset[int], float]:
    """Divide each set that holds `number` among its parts. Both list the heaviest first."""
    divided = {
        own - {number} | part: mass * share
        for own, mass in masses.items()
        for part, share in (shares if number in own else {frozenset[int](): 1.0}).items()
    }
    first, *others = divided
    divided[first] = max([divided[first], *(_LEAD * divided[own] for own in others)])
    total = sum(divided.values())
    return {own: mass / total for own, mass in divided.items()}


def _details(result: CredalPartition, parts: CredalPartition, numbers: list[int]) -> dict[str, Any]:
    """Extend each list of the details, which has an entry a community, to the new parts."""
    details = {name: value for name, value in result.details.items() if name != "other_levels"}
    found = parts.details | {"joins": renumbered_joins(parts.details["joins"], numbers)}
    for name, value in details.items():
        if isinstance(value, list):
            old = value[numbers[0]]
            own = found.get(name) or [
                old,
                *[None if name == "names" else old] * len(numbers[1:]),
            ]
            details[name] = [*value[: numbers[0]], own[0], *value[numbers[0] + 1 :], *own[1:]]
    return details | {"splits": (*details.get("splits", ()), tuple(numbers))}
