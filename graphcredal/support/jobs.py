"""Many runs at once, on whatever joblib backend the caller has chosen."""

import pickle
from collections.abc import Callable, Sequence
from numbers import Integral
from typing import Any

from graphcredal.errors import InputError
from graphcredal.support.progress import reporting


def run_jobs(
    function: Callable[..., Any],
    tasks: Sequence[tuple[Any, ...]],
    n_jobs: int | None,
    progress: bool | None = False,
    stage: str = "",
) -> list[Any]:
    """Call `function` on each task's arguments, show the progress, and answer in order."""
    with reporting(progress) as report:
        return finish_jobs(function, tasks, n_jobs, lambda: report(stage))


def count_workers(n_jobs: int | None) -> int:
    """Check `n_jobs`, and tell how many workers it means."""
    # Imported here to keep it out of the start-up time.
    from joblib import effective_n_jobs

    if n_jobs is None:
        return effective_n_jobs(None)
    if isinstance(n_jobs, bool) or not isinstance(n_jobs, Integral) or n_jobs == 0:
        raise InputError(
            f"n_jobs must be a number of workers, or -1 for all cores; got {n_jobs!r}."
        )
    return effective_n_jobs(int(n_jobs))


def finish_jobs(
    function: Callable[..., Any],
    tasks: Sequence[tuple[Any, ...]],
    n_jobs: int | None,
    tick: Callable[[], None],
) -> list[Any]:
    """Do as `run_jobs`, and call `tick` after each task.

    A task that cannot be sent to a worker runs in this process.
    """
    from joblib import Parallel, delayed

    is_serial = count_workers(n_jobs) == 1
    n_jobs = None if n_jobs is None else int(n_jobs)
    sent = {at: task for at, task in enumerate(tasks) if is_serial or _travels((function, *task))}
    try:
        parallel = Parallel(n_jobs=n_jobs, return_as="generator")
    except ValueError:
        # Some backends only answer at the end.
        parallel = Parallel(n_jobs=n_jobs)
    done = {}
    answers = parallel(delayed(function)(*task) for task in sent.values())
    for place, answer in zip(sent, answers, strict=True):
        done[place] = answer
        tick()
    return [done[place] if place in done else function(*task) for place, task in enumerate(tasks)]


def _travels(call: tuple[Any, ...]) -> bool:
    """Try the way to a worker; arrays stay where they are, so this costs little."""
    import cloudpickle

    arrays: list[pickle.PickleBuffer] = []
    try:
        pickle.loads(cloudpickle.dumps(call, 5, arrays.append), buffers=arrays)
    except Exception:
        return False
    return True
