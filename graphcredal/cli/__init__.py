"""The command line: a thin layer over the public API."""

import gc
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

import click

from graphcredal.cli.commands import commands
from graphcredal.cli.notices import take_waiting
from graphcredal.errors import GraphCredalWarning, InputError, MissingExtraError
from graphcredal.support.text import printable

_OBJECTS_BETWEEN_COLLECTIONS = 100_000


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run a command, and exit with 0, or with one clear message on standard error."""
    if arguments is None:
        # The process is ours, and searching the imported modules for garbage takes a tenth of it.
        gc.freeze()
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        # The system ends it at once on Ctrl-C, where Python would first finish a long step.
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, signal.SIG_DFL)
    # No window is ever opened, and not every machine has a screen.
    os.environ["MPLBACKEND"] = "agg"
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    take_waiting()
    with warnings.catch_warnings():
        warnings.simplefilter("default", GraphCredalWarning)
        warnings.showwarning = _show_warning
        try:
            sys.exit(commands.main(arguments, "graphcredal", standalone_mode=False) or 0)
        except click.Abort:
            click.echo("Aborted!", err=True)
            sys.exit(1)
        except click.ClickException as error:
            error.show()
            sys.exit(error.exit_code)
        except (InputError, MissingExtraError) as error:
            _fail(str(error))
        except OSError as error:
            _fail(f"{error.filename}: {error.strerror}." if error.filename else str(error))
        except MemoryError:
            _fail("There is not enough memory for this input.")


def _show_warning(message: Any, *args: Any, **kwargs: Any) -> None:
    click.echo(f"Warning: {printable(message)}", err=True)


def _fail(message: str) -> NoReturn:
    click.echo(printable(" ".join(["Error:", message, *take_waiting()])), err=True)
    sys.exit(1)
