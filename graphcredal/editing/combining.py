"""Several results on the same nodes, fused into one."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from graphcredal.belief.base import groups_of
from graphcredal.belief.combination import RULES, Body, combined
from graphcredal.belief.covers import one_level
from graphcredal.belief.fit import Fit, PerCommunity
from graphcredal.belief.given import with_medoids_inside
from graphcredal.belief.kinds import group_nodes, only_rows
from graphcredal.belief.mass_table import MassTable
from graphcredal.belief.matching import matches
from graphcredal.belief.meaning import combined_meaning
from graphcredal.belief.partition import CredalPartition, as_fit, as_partition
from graphcredal.errors import Caveat, InputError, InputTypeError, warn_of
from graphcredal.graph.roster import Roster
from graphcredal.graph.rows import is_of_rows, lined_up, partition_rows
from graphcredal.support.checks import check_choice, strict_options
from graphcredal.support.version import VERSION

#: These say how the first result read its graph, and so how tables and pictures should.
_READING = ("weight", "signed", "directed", "layers")
_MIXED = Caveat(
    "mixed_meanings",
    'In some of these results a set means "in all of these communities", and in others "in one of '
    'them". The combination reads every set as "one". See set_meaning.',
)


@strict_options
def combine_results(results: Iterable[CredalPartition], rule: str = "average") -> CredalPartition:
    """Match the communities of several results on the same nodes, and combine their masses.

    The first result sets the communities, their numbers and the order of the nodes. Those of each
    other result are paired with them by shared members, one to one if the counts are equal.
    Otherwise, where the other is finer its parts count as one, and where it is coarser its
    community stands for the set of those that it covers. One that then holds only outliers of the
    first stands for the empty set.

    Parameters
    ----------
    results : list of CredalPartition
        Two or more, of any methods. Put the finest first to keep its detail.
    rule : {"average", "dempster", "dubois_prade"}
        The average is of each set's masses. The other rules multiply one mass from each result,
        and give the product to the intersection of the sets. Where that is empty, Dempster's drops
        the product and scales the rest to one, and Dubois and Prade's gives it to the union. Both
        assume independent results, so they count shared evidence twice.

    Returns
    -------
    CredalPartition
        ``details["conflict"]`` has, in the order of ``nodes`` and under every rule, the sum of the
        products whose intersection is empty. Where it is total, Dempster's rule makes the node an
        outlier. ``details["matches"][r][j]`` lists the communities that number ``j`` of result
        ``r`` stands for. A community keeps a name on which no two results disagree. One that would
        be left empty keeps its medoid, which gets just enough mass to stay. With no graph at hand,
        ``shares()`` gives those of the first result; every call that takes the graph, and `soften`,
        finds them anew.
        ``set_meaning`` is "all" if it is so in every result, except under Dubois and Prade's rule,
        whose unions stand for doubt. A mixture of both meanings gets a warning.

    References
    ----------
    G. Shafer, A Mathematical Theory of Evidence, Princeton University Press, 1976.

    D. Dubois and H. Prade, "Representation and combination of uncertainty with belief functions
    and possibility measures", Computational Intelligence 4(3), 1988.

    Examples
    --------
    >>> first = CredalPartition("abc", [{0}, {1}], [[1, 0], [1, 0], [0, 1]], "ac")
    >>> second = CredalPartition("abc", [{0}, {1}], [[0, 1], [1, 0], [1, 0]], "ca")
    >>> fused = combine_results([first, second], rule="dubois_prade")
    >>> fused.bridges, fused.details["conflict"]
    ({'b': frozenset({0, 1})}, (0.0, 1.0, 0.0))
    """
    check_choice("rule", rule, RULES)
    listed = _checked(results)
    first, count = listed[0], listed[0].n_communities
    fits = [_in_order_of(first, result) for result in listed]
    images: list[list[tuple[int, ...]]] = [[(k,) for k in range(count)]]
    images += [matches(fit, fits[0]) for fit in fits[1:]]
    bodies = [Body.of(fit.table, own) for fit, own in zip(fits, images, strict=True)]
    table, conflict = combined(bodies, rule, count)
    details = {
        "conflict": tuple(conflict.tolist()),
        "matches": tuple(map(tuple, images)),
        "version": VERSION,
    }
    # Results of different graphs, such as the layers of one, belong to none of them.
    for name in ["group_rows", "rows", *["graph"] * _are_of_one_graph(listed)]:
        if name in first.details:
            details[name] = first.details[name]
    names, meanings = _names(listed, images), [result.set_meaning for result in listed]
    fit = Fit(
        *with_medoids_inside(table, fits[0].medoids),
        params={name: first.params[name] for name in _READING if name in first.params}
        | {"rule": rule, "methods": tuple(result.method for result in listed)},
        details=details,
        per_community=PerCommunity(names=names) if any(n is not None for n in names) else {},
        caveats=(_MIXED,) if len(set(meanings)) > 1 else (),
        set_meaning=combined_meaning(meanings, rule),
    )
    warn_of(fit.caveats)
    return as_partition(_labels_and_shares(fit, as_fit(first)), first.nodes, "combination")


def _checked(results: Any) -> list[CredalPartition]:
    if isinstance(results, Mapping):
        results = results.values()
    if not isinstance(results, Iterable) or isinstance(results, str):
        raise InputTypeError(
            f"combine_results takes a list of results, got a {type(results).__name__}."
        )
    listed = []
    for place, given in enumerate(results):
        result, caveats = one_level(given)
        if not isinstance(result, CredalPartition):
            raise InputTypeError(
                f"Result {place} is a {type(result).__name__}, and only a CredalPartition has "
                "masses to combine. soften gives masses to the communities of another tool."
            )
        warn_of(caveats, f"Result {place}: ")
        listed.append(result)
    if len(listed) < 2:
        raise InputError(f"combine_results needs at least two results, got {len(listed)}.")
    roster = Roster.of_result(min(listed, key=is_of_rows))
    listed = [lined_up(result, roster) for result in listed]
    for place, result in enumerate(listed):
        _check_alike(listed[0], result, place)
    return listed


def _check_alike(first: CredalPartition, result: CredalPartition, place: int) -> None:
    if result.nodes != first.nodes and (odd := set(result.nodes) ^ set(first.nodes)):
        raise InputError(
            f"Results 0 and {place} need the same nodes, but only one has {min(odd, key=repr)!r}."
        )
    has_groups = groups_of(first) is not None or groups_of(result) is not None
    if has_groups and set(group_nodes(first)) != set(group_nodes(result)):
        raise InputError(f"Results 0 and {place} disagree on which nodes are groups.")
    if result.n_communities and not first.n_communities:
        raise InputError(
            f"The first result sets the communities, and it has none. Put result {place} first."
        )


def _are_of_one_graph(results: list[CredalPartition]) -> bool:
    return len({result.details.get("graph") for result in results} - {None}) == 1


def _in_order_of(first: CredalPartition, result: CredalPartition) -> Fit:
    """Give a result's masses and medoids on the rows of the first."""
    fit, rows = as_fit(result), partition_rows(result, first.nodes)
    return replace(
        fit, table=fit.table.at(rows), medoids=np.append(np.argsort(rows), -1)[fit.medoids]
    )


