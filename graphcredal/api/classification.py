"""A set of classes for each node, which holds the true one as often as the caller asks."""

import textwrap
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.api.plan import Call, Plan
from graphcredal.api.precomputed import roster_of
from graphcredal.api.steps import convert, run, wrap
from graphcredal.belief.fit import Fit
from graphcredal.belief.kinds import kind_column
from graphcredal.belief.meaning import CLASSIFIED
from graphcredal.belief.partition import CredalPartition, as_partition
from graphcredal.errors import InputError, warn_of
from graphcredal.given.communities import check_nodes, read_cover
from graphcredal.given.files import FileOptions
from graphcredal.graph.evidence import Evidence, names_by_node
from graphcredal.graph.ordering import sort_key
from graphcredal.graph.prepared import PreparedGraph
from graphcredal.graph.roster import Roster
from graphcredal.graph.sparse_graph import SparseGraph
from graphcredal.methods.classes.engine import Known, all_rows, check_enough, fit_classes
from graphcredal.methods.classes.neighbours import neighbour_graph
from graphcredal.methods.common import Settings
from graphcredal.methods.medoids.objects import Objects, as_objects
from graphcredal.shares.nodes import with_shares
from graphcredal.similarity import PRECOMPUTED
from graphcredal.support.arrays import Node
from graphcredal.support.checks import Seed, check_number, strict_options
from graphcredal.support.text import counted, in_words
from graphcredal.support.threads import interruptibly
from graphcredal.support.version import VERSION
from graphcredal.tables.options import DEFAULTS
from graphcredal.tables.table import Table, paragraph

_LINE = 96


class Classification(Table):
    """A row for each node, with its likeliest class and its set of classes; see `classify`."""

    _most_rows = 20

    def __init__(self, result: CredalPartition) -> None:
        self.result, names, heaviest = result, result.names, result.decide("mass")
        named = {own: frozenset(names[k] for k in own) for own in set(heaviest.values())}
        self.sets = {node: named[own] for node, own in heaviest.items()}
        self.labels = {node: names[k] for node, k in result.labels.items()}
        columns = {
            "node": result.nodes,
            **kind_column(result),
            "label": self.labels.values(),
            "classes": self.sets.values(),
            "known": [node in result.params["known"] for node in result.nodes],
        }
        rows = zip(*columns.values(), strict=True)
        super().__init__([dict(zip(columns, row, strict=True)) for row in rows], columns)

    @cached_property
    def _heading(self) -> str:
        sizes = [len(record["classes"]) for record in self if not record["known"]]
        others = (
            f"Of {counted(len(sizes), 'other node')}, {sizes.count(1):,} got one class; a set has "
            f"{np.mean(sizes or 0):.1f} in the mean."
        )
        return (
            f"{self.result.n_communities:,} classes, at a coverage of "
            f"{self.result.params['coverage']}. When left out, "
            f"{self.result.details['left_out_accuracy']:.0%} of the {len(self) - len(sizes):,} "
            f"known members were predicted. {others if sizes else 'There is no other node.'}"
        )

    def __repr__(self) -> str:
        return "\n".join([*textwrap.wrap(self._heading, _LINE), "", super().__repr__()])

    def _repr_html_(self) -> str:
        return paragraph(self._heading) + super()._repr_html_()

    def _row(self, record: dict[str, Any]) -> list[Any]:
        others = sorted(record["classes"] - {record["label"]}, key=sort_key)
        classes = in_words([str(name) for name in (record["label"], *others)], "or")
        return super()._row(record | {"node": str(record["node"]), "classes": classes})


