"""A call of `detect_communities` whose dissimilarities are given, in place of a graph."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from graphcredal.api.matrices import matrix_result
from graphcredal.api.plan import Call, matrix_settings
from graphcredal.belief.fit import Fit
from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import InputError
from graphcredal.graph.roster import Roster
from graphcredal.methods.medoids.counts import CountSearch, matrix_trial
from graphcredal.methods.medoids.objects import Objects
from graphcredal.methods.medoids.settings import MedoidSettings
from graphcredal.similarity import PRECOMPUTED
from graphcredal.support.checks import check_count


def fit_objects(objects: Objects, call: Call) -> tuple[Fit, MedoidSettings]:
    """Cluster at the given count, or else at the one with the best medoid silhouette."""
    options, count = call.matrix_options(), call.n_communities
    if count is None and isinstance(options.get("init"), list):
        count = len(options["init"])
    settings = matrix_settings(call.matrix_method, objects, count, options)
    if count is None:
        trial, progress = partial(matrix_trial, objects, settings), call.options.get("progress")
        return CountSearch("silhouette").run(trial, len(objects), progress)[1], settings
    check_count("n_communities", count, len(objects), "objects")
    return settings.fit(objects, count, settings.init), settings


def wrap_objects(
    fit: Fit, settings: MedoidSettings, objects: Objects, prefix: str = ""
) -> CredalPartition:
    """Give the result, with the `params` that `detect_communities` takes to repeat it."""
    fit = replace(fit, params=fit.params | {"similarity": PRECOMPUTED})
    fit = fit.with_caveats(*objects.caveats)
    return matrix_result(fit, settings.method, settings, objects, "n_communities", prefix)


def is_precomputed(similarities: Sequence[Any]) -> bool:
    """Tell whether several runs are on a matrix. One input cannot be that and a graph too."""
    marks = {isinstance(own, str) and own == PRECOMPUTED for own in similarities}
    if len(marks) > 1:
        raise InputError(
            'similarity="precomputed" takes a matrix, and the other indices a graph. Run it apart.'
        )
    return True in marks


def roster_of(objects: Objects) -> Roster:
    """List the objects, to read a truth against."""
    return Roster(objects.names, origin=None if objects.is_by_name else objects.origin)
