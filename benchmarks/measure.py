"""The time and the peak memory of one piece of work. Memory is read from Linux's /proc."""

import contextlib
import math
import re
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from benchmarks import isolated
from graphcredal import datasets, detect_communities
from graphcredal.support import compiled

_MOST_RUNS = 3
_ENOUGH_SECONDS = 3


class Cost(NamedTuple):
    """The best time; the process's peak, and how far the work raised it, in bytes."""

    seconds: float
    peak: float
    added: float


def measure(prepare, *arguments):
    """Time the function that `prepare` returns, warm, in a new process and an empty folder."""
    return isolated.run(_measure_here, prepare, arguments)


def _measure_here(prepare, arguments):
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        compiled.kernel.forced = True
        detect_communities(datasets.planted_graph(300)[0])
        work = prepare(*arguments)
        with contextlib.suppress(OSError):
            Path("/proc/self/clear_refs").write_text("5")  # Forget the peak of the preparation.
        before, times = _memory("VmRSS"), [_seconds(work)]
        peak = _memory("VmHWM")
        while len(times) < _MOST_RUNS and sum(times) < _ENOUGH_SECONDS:
            times.append(_seconds(work))
    return Cost(min(times), peak, peak - before)


def _seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def _memory(field):
    with contextlib.suppress(OSError):
        return 1024.0 * int(
            re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1]
        )
    return math.nan
