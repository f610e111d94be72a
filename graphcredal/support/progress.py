"""Progress of long runs, shown to a person and to nobody else."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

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
def reporting(shown: bool | None) -> Iterator[Callable[[str], None]]:
    """Yield a function to call with the stage's name after each step."""
    if not (_someone_is_watching() if shown is None else shown):
        yield ignore
        return
    from tqdm import tqdm

    bar = tqdm(
        bar_format="graphcredal: {desc}, step {n} [{elapsed}]",
        desc="starting",
        delay=0 if shown else _PATIENCE_SECONDS,
        leave=False,
        file=sys.stderr,
    )

    def tick(stage: str) -> None:
        bar.set_description_str(stage, refresh=False)
        bar.update()

    with bar:
        yield tick
