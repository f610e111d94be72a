"""The command line: a thin layer over the public API."""

import gc
import os
import sys
import threading
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

import click

from graphcredal.cli.commands import commands
from graphcredal.cli.notices import take_waiting
from graphcredal.errors import GraphCredalWarning, InputError, MissingExtraError
from graphcredal.support.text import printable
from graphcredal.support.workers import THREAD_NAME


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run a command, and exit with 0, or with one clear message on standard error."""
    if arguments is None:
        # The process is ours, and searching the imported modules for garbage takes a tenth of it.
        gc.freeze()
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
            if any(thread.name.startswith(THREAD_NAME) for thread in threading.enumerate()):
                # Python would wait for the compiled loops, which cannot be interrupted.
                os._exit(1)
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
