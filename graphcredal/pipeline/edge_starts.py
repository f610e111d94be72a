"""Starts for the matrix methods that come from a graph's edges, and not from an index."""

from typing import Any

import numpy as np

from graphcredal.graph.ordering import components_for
from graphcredal.methods.medoids.objects import Start
from graphcredal.methods.medoids.reach import Reach
from graphcredal.pipeline.prepared import PreparedGraph
from graphcredal.search.partition import HardPartition
from graphcredal.search.starts import Starts
from graphcredal.support.checks import check_number, check_seed

#: By default, a node is considered for a community where it has this share of a full tie.
REACH = 0.4


class EdgeStarts:
    """Searches a graph once, for any number of indices, methods and counts."""

    def __init__(self, prepared: PreparedGraph) -> None:
        self._prepared = prepared
        self._searches: dict[tuple[int, int], Starts] = {}
        self._levels: dict[tuple[int, int], HardPartition] = {}

    def start(self, count: int, options: dict[str, Any]) -> Start:
        """Give the start for the components that get a community."""
        reach = check_number("reach", options.get("reach", 0), 0, 1)
        partition = self._level(count, check_seed(options.get("seed", 0)))
        limit = Reach(partition.edges.matrix(), reach) if reach else None
        return Start(partition.labels.astype(int), partition.edges.degrees, limit)

    def _level(self, count: int, seed: int) -> HardPartition:
        linked = self._prepared.linked
        served = np.flatnonzero(components_for(linked.adjacency, count) >= 0)
        key = len(served), seed
        if key not in self._searches:
            graph = linked if len(served) == len(linked) else linked.subgraph(served)
            self._searches[key] = Starts(graph.adjacency, seed)
        if (count, seed) not in self._levels:
            self._levels[count, seed] = self._searches[key].with_count(count)
        return self._levels[count, seed]
