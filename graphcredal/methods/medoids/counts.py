"""Choosing the number of clusters: try some, and keep the best by one criterion."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from graphcredal.belief.fit import Fit
from graphcredal.errors import InputError
from graphcredal.methods.medoids.objects import Objects
from graphcredal.methods.medoids.settings import MedoidSettings
from graphcredal.search.description import MARGIN
from graphcredal.search.scores import nonspecificity_of, silhouette_of_rows
from graphcredal.support.checks import check_count
from graphcredal.support.jobs import run_jobs

#: Each criterion, with +1 if lower is better and -1 if higher is.
CRITERIA = {"description_length": 1, "evidential_modularity": -1, "silhouette": -1, "validity": 1}
FIRST_COUNTS = 12

#: The criteria at one count, and the fit.
Trial: TypeAlias = tuple[dict[str, Any], Fit]


class CountSearch(NamedTuple):
    """How to choose. Without `candidates`, the search goes on while the criterion improves."""

    criterion: str = "description_length"
    candidates: list[int] | None = None
    n_jobs: int | None = 1

    def run(
        self, trial: Callable[[int], Trial], size: int, progress: bool | None
    ) -> tuple[list[dict[str, Any]], Fit]:
        """Give a record for each count that was tried on `size` objects, and the best fit."""
        most = max(size // 2, 1)
        if self.criterion != "description_length":
            # The silhouette tends to one as every object becomes a medoid.
            most = max(math.isqrt(size), min(size, 2))
        first = (
            range(1, min(FIRST_COUNTS, most) + 1) if self.candidates is None else self.candidates
        )
        counts = sorted({check_count("A candidate", n, size, "nodes to group") for n in first})
        if not counts:
            raise InputError("There is no candidate count to try.")
        records: dict[int, dict[str, Any]] = {}
        fits: dict[int, Fit] = {}
        while counts:
            trials = run_jobs(trial, list(zip(counts)), self.n_jobs, progress, "trying counts")
            for count, (criteria, fit) in zip(counts, trials, strict=True):
                records[count], fits[count] = {"n_communities": count, **criteria}, fit
            best = min(sorted(fits), key=lambda count: _loss(records[count], self.criterion))
            fits = {best: fits[best]}
            counts = _next_counts(sorted(records), best, most) if self.candidates is None else []
        return [records[count] for count in sorted(records)], fits[best]


def matrix_trial(objects: Objects, settings: MedoidSettings, count: int) -> Trial:
    """Cluster a matrix at one count."""
    fit = settings.fit(objects, count, settings.init)
    silhouette = silhouette_of_rows(objects.matrix, fit.medoids)
    return {"silhouette": silhouette, "validity": nonspecificity_of(fit.table)}, fit


def _loss(record: dict[str, Any], criterion: str) -> float:
    loss = CRITERIA[criterion] * record[criterion]
    if criterion == "description_length":
        # As in the block model: no split needs a margin, and a split must group something.
        if record["n_communities"] == 1:
            loss += MARGIN
        elif record["modularity"] <= 1e-9:
            loss = math.inf
    return math.inf if math.isnan(loss) else round(loss, 9)


def _next_counts(tried: list[int], best: int, most: int) -> list[int]:
    """Go on upwards while the best count is among the largest, then close in on it."""
    place = tried.index(best)
    if place >= len(tried) - 2 and tried[-1] < most:
        return [min(math.ceil(tried[-1] * 1.4), most)]
    around = tried[max(place - 1, 0) : place + 2]
    return sorted({(best + other) // 2 for other in around} - set(tried))
