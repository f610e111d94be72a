"""Progress of long runs, shown to a person and to nobody else."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import event
from tqdm import tqdm

_PATIENCE_SECONDS = 2


def _someone_is_watching() -> bool:
    in_notebook = type(sys.stderr).__module__.startswith(("ipykernel", "google.colab"))
    return in_notebook or (sys.stderr is not None and sys.stderr.isatty())


class _CompileNotice(event.Listener):
    """Explains the pause when numba finds nothing in its cache."""

    told = False

    def on_start(self, event: Any) -> None:
        if not _CompileNotice.told:
            _CompileNotice.told = True
            tqdm.write("graphcredal: compiling the block model, on this first run only", sys.stderr)

    def on_end(self, event: Any) -> None:
        pass


@contextmanager
def reporting(shown: bool | None) -> Iterator[Callable[[str], None]]:
    """Yield a function to call with the stage's name after each step."""
    if not (_someone_is_watching() if shown is None else shown):
        yield lambda stage: None
        return
    bar = tqdm(
        bar_format="graphcredal: {desc}, step {n} [{elapsed}]",
        desc="seeding",
        delay=0 if shown else _PATIENCE_SECONDS,
        leave=False,
        file=sys.stderr,
    )

    def tick(stage: str) -> None:
        bar.set_description_str(stage, refresh=False)
        bar.update()

    with bar, event.install_listener("numba:compile", _CompileNotice()):
        yield tick
