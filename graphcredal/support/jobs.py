"""Many runs at once, on whatever joblib backend the caller has chosen."""

import pickle
from collections.abc import Callable, Iterable
from numbers import Integral
from typing import Any

from graphcredal.errors import InputError, holding_warnings, warn
from graphcredal.support.progress import reporting


def run_jobs(
    function: Callable[..., Any],
    tasks: Iterable[tuple[Any, ...]],
    n_jobs: int | None,
    progress: bool | None = False,
    stage: str = "",
) -> list[Any]:
    """Call `function` on each task's arguments, in order, and repeat the workers' warnings here.

    A task that cannot be sent to a worker runs in this process.
    """
    # Imported here to keep it out of the start-up time.
    from joblib import Parallel, delayed, effective_n_jobs

    if n_jobs is not None:
        if isinstance(n_jobs, bool) or not isinstance(n_jobs, Integral) or n_jobs == 0:
            raise InputError(
                f"n_jobs must be a number of workers, or -1 for all cores; got {n_jobs!r}."
            )
        n_jobs = int(n_jobs)
    calls, is_serial = [(function, *task) for task in tasks], effective_n_jobs(n_jobs) == 1
    sent = {place: call for place, call in enumerate(calls) if is_serial or _travels(call)}
    try:
        parallel = Parallel(n_jobs=n_jobs, return_as="generator")
    except ValueError:
        # Some backends only answer at the end.
        parallel = Parallel(n_jobs=n_jobs)
    done = {}
    with reporting(progress) as tick:
        answers = parallel(delayed(_with_warnings)(*call) for call in sent.values())
        for place, answer in zip(sent, answers, strict=True):
            done[place] = answer
            tick(stage)
    outcomes = [done.get(place) or _with_warnings(*call) for place, call in enumerate(calls)]
    for message in dict.fromkeys(message for _, held in outcomes for message in held):
        warn(message)
    return [result for result, _ in outcomes]


def _travels(call: tuple[Any, ...]) -> bool:
    """Try the way to a worker; arrays stay where they are, so this costs little."""
    import cloudpickle

    arrays: list[pickle.PickleBuffer] = []
    try:
        pickle.loads(cloudpickle.dumps(call, 5, arrays.append), buffers=arrays)
    except Exception:
        return False
    return True


def _with_warnings(function: Callable[..., Any], *arguments: Any) -> tuple[Any, list[str]]:
    with holding_warnings() as held:
        return function(*arguments), held