@strict_options
def classify(
    G: Any,
    known: Any,
    coverage: float = 0.9,
    *,
    weight: str | None = "weight",
    seed: Seed = 0,
    attributes: Sequence[str] | None = None,
    similarity: str | None = None,
) -> Classification:
    """Give each node a set of classes that holds its true one with a stated probability.

    The known classes spread along the edges, and within the graph's communities. Each tenth of the
    known members is left out in turn, of the scores and of the fit of their weights. A set keeps
    each class that scores above the worst 1 - coverage of those members did for their own class.

    The coverage is a mean over the nodes and over samples of known members, and not a promise for
    one node or one class. It assumes that the known members are a random sample of the nodes.
    As with any cross-conformal method, the proven bound allows about twice the misses that were
    asked for; the measured coverage is at the level asked, or a little above.

    Parameters
    ----------
    G : graph, or a matrix of dissimilarities
    known : communities in any form
        As for `detect_communities`, with one class for a node. It needs two classes or more, and
        coverage / (1 - coverage) members, which is 9 at 0.9.
    coverage : float
        Above 0 and below 1.
    weight, seed, attributes
        As for `detect_communities`. An attribute counts as far as it predicts the known members.
    similarity : "precomputed", optional
        `G` holds dissimilarities, and the classes spread among nearest neighbours.

    Returns
    -------
    Table
        With a row for each node. ``sets`` gives each node its frozenset of classes, which is never
        empty, and ``labels`` its likeliest class. A known member keeps its own. ``result`` is a
        `CredalPartition` with a named community for each class. Its mass on a node's set is the
        coverage, or a half if that is more, and the rest is on the set of all classes.

    References
    ----------
    V. Vovk, "Cross-conformal predictors", Annals of Mathematics and Artificial Intelligence 74,
    2015.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.barbell_graph(20, 1)
    >>> found = classify(G, {node: "left" if node < 20 else "right" for node in range(1, 41, 2)})
    >>> found.labels[0], found.sets[40]
    ('left', frozenset({'right'}))
    """
    if not 0 < (coverage := check_number("coverage", coverage, -np.inf)) < 1:
        raise InputError(f"coverage must be above 0 and below 1, such as 0.9; got {coverage:g}.")
    if similarity is not None and not (isinstance(similarity, str) and similarity == PRECOMPUTED):
        raise InputError('classify uses no index: similarity is "precomputed", or is left out.')
    call = Call.of(similarity=similarity, weight=weight, seed=seed, attributes=attributes)
    if call.is_precomputed:
        return Classification(_of_objects(as_objects(G), known, coverage, call))
    graph = convert(G, call)
    members = _read_known(known, Roster(graph.whole.nodes, G), coverage)
    fit = _fit(graph, members, coverage, call.seed)
    rows = all_rows(graph)
    work = partial(with_shares, fit, graph.among(rows).adjacency, rows, graph.is_group, fit.labels)
    fit = interruptibly(work, graph.whole.adjacency.nnz)
    fit = replace(fit, params=fit.params | _as_params(members, graph.whole.nodes))
    result = wrap(fit, Plan(CLASSIFIED, _Settings(seed=call.seed), call.weight), graph)
    return Classification(result)


class _Settings(Settings):
    @property
    def params(self) -> dict[str, Any]:
        return {"seed": self.seed}


def _of_objects(objects: Objects, known: Any, coverage: float, call: Call) -> CredalPartition:
    members = _read_known(known, roster_of(objects), coverage)
    order, adjacency = neighbour_graph(objects)
    graph = PreparedGraph.of(SparseGraph(range(len(order)), adjacency), "weight", False, {})
    fit = _fit(graph, members._replace(classes=members.classes[order]), coverage, call.seed)
    back, details = np.argsort(order), fit.details | {"version": VERSION}
    if objects.origin is not None and not objects.is_by_name:
        details["rows"] = objects.origin
    params = fit.params | {"seed": call.seed, "similarity": PRECOMPUTED}
    fit = replace(
        fit,
        table=fit.table.at(back),
        medoids=order[fit.medoids],
        labels=np.asarray(fit.labels)[back],
        params=params | _as_params(members, objects.names),
        details=details,
    ).with_caveats(*objects.caveats)
    warn_of(fit.caveats)
    return as_partition(fit, objects.names, CLASSIFIED)


def _read_known(known: Any, roster: Roster, coverage: float) -> Known:
    cover = read_cover(known, "known", roster, FileOptions(table=DEFAULTS))
    check_nodes(cover, roster, "known")
    named = {node: own for node, own in names_by_node(cover).items() if node in roster.known}
    if several := [node for node, own in named.items() if len(own) > 1]:
        node = min(several, key=sort_key)
        raise InputError(
            f"known puts {node!r} in the classes {in_words(list(map(repr, named[node])))}, and "
            "classify takes one for a node. Leave such nodes out, or make them a further class."
        )
    names = sorted({own[0] for own in named.values() if own}, key=sort_key)
    numbers = {name: k for k, name in enumerate(names)}
    classes = [numbers[own[0]] if (own := named.get(node)) else -1 for node in roster.nodes]
    members = Known(names, np.array(classes, int))
    check_enough(members, coverage)
    return members


def _as_params(known: Known, nodes: Sequence[Node]) -> dict[str, dict[Node, Hashable]]:
    pairs = zip(nodes, known.classes.tolist(), strict=True)
    return {"known": {node: known.names[k] for node, k in pairs if k >= 0}}


def _fit(graph: PreparedGraph, known: Known, coverage: float, seed: int) -> Fit:
    """Find communities from the edges alone, so that they owe nothing to the known members."""
    plain = replace(graph, evidence=Evidence())
    shares = run(Call.of(method="blockmodel", seed=seed).plan(plain), plain).shares
    if shares is None:
        shares = sparse.csr_array((len(graph.whole), 0))
    work = partial(fit_classes, graph, shares, known, coverage, seed)
    return interruptibly(work, graph.whole.adjacency.nnz)
