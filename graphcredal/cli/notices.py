"""What a command says about its input, on standard error."""

import sys

import click

from graphcredal.support.text import printable

_waiting: list[str] = []


def tell(notice: str) -> None:
    """Tell a person at once. Elsewhere, wait for the end, so that a failure stays one line."""
    _waiting.append(notice)
    if sys.stderr.isatty():
        show_waiting()


def take_waiting() -> list[str]:
    """Give the notices that have not been shown, and forget them."""
    notices, _waiting[:] = list(_waiting), []
    return notices


def show_waiting(*results: object) -> None:
    """Print the notices that have not been shown."""
    for notice in take_waiting():
        click.echo(printable(notice), err=True)
