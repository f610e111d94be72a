"""The bars for the Cat cortex and Protein data."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from graphcredal import CredalPartition, datasets, ecmdd, fcmdd, mecm
from graphcredal.errors import MissingExtraError, holding_warnings, warn
from graphcredal.metrics import pair_scores
from graphcredal.paper import verdicts
from graphcredal.paper.parts import Part, Picture
from graphcredal.paper.published import SCORES
from graphcredal.plot.charts import score_bars
from graphcredal.tables.table import Table

_METHODS: dict[str, Callable[..., CredalPartition]] = {
    "FCMdd": fcmdd,
    "MECM": mecm,
    "ECMdd": partial(ecmdd, alpha=0.05),
    "ECMdd, 5 medoids": partial(ecmdd, alpha=0.05, n_medoids=5),
}


def relational_parts() -> Iterator[Part]:
    """Score and time each method on the data that can be had."""
    yield "## Cat cortex and Protein"
    yield (
        "The paper has bars without numbers. All runs use the default start, and ECMdd has "
        "α = 0.05. Times are the best of three. The verdicts compare our own runs."
    )
    records: list[dict[str, Any]] = []
    for name, load in {"Cat cortex": datasets.cat_cortex, "Protein": datasets.protein}.items():
        try:
            D, truth = load()
        except (datasets.DownloadError, MissingExtraError) as error:
            warn(f"Skipped {name}. {error}")
            yield f"**Skipped: {name}.** {error}"
            continue
        for method, cluster in _METHODS.items():
            times = []
            for _ in range(3):
                start = time.perf_counter()
                # The verdicts tell of the objects that only a tie placed.
                with holding_warnings():
                    result = cluster(D, len(set(truth.values())))
                times.append(time.perf_counter() - start)
            records.append(
                {
                    "data": name,
                    "method": method,
                    **pair_scores(result, truth),
                    "seconds": min(times),
                    "verdict": verdicts.on_ties(result, "object"),
                }
            )
    for record in records:
        best = max(other["RI"] for other in records if other["data"] == record["data"])
        record["verdict"] = verdicts.on_rank("RI", record["RI"], best) + record["verdict"]
    if records:
        yield Picture("cortex_protein", score_bars(records, "data", "method", list(SCORES)))
        yield Table(records)
