"""The Karate Club figure and the two tables of similarity indices."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from graphcredal import CredalPartition, datasets, detect_communities, dissimilarity_matrix
from graphcredal.errors import holding_warnings
from graphcredal.metrics import pair_scores
from graphcredal.paper import published, verdicts
from graphcredal.paper.parts import NAMES, Part, Picture, listed
from graphcredal.plot.panels import network_panels
from graphcredal.support.arrays import first_minimum
from graphcredal.tables.table import Table

#: The paper's parameters.
SETTINGS: dict[str, dict[str, Any]] = {
    "fcmdd": {"beta": 2},
    "mecm": {"alpha": 1.5, "beta": 2, "delta": 100, "eta": 0.9, "gamma": 0.05},
    "ecmdd": {"alpha": 0.05, "beta": 2, "delta": 100, "eta": 1, "gamma": 1, "n_medoids": 1},
}
#: The paper gives no starts. These are its final medoids, and for MECM one found by search.
STARTS: dict[str, Any] = {"fcmdd": [5, 29], "mecm": [5, 26], "ecmdd": [5, 33]}
#: Further starts, found by search, that give a row of the paper's tables.
_TABLE_STARTS: dict[tuple[str, str], dict[str, Any]] = {
    ("fcmdd", "jaccard"): {"from 1, 9": {"init": [1, 9]}},
    ("ecmdd", "signal"): {"at 5, 26, unmoved": {"init": [5, 26], "max_iter": 0}},
}
_MOST_STEPS = 100
_COINCIDING = (
    "The paper's rows for Pan and Zhou are the score of one single cluster. FCMdd gives that when "
    "both medoids move to the same node, which the paper does not forbid and our ordinary calls "
    "do. The rows marked *medoids may coincide* allow it, leave a node's similarity to itself at "
    "0, and break ties towards the first cluster."
)


def karate_parts() -> Iterator[Part]:
    """Compute the panels, from the stated starts and from our defaults, and both tables."""
    G, truth = datasets.karate()
    stated = {
        m: detect_communities(G, 2, method=m, init=STARTS[m], **SETTINGS[m]) for m in SETTINGS
    }
    defaults = {m: detect_communities(G, 2, method=m, init="pam") for m in ("fcmdd", "mecm")}
    defaults["ecmdd"] = detect_communities(G, 2, method="ecmdd", init="pam", n_medoids=1)
    defaults["blockmodel"] = detect_communities(G)
    original = _as_partition(truth)
    titles = {f"{letter}. {NAMES[m]}": stated[m] for letter, m in zip("bcd", stated, strict=True)}

    yield "## Karate Club"
    yield "The signal index and the paper's parameters, from the starts below."
    panels = {"a. Original network": original, **titles}
    yield Picture(
        "karate", network_panels(G, panels, stated["ecmdd"], unmarked="a. Original network")
    )
    yield Table(
        [
            {
                **_findings(method, result),
                "start": listed(STARTS[method]),
                "paper's medoids": listed(published.KARATE_MEDOIDS[method]),
                "paper's imprecise": listed(published.KARATE_IMPRECISE[method]),
                "verdict": _against_figure(method, result),
            }
            for method, result in stated.items()
        ]
    )
    yield "### With our defaults"
    yield "The matrix methods are given two communities; the block model is given nothing."
    panels = {NAMES[method]: result for method, result in defaults.items()}
    yield Picture("karate_defaults", network_panels(G, panels, stated["ecmdd"]))
    yield Table(
        [
            {
                **_findings(m, result),
                **pair_scores(result, truth),
                "verdict": _against_factions(result, original),
            }
            for m, result in defaults.items()
        ]
    )
    for method in published.KARATE_SCORES:
        yield f"### Similarity indices with {NAMES[method]}"
        yield Table(list(_index_rows(G, truth, method)))
        if method == "fcmdd":
            yield _COINCIDING


def _findings(method: str, result: CredalPartition) -> dict[str, Any]:
    return {
        "method": NAMES[method],
        "medoids": listed(result.medoids),
        "imprecise": listed(result.imprecise),
    }


def _against_figure(method: str, result: CredalPartition) -> str:
    found = [verdicts.on_nodes("bridges", result.imprecise, published.KARATE_IMPRECISE[method])]
    if medoids := published.KARATE_MEDOIDS[method]:
        found.append(verdicts.on_nodes("medoids", result.medoids, medoids))
    return "; ".join(found)


def _against_factions(result: CredalPartition, factions: CredalPartition) -> str:
    labels, truth = ({frozenset(own) for own in r.hard_partition()} for r in (result, factions))
    return f"labels {'are' if labels == truth else 'are not'} the factions"


def _index_rows(G: Any, truth: dict[int, str], method: str) -> Iterator[dict[str, Any]]:
    for index, scores in published.KARATE_SCORES[method].items():
        runs = _index_runs(G, method, index)
        ours = {source: pair_scores(result, truth) for source, result in runs.items()}
        found = {source: verdicts.on_numbers(own.values(), scores) for source, own in ours.items()}
        matching = list(found.values()).count(verdicts.MATCHES)
        yield {
            "index": index,
            "source": "paper",
            **dict(zip(published.SCORES, scores, strict=True)),
            "verdict": f"reproduced by {matching} of {len(runs)} runs"
            if matching
            else "not reproduced",
        }
        for source, result in runs.items():
            verdict = found[source] + verdicts.on_ties(result, "node")
            yield {"index": "", "source": f"ours, {source}", **ours[source], "verdict": verdict}


def _index_runs(G: Any, method: str, index: str) -> dict[str, CredalPartition]:
    stated = f"from {listed(STARTS[method])}"
    starts = {stated: {"init": STARTS[method]}, "default start": {}}
    # The verdicts tell of the nodes that only a tie placed.
    with holding_warnings():
        runs = {
            name: detect_communities(
                G, 2, method=method, similarity=index, **SETTINGS[method], **start
            )
            for name, start in (starts | _TABLE_STARTS.get((method, index), {})).items()
        }
    if method == "fcmdd" and index in ("pan", "zhou"):
        runs[f"{stated}, medoids may coincide"] = coinciding_fcmdd(G, index, STARTS[method])
    return runs


def coinciding_fcmdd(G: Any, index: str, start: list[Any]) -> CredalPartition:
    """Run FCMdd at β = 2 under the reading that gives the paper's rows for Pan and Zhou.

    Medoids may coincide, no node is like itself, and ties go to the first cluster.
    """
    nodes, D = list(G), dissimilarity_matrix(G, index)
    np.fill_diagonal(D, 1)
    medoids = np.array([nodes.index(node) for node in start])
    for _ in range(_MOST_STEPS):
        closeness = 1 / np.maximum(D[medoids], 1e-12)
        memberships = closeness / closeness.sum(axis=0)
        before, medoids = medoids, first_minimum(memberships**2 @ D)
        if np.array_equal(before, medoids):
            break
    # Clusters with one medoid have equal memberships, so the first takes every node.
    distinct, firsts = np.unique(medoids, return_index=True)
    masses = memberships[firsts] / memberships[firsts].sum(axis=0)
    sets = [{k} for k in range(len(distinct))]
    return CredalPartition(nodes, sets, masses.T, [nodes[row] for row in distinct], method="fcmdd")


def _as_partition(truth: dict[int, str]) -> CredalPartition:
    _, firsts, labels = np.unique(list(truth.values()), return_index=True, return_inverse=True)
    nodes = list(truth)
    return CredalPartition(nodes, [{0}, {1}], np.eye(2)[labels], [nodes[row] for row in firsts])
