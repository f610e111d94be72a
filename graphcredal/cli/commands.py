"""The list of commands. Each is loaded when it is run, so this list needs none of the library."""

from collections import UserDict
from importlib import import_module
from typing import Any

import click

from graphcredal.cli.notices import show_waiting
from graphcredal.support.version import VERSION

#: By task: each command's name, its module in this package, and what it does.
_TASKS = {
    "Find communities": [
        ("detect", "detecting", "Find the communities of a graph."),
        ("levels", "detecting", "List a graph's levels of communities, from coarse to fine."),
        ("track", "tracking", "Follow communities through time."),
        ("classify", "classifying", "Give each node a set of classes, from some known members."),
        ("cluster", "detecting", "Cluster a dissimilarity matrix."),
    ],
    "Read a result": [
        ("describe", "reading", "Describe each community, or each node."),
        ("bridges", "reading", "Rank the nodes that are in several communities."),
        ("explain", "reading", "Say why a node is where it is."),
        ("profile", "exploring", "Say what sets each community apart."),
        ("around", "exploring", "List the communities that hold one node."),
    ],
    "Edit and export a result": [
        ("rename", "editing", "Give communities names."),
        ("merge", "editing", "Make one community of several."),
        ("split", "afterwards", "Find the communities inside one community."),
        ("soften", "editing", "Say how sure the graph is of communities from any tool."),
        ("export", "editing", "Write a result for another program, or as a picture or a page."),
    ],
    "Score and compare": [
        ("score", "scoring", "Score a result against true communities."),
        ("diff", "afterwards", "Say what changed from one result to another."),
        ("sweep", "sweeping", "Score every combination of some options' values."),
        ("compare", "scoring", "Compare similarity indices and methods on a graph."),
        ("reproduce", "scoring", "Compute every figure and table of the ECMdd paper."),
    ],
}


class _Commands(UserDict[str, Any]):
    """Keeps the name of each command's module, and gives the command."""

    def __getitem__(self, name: str) -> click.Command:
        return getattr(import_module(f"graphcredal.cli.{self.data[name]}"), name)


class _ByTask(click.Group):
    """Lists its commands under their tasks."""

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, self.commands))
        for task, rows in _TASKS.items():
            with formatter.section(task):
                formatter.write_dl([(name.ljust(width), summary) for name, _, summary in rows])


@click.group(
    cls=_ByTask,
    commands=_Commands({name: module for rows in _TASKS.values() for name, module, _ in rows}),
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    result_callback=show_waiting,
)
@click.version_option(VERSION)
def commands() -> None:
    """Find overlapping communities, with a mass of belief for every node.

    Example: graphcredal detect karate -c 2 --plot karate.png
    """
