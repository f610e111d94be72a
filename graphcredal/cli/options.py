"""Options that several commands share. Each has the name of the Python argument that it sets."""

from collections.abc import Callable
from typing import Any, Literal, get_args, get_origin

import click

from graphcredal.api.methods import METHODS
from graphcredal.api.options import OPTIONS, SOURCES, LevelOptions, MedoidOptions, options_of
from graphcredal.io.formats import FORMATS
from graphcredal.plot.style import PICTURE_EXTENSIONS
from graphcredal.similarity import INDICES, PRECOMPUTED
from graphcredal.tables.memberships import GROUP, MEMBER

#: The extensions of some kinds of output.
TABLE = (".csv", ".md", ".tex")
PICTURE_OR_PAGE = (*PICTURE_EXTENSIONS, ".html")


def together(*decorators: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Make one decorator of several."""

    def apply(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def file(flag: str, meaning: str) -> Callable[[Any], Any]:
    """Make an option that names a file."""
    return click.option(flag, metavar="FILE", help=meaning)


def flags(*names: str) -> Callable[[Any], Any]:
    """Make the flags of some methods' options, from their types and meanings."""
    return together(*map(_flag, names))


def _flag(name: str) -> Callable[[Any], Any]:
    kind, meaning, _ = OPTIONS[name]
    flag, kinds = "--" + name.replace("_", "-"), (kind, *get_args(kind))
    words = [word for own in kinds if get_origin(own) is Literal for word in get_args(own)]
    if bool in kinds:
        negation = "/--no-progress" if name == "progress" else ""
        return click.option(flag + negation, is_flag=True, default=None, help=meaning)
    if int in kinds and words:
        return click.option(
            flag, type=lambda text: text if text in words else int(text), metavar="N", help=meaning
        )
    plain = next((own for own in (int, float) if own in kinds), str)
    return click.option(flag, type=click.Choice(words) if words else plain, help=meaning)


count = click.option(
    "-c", "--n-communities", type=int, metavar="N", help="How many; found if not given."
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of text.")
table_out = file("--out", "Save the table as .csv, .md or .tex.")
network_plot = together(
    file("--plot", "Draw to .png, .pdf or .svg, or write an .html page."),
    click.option("--outlines", is_flag=True, help="Draw an outline around each community."),
)
result_outputs = together(network_plot, file("--out", "Save as detect does."))
saved_level = click.option(
    "--level", type=int, metavar="N", help="The level, if RESULT has several."
)
kind = click.option(
    "--kind",
    type=click.Choice([MEMBER, GROUP]),
    help="In a graph of groups, the nodes to count and list.",
)
flows_plot = file("--plot", "Draw the flows to .png, .pdf or .svg.")
truth = click.option(
    "--truth", metavar="FILE_OR_ATTRIBUTE", help="True communities; a data set brings its own."
)
layout = click.option(
    "--layout",
    type=click.Choice(["lines", "labels"]),
    help="Whether a line of the file is a community, or a node and its label.",
)
seed = click.option("--seed", type=int, help="For anything random; 0 by default.")
run = together(flags("max_iter"), seed)
tuning = together(flags(*options_of(MedoidOptions)), run)
# The rest come with the flags of every run, or of the graph's file.
block_model = flags(
    *(n for n in options_of(LevelOptions) if n not in ("max_iter", "progress", "directed"))
)
progress, on_graph = flags("progress"), flags("steps", "reach")
text_file = together(
    click.option("--encoding", help="The file's text encoding."),
    click.option("--delimiter", help="The field separator: a character, or 'tab'."),
    click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark."),
    click.option("--skip-rows", type=int, help="Lines to drop from the top."),
    click.option("--sheet", help="The sheet of an Excel workbook, by name or number."),
    file("--member", "The file to read from an archive."),
    click.option("--max-bytes", type=int, help="The largest file to accept, unpacked."),
)
graph_file = together(
    click.option(
        "--format",
        type=click.Choice(list(FORMATS)),
        help="The file's format; told from its content by default.",
    ),
    click.option(
        "--weight", metavar="NAME", help="The column or attribute with weights, or 'none'."
    ),
    flags("signed", "directed"),
    click.option(
        "--columns",
        nargs=2,
        metavar="FROM TO",
        help="The headings or numbers of an edge's two ends.",
    ),
    click.option(
        "--groups", metavar="NAME", help="The column of the groups, if each row is a membership."
    ),
    click.option(
        "--member-lists",
        metavar="NAMES",
        help="The column that lists each group's members, or several, such as a,b,c.",
    ),
    click.option(
        "--node-names", metavar="NAME", help="The attribute that names the nodes, such as label."
    ),
    click.option(
        "--header", type=bool, metavar="True|False", help="Whether the edge list has a header."
    ),
    click.option(
        "--comments",
        type=bool,
        metavar="True|False",
        help="Whether a line such as '#a b' is a comment.",
    ),
    text_file,
)
nodes = file("--nodes", "A file, sheet or member with a row of attributes for each node.")
evidence = together(
    nodes,
    click.option("--attributes", metavar="NAMES", help="Node attributes to use, such as town,age."),
    click.option(
        "--known", metavar="NAME", help="The node attribute, or a file, with known communities."
    ),
    click.option("--layers", metavar="NAME", help="The column with each edge's kind."),
    file("--previous", "An earlier result, or any tool's labels."),
)
_PLACED = {*options_of(LevelOptions), *SOURCES, *options_of(MedoidOptions)}
detection = together(
    count,
    click.option("--method", type=click.Choice(["auto", *METHODS]), help="auto by default."),
    click.option(
        "--similarity",
        type=click.Choice([*INDICES, PRECOMPUTED]),
        help="The index for a matrix method; with precomputed, SOURCE holds dissimilarities.",
    ),
    click.option("--level", type=int, metavar="N", help="A level that 'graphcredal levels' lists."),
    block_model,
    evidence,
    progress,
    flags(*(name for name in OPTIONS if name not in _PLACED)),
    tuning,
    graph_file,
)
