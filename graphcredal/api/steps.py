"""The steps around a plan, which every front door takes. Only these turn caveats into warnings.

A `prefix` says which of several graphs a warning is about.
"""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from graphcredal.analysis.lineage import handed_on
from graphcredal.api.methods import METHODS
from graphcredal.api.plan import Call, Plan
from graphcredal.belief.fit import Fit
from graphcredal.belief.naming import filled_names
from graphcredal.belief.partition import CredalPartition, as_partition
from graphcredal.errors import Caveat, InputError, holding_warnings, warn_of
from graphcredal.graph.prepared import PreparedGraph
from graphcredal.graph.roster import Roster
from graphcredal.graph.sparse_graph import SparseGraph
from graphcredal.methods.medoids.no_evidence import NO_EVIDENCE
from graphcredal.support.threads import interruptibly
from graphcredal.support.version import VERSION


def convert(G: Any, call: Call, prefix: str = "") -> PreparedGraph:
    """Turn a caller's graph into the form that methods take, with the evidence that it names."""
    if call.is_precomputed:
        raise InputError('This call needs graphs, and takes no similarity="precomputed".')
    matrix = G.adjacency if isinstance(G, SparseGraph) else G
    with holding_warnings() as doubts:
        sources = _read_sources(G, call.sources)
    work = partial(PreparedGraph.of, G, call.weight, "directed" in call.asked, sources)
    graph = interruptibly(work, matrix.nnz if sparse.issparse(matrix) else 0)
    warn_of([*graph.caveats, *(Caveat("given", doubt) for doubt in doubts)], prefix)
    return replace(graph, source=G) if callable(call.options.get("similarity")) else graph


def _read_sources(G: Any, sources: dict[str, Any]) -> dict[str, Any]:
    """Read the options that hold communities."""
    if not sources.keys() & {"known", "previous"}:
        return sources
    # These bring the readers of files, which most calls do not need.
    from graphcredal.given.communities import check_nodes, read_cover
    from graphcredal.given.files import FileOptions
    from graphcredal.tables.options import DEFAULTS

    roster, read = Roster.of_graph(G), dict(sources)
    if "previous" in sources:
        read["previous"] = read_cover(sources["previous"], "previous", roster)
    if (known := sources.get("known")) is not None:
        read["known"] = read_cover(known, "known", roster, FileOptions(table=DEFAULTS))
        check_nodes(read["known"], roster, "known")
        if isinstance(known, str) and roster.has_attribute(known):
            read["known_attribute"] = known
    return read


def run(plan: Plan, graph: PreparedGraph) -> Fit:
    """Run the plan's method."""
    if plan.settings.n_communities is not None:
        graph.check_count(plan.settings.n_communities)
    work = partial(METHODS[plan.method].run, graph, plan.settings)
    return interruptibly(work, graph.whole.adjacency.nnz)


def wrap(
    fit: Fit, plan: Plan, graph: PreparedGraph, prefix: str = "", said: set[Caveat] | None = None
) -> CredalPartition:
    """Give a fit the caller's nodes and the record of the run, and warn of its caveats.

    Results of one call share the set of what was `said`, so that nothing is said twice. Such a
    call sums up for itself where only a tie placed some nodes.
    """
    if said is None:
        said = set()
    else:
        said.update(caveat for caveat in fit.caveats if caveat.code == NO_EVIDENCE)
    warn_of((own for own in (*plan.caveats, *fit.caveats) if own not in said), prefix)
    said.update(plan.caveats, fit.caveats)
    origin: dict[str, Any] = {"version": VERSION, "graph": graph.fingerprint}
    if plan.chosen_by:
        origin["chosen_by"] = plan.chosen_by
    if graph.is_group is not None:
        origin["group_rows"] = tuple(np.flatnonzero(graph.is_group).tolist())
    fit = replace(
        _with_earlier_names(fit, graph),
        params={"weight": plan.weight} | plan.settings.params | graph.evidence.params | fit.params,
        details=fit.details | origin,
        caveats=(*graph.caveats, *plan.caveats, *fit.caveats),
    )
    work = partial(as_partition, fit, graph.whole.nodes, plan.method)
    return interruptibly(work, graph.whole.adjacency.nnz)


def _with_earlier_names(fit: Fit, graph: PreparedGraph) -> Fit:
    """Hand the names of a previous result on; those that known members give come first."""
    earlier, count = graph.evidence.previous, len(fit.medoids)
    if earlier is None or fit.labels is None or all(name is None for name in earlier.names):
        return fit
    offered = handed_on(earlier.names, earlier.labels, fit.labels, count)
    names = filled_names(fit.per_community.get("names", [None] * count), offered)
    if all(name is None for name in names):
        return fit
    return replace(fit, per_community=fit.per_community | {"names": names})