def _names(results: list[CredalPartition], images: list[Any]) -> list[Any]:
    """Give each community the one name that it and its one-to-one matches have, if no other has."""
    offers: list[list[Any]] = [[] for _ in images[0]]
    for result, own in zip(results, images, strict=True):
        claims = Counter(k for image in own for k in image)
        for name, image in zip(result.names, own, strict=True):
            is_paired = len(image) == 1 and claims[image[0]] == 1
            if name is not None and is_paired and name not in offers[image[0]]:
                offers[image[0]].append(name)
    uses = Counter(repr(name) for own in offers for name in own)
    return [own[0] if len(own) == 1 and uses[repr(own[0])] == 1 else None for own in offers]


def _labels_and_shares(fit: Fit, first: Fit) -> Fit:
    """Keep the first result's shares, and its labels where those still are a node's own."""
    if first.shares is None:
        return fit
    before = first.table.most_probable if first.labels is None else first.labels
    table, is_placed = fit.table, ~fit.table.is_outlier
    # Only some rows are spread, since a coarser result puts mass on very large sets.
    is_new = is_placed & first.table.is_outlier
    shares = only_rows(first.shares, is_placed & ~is_new)
    shares = shares + MassTable(table.sets, only_rows(table.masses, is_new)).pignistic()
    is_own = table.holds(np.arange(len(before)), before)
    labels = before.copy()
    labels[~is_own] = table.at(np.flatnonzero(~is_own)).likeliest_own
    return replace(fit, shares=shares, labels=labels)
