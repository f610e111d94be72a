"""The headings under which a command's help lists its flags."""

from collections.abc import Callable
from typing import Any

import click

COMMON = "Common options"
METHOD = "The method and its scale"
EVIDENCE = "Evidence besides the edges"
FILE = "Reading the file"
MEDOIDS = "ECMdd, FCMdd and MECM"


class _Flag(click.Option):
    """An option that has a heading."""

    def __init__(self, *arguments: Any, heading: str, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self.heading = heading


class _Command(click.Command):
    """Lists its flags under their headings; one that has none is common."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]]
        sections = {heading: [] for heading in (COMMON, METHOD, EVIDENCE, FILE, MEDOIDS)}
        for param in self.get_params(ctx):
            if isinstance(param, click.Option) and (row := param.get_help_record(ctx)):
                sections[getattr(param, "heading", COMMON)].append(row)
        for heading, rows in sections.items():
            if rows:
                with formatter.section(heading):
                    formatter.write_dl(rows)


def option_under(heading: str, *names: str, **settings: Any) -> Callable[[Any], Any]:
    """Make an option as `click.option` does, under a heading."""
    return click.option(*names, cls=_Flag, heading=heading, **settings)


def command(function: Callable[..., None]) -> click.Command:
    """Make a command whose help has headings."""
    return click.command(cls=_Command)(function)
