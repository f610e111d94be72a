"""The two tables on the Countries data."""

from collections.abc import Iterator
from itertools import permutations
from typing import Any

import numpy as np

from graphcredal import CredalPartition, datasets, draw_masses, ecmdd, fcmdd
from graphcredal.paper import published
from graphcredal.paper.parts import NAMES, Part, Picture, listed
from graphcredal.tables.table import Table

STARTS = {"Δ1": ["USSR", "Israel", "India"], "Δ2": ["France", "Cuba", "Belgium"]}
PAPER_MEDOIDS = ["Belgium", "Brazil", "China"]
ALPHA = 0.95


def countries_parts() -> Iterator[Part]:
    """Run both methods from both starts, and ECMdd from the paper's final medoids."""
    D, _ = datasets.countries()
    yield "## Countries"
    yield f"Δ1 is {listed(STARTS['Δ1'])}; Δ2 is {listed(STARTS['Δ2'])}."
    yield "### FCMdd memberships"
    yield _beside_paper(
        "fcmdd", {f"from {name}": fcmdd(D, 3, init=start) for name, start in STARTS.items()}
    )

    runs = {f"from {name}": ecmdd(D, 3, alpha=ALPHA, init=start) for name, start in STARTS.items()}
    at_paper = ecmdd(D, 3, alpha=ALPHA, init=PAPER_MEDOIDS)
    yield f"### ECMdd pignistic probabilities, α = {ALPHA}"
    yield f"From both starts the paper reports {listed(PAPER_MEDOIDS)}; ours start there."
    yield _beside_paper("ecmdd", {"from its medoids": at_paper})
    runs["from the paper's medoids"] = at_paper
    for name, start in STARTS.items():
        runs[f"from {name}, swap search"] = ecmdd(D, 3, alpha=ALPHA, init=start, search="swap")
    runs["default start"] = ecmdd(D, 3, alpha=ALPHA)
    yield Table(
        [
            {
                NAMES["ecmdd"]: name,
                "medoids": listed(r.medoids),
                "imprecise": listed(r.imprecise),
                "objective": r.objective,
            }
            for name, r in runs.items()
        ]
    )
    yield Picture("countries_masses", draw_masses(at_paper).figure)


def _beside_paper(method: str, runs: dict[str, CredalPartition]) -> Table:
    """Set each run beside a start's published columns; a single run goes beside the last."""
    records: dict[str, dict[str, Any]] = {
        name: {"country": name} for name in published.COUNTRIES[method]
    }
    ours = [None] * (len(STARTS) - len(runs)) + list(runs.items())
    for place, (start, run) in enumerate(zip(STARTS, ours, strict=True)):
        theirs = np.array([values[place] for values in published.COUNTRIES[method].values()])
        columns = {f"paper, {start}": theirs}
        if run is not None:
            name, result = run
            values = result.pignistic()[[result.nodes.index(country) for country in records]]
            orders = (values[:, list(order)] for order in permutations(range(3)))
            columns[f"ours, {name}"] = min(orders, key=lambda option: np.abs(option - theirs).sum())
        for heading, table in columns.items():
            for record, row in zip(records.values(), table, strict=True):
                record[heading] = " ".join(f"{value:.4f}" for value in row)
    return Table(list(records.values()))
