"""Many runs at once, on whatever joblib backend the caller has chosen."""

from collections.abc import Callable, Iterable
from typing import Any

from graphcredal.errors import InputError, holding_warnings, warn


def run_jobs(
    function: Callable[..., Any], tasks: Iterable[tuple[Any, ...]], n_jobs: int | None
) -> list[Any]:
    """Call `function` on each task's arguments, in order, and repeat the workers' warnings here."""
    # Imported here to keep it out of the start-up time.
    from joblib import Parallel, delayed

    if n_jobs is not None and (type(n_jobs) is not int or n_jobs == 0):
        raise InputError(
            f"n_jobs must be a number of workers, or -1 for all cores; got {n_jobs!r}."
        )
    outcomes = Parallel(n_jobs=n_jobs)(delayed(_with_warnings)(function, *task) for task in tasks)
    for message in dict.fromkeys(message for _, held in outcomes for message in held):
        warn(message)
    return [result for result, _ in outcomes]


def _with_warnings(function: Callable[..., Any], *arguments: Any) -> tuple[Any, list[str]]:
    with holding_warnings() as held:
        return function(*arguments), held
