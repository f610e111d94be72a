"""The two tables on the Countries data."""

from collections.abc import Iterator
from itertools import permutations

import numpy as np

from graphcredal import CredalPartition, datasets, draw_masses, ecmdd, fcmdd
from graphcredal.paper import published, verdicts
from graphcredal.paper.parts import NAMES, Part, Picture, listed
from graphcredal.support.arrays import Floats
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
                "verdict": _against_medoids(r, at_paper),
            }
            for name, r in runs.items()
        ]
    )
    yield Picture("countries_masses", draw_masses(at_paper).figure)


def _against_medoids(result: CredalPartition, at_paper: CredalPartition) -> str:
    verdict = verdicts.on_nodes("medoids", result.medoids, PAPER_MEDOIDS)
    if np.isclose(result.objective, at_paper.objective):
        return verdict
    return f"{verdict}; {'better' if result.objective < at_paper.objective else 'worse'} objective"


def _beside_paper(method: str, runs: dict[str, CredalPartition]) -> Table:
    """Set each run beside a start's published columns; a single run is held against both."""
    countries, listing = list(published.COUNTRIES[method]), list(runs.items())
    columns: dict[str, Floats] = {}
    judged: list[list[str]] = []
    for place, start in enumerate(STARTS):
        theirs = np.array([values[place] for values in published.COUNTRIES[method].values()])
        name, result = listing[min(place, len(listing) - 1)]
        values = result.pignistic()[[result.nodes.index(country) for country in countries]]
        orders = (values[:, list(order)] for order in permutations(range(3)))
        ours = min(orders, key=lambda option: np.abs(option - theirs).sum())
        # A single run's column goes beside the last start's.
        columns.pop(f"ours, {name}", None)
        columns |= {f"paper, {start}": theirs, f"ours, {name}": ours}
        judged.append([f"{start} {own}" for own in map(verdicts.on_numbers, ours, theirs)])
    return Table(
        [
            {
                "country": country,
                **{name: " ".join(f"{x:.4f}" for x in own[row]) for name, own in columns.items()},
                "verdict": "; ".join(own[row] for own in judged),
            }
            for row, country in enumerate(countries)
        ]
    )
