"""The affiliation method, run on a graph."""

from typing import Any

from graphcredal.belief.partition import CredalPartition
from graphcredal.methods.affiliation.engine import fit
from graphcredal.pipeline.prepared import PreparedGraph
from graphcredal.support.checks import check_whole


def affiliations(
    prepared: PreparedGraph, count: int | None, seed: int, options: dict[str, Any]
) -> CredalPartition:
    """Give the affiliation method's result."""
    min_size = check_whole("min_size", options.get("min_size", 1), 1)
    params = {"n_communities": count, "method": "affiliation", "min_size": min_size, "seed": seed}
    if not len(prepared.rows):
        return prepared.all_outliers("affiliation", params)
    inner = fit(prepared.linked, count, min_size, seed, options.get("progress"))
    return prepared.expand(inner, prepared.rows, params)
