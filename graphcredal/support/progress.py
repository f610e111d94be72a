"""Progress of long runs, shown to a person and to nobody else."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from threading import Event, Thread

_PATIENCE_SECONDS = 2


def _someone_is_watching() -> bool:
    in_notebook = type(sys.stderr).__module__.startswith(("ipykernel", "google.colab"))
    return in_notebook or (sys.stderr is not None and sys.stderr.isatty())


def ignore(stage: str) -> None:
    """Tell nobody of a step."""


@cache
def notice(text: str) -> None:
    """Explain a pause, once."""
    if _someone_is_watching():
        from tqdm import tqdm

        tqdm.write(f"graphcredal: {text}", sys.stderr)


@contextmanager
def reporting(shown: bool | None, first_stage: str = "starting") -> Iterator[Callable[[str], None]]:
    """Yield a function to call with the stage's name after each step."""
    if not (_someone_is_watching() if shown is None else shown):
        yield ignore
        return
    from tqdm import tqdm

    bar = tqdm(
        bar_format="graphcredal: {desc}, step {n} [{elapsed}]",
        desc=first_stage,
        delay=0 if shown else _PATIENCE_SECONDS,
        leave=False,
        miniters=0,
        file=sys.stderr,
    )

    def tick(stage: str) -> None:
        bar.set_description_str(stage, refresh=False)
        bar.update()

    def keep_time() -> None:
        while not is_over.wait(1):
            bar.update(0)

    # One step can take a minute, and the clock shows that the run is alive.
    is_over, clock = Event(), Thread(target=keep_time, daemon=True)
    with bar:
        clock.start()
        try:
            yield tick
        finally:
            is_over.set()
            clock.join()
