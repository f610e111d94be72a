"""Threads for the compiled loops, which free the GIL.

Numba's own pool takes longer to compile, and is not safe inside the threads of a Dask worker.
"""

import os
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any, NamedTuple

from graphcredal.support.progress import ignore, reporting
from graphcredal.support.threads import Pool

# On a smaller graph, handing a task to a thread takes longer than the task.
_LEAST_ENTRIES = 6000


class Workers(NamedTuple):
    """The threads that run kernels, if any, and whom to tell of each finished step."""

    pool: Executor | None = None
    threads: int = 1
    tick: Callable[[str], None] = ignore

    def for_graph(self, entries: int) -> "Workers":
        """Give the workers for a graph of so many entries: no threads, if it is small."""
        return self if entries >= _LEAST_ENTRIES else Workers(tick=self.tick)

    def map(self, stage: str, function: Callable[[Any], Any], tasks: Collection[Any]) -> list[Any]:
        """Call `function` on each task, side by side."""
        results = []
        each = self.pool.map if self.pool and len(tasks) > 1 else map
        for result in each(function, tasks):
            results.append(result)
            self.tick(stage)
        return results

    def in_pairs(self, function: Callable[[Any], Any], tasks: Collection[Any]) -> list[Any]:
        """Do two long tasks at a time, each of which may use these workers itself.

        One fills the time in which the other needs only one thread. More would take much memory.
        """
        if not self.pool or self.threads < 2 or len(tasks) < 2:
            return list(map(function, tasks))
        with Pool(2) as drivers:
            return list(drivers.map(function, tasks))

    def later(self, function: Callable[[], Any]) -> Callable[[], Any]:
        """Start work on a spare thread, if there is one, and give the call that waits for it."""
        return self.pool.submit(function).result if self.pool and self.threads > 1 else function


@contextmanager
def working(entries: int, progress: bool | None, stage: str = "folds") -> Iterator[Workers]:
    """Start as many threads as help on a graph of so many entries, and show their progress."""
    with reporting(progress, stage) as tick:
        if entries < _LEAST_ENTRIES:
            yield Workers(tick=tick)
            return
        with Pool(threads := thread_count()) as pool:
            yield Workers(pool, threads, tick)


def thread_count() -> int:
    """Count the usable cores; ``NUMBA_NUM_THREADS`` lowers it, as joblib's workers ask."""
    cores = (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )
    limit = os.environ.get("NUMBA_NUM_THREADS", "")
    return max(1, min(cores, int(limit) if limit.isdecimal() else cores))
