"""The paper's six scores, from counts of pairs."""

from typing import Any

import numpy as np

from graphcredal.belief.covers import Cover
from graphcredal.belief.partition import CredalPartition, as_fit
from graphcredal.errors import InputError
from graphcredal.given.communities import read_cover
from graphcredal.graph.roster import Roster
from graphcredal.metrics.groups import true_cover
from graphcredal.support.arrays import Ints


def pair_scores(partition: CredalPartition, truth: Any) -> dict[str, float]:
    """Score which pairs of nodes a result puts together.

    Precision, recall and the Rand index judge each node's most probable community. Their
    evidential forms judge the cores, so a bridge is together with nobody. So is an
    outlier, in all six. A ratio over no pairs is 1.

    Parameters
    ----------
    partition : CredalPartition
    truth : communities in any form
        As the `labels` of `soften`. Only the nodes with exactly one true label are scored.

    Returns
    -------
    dict
        ``P``, ``R``, ``RI``, ``EP``, ``ER`` and ``ERI``.

    Examples
    --------
    >>> from graphcredal import datasets, detect_communities
    >>> G, factions = datasets.karate()
    >>> scores = pair_scores(detect_communities(G, 2), factions)
    >>> scores["EP"], round(scores["ER"], 4)
    (1.0, 0.9377)
    """
    roster = Roster.of_result(partition)
    return scores_of_pairs(partition, true_cover(read_cover(truth, "truth", roster), roster))


def scores_of_pairs(partition: CredalPartition, truth: Cover) -> dict[str, float]:
    """Compute `pair_scores` for a truth that has the partition's rows."""
    true = truth.members
    scored = np.diff(true.indptr) == 1
    if not scored.any():
        raise InputError("No node has exactly one true label; use cover_scores for such a truth.")
    labels = true[scored].indices.astype(np.int64)
    # The paper's scores go by the most probable community, even outside the heaviest set.
    is_of_paper = partition.method in ("ecmdd", "mecm", "ecm")
    found = as_fit(partition).table.most_probable if is_of_paper else partition.label_array()
    hard = _ratios(found[scored], labels)
    credal = _ratios(partition.label_array(precise=True)[scored], labels)
    return dict(zip(("P", "R", "RI", "EP", "ER", "ERI"), (*hard, *credal), strict=True))


def _ratios(found: Ints, true: Ints) -> tuple[float, float, float]:
    placed = found >= 0
    both = _pairs_alike((found * (true.max() + 1) + true)[placed])
    retrieved, relevant = _pairs_alike(found[placed]), _pairs_alike(true)
    pairs = len(true) * (len(true) - 1) // 2
    agreed = pairs - retrieved - relevant + 2 * both
    return (
        both / retrieved if retrieved else 1.0,
        both / relevant if relevant else 1.0,
        agreed / pairs if pairs else 1.0,
    )


def _pairs_alike(labels: Ints) -> int:
    counts = np.unique(labels, return_counts=True)[1]
    return int((counts * (counts - 1) // 2).sum())
