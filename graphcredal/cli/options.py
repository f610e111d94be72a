"""Options that several commands share. Each has the name of the Python argument that it sets."""

from collections.abc import Callable
from typing import Any, Literal, get_args, get_origin

import click

from graphcredal.api.methods import METHODS
from graphcredal.api.options import OPTIONS, SOURCES, LevelOptions, MedoidOptions, options_of
from graphcredal.cli.headings import COMMON, EVIDENCE, FILE, MEDOIDS, METHOD, option_under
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


def file(flag: str, meaning: str, heading: str = COMMON) -> Callable[[Any], Any]:
    """Make an option that names a file."""
    return option_under(heading, flag, metavar="FILE", help=meaning)


def flags(*names: str, heading: str = COMMON) -> Callable[[Any], Any]:
    """Make the flags of some methods' options, from their types and meanings."""
    return together(*(_flag(name, heading) for name in names))


def _flag(name: str, heading: str) -> Callable[[Any], Any]:
    kind, meaning, _ = OPTIONS[name]
    flag, kinds = "--" + name.replace("_", "-"), (kind, *get_args(kind))
    words = [word for own in kinds if get_origin(own) is Literal for word in get_args(own)]
    if bool in kinds:
        negation = "/--no-progress" if name == "progress" else ""
        return option_under(heading, flag + negation, is_flag=True, default=None, help=meaning)
    if int in kinds and words:
        return option_under(
            heading,
            flag,
            type=lambda text: text if text in words else int(text),
            metavar="N",
            help=meaning,
        )
    plain = next((own for own in (int, float) if own in kinds), str)
    choice = click.Choice(words) if words and plain is str else None
    return option_under(heading, flag, type=choice or plain, help=meaning)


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
run = together(flags("max_iter", heading=METHOD), seed)
tuning = together(flags(*options_of(MedoidOptions), heading=MEDOIDS), run)
# The rest come with the flags of every run, or of the graph's file.
block_model = flags(
    *(n for n in options_of(LevelOptions) if n not in ("max_iter", "progress", "directed")),
    heading=METHOD,
)
progress, on_graph = flags("progress"), flags("steps", "reach", heading=MEDOIDS)
text_file = together(
    option_under(FILE, "--encoding", help="The file's text encoding."),
    option_under(FILE, "--delimiter", help="The field separator: a character, or 'tab'."),
    option_under(FILE, "--decimal", type=click.Choice([".", ","]), help="The decimal mark."),
    option_under(FILE, "--skip-rows", type=int, help="Lines to drop from the top."),
    option_under(FILE, "--sheet", help="The sheet of an Excel workbook, by name or number."),
    file("--member", "The file to read from an archive.", FILE),
    option_under(FILE, "--max-bytes", type=int, help="The largest file to accept, unpacked."),
)
graph_file = together(
    option_under(
        FILE,
        "--format",
        type=click.Choice(list(FORMATS)),
        help="The file's format; told from its content by default.",
    ),
    click.option(
        "--weight", metavar="NAME", help="The column or attribute with weights, or 'none'."
    ),
    flags("directed"),
    flags("signed", heading=EVIDENCE),
    option_under(
        FILE,
        "--columns",
        nargs=2,
        metavar="FROM TO",
        help="The headings or numbers of an edge's two ends.",
    ),
    option_under(
        FILE,
        "--groups",
        metavar="NAME",
        help="The column of the groups, if each row is a membership.",
    ),
    option_under(
        FILE,
        "--member-lists",
        metavar="NAMES",
        help="The column that lists each group's members, or several, such as a,b,c.",
    ),
    option_under(
        FILE,
        "--node-names",
        metavar="NAME",
        help="The attribute that names the nodes, such as label.",
    ),
    option_under(
        FILE,
        "--header",
        type=bool,
        metavar="True|False",
        help="Whether the edge list has a header.",
    ),
    option_under(
        FILE,
        "--comments",
        type=bool,
        metavar="True|False",
        help="Whether a line such as '#a b' is a comment.",
    ),
    text_file,
)
nodes = file("--nodes", "A file, sheet or member with a row of attributes for each node.", FILE)
evidence = together(
    nodes,
    option_under(
        EVIDENCE, "--attributes", metavar="NAMES", help="Node attributes to use, such as town,age."
    ),
    option_under(
        EVIDENCE,
        "--known",
        metavar="NAME",
        help="The node attribute, or a file, with known communities.",
    ),
    option_under(EVIDENCE, "--layers", metavar="NAME", help="The column with each edge's kind."),
    file("--previous", "An earlier result, or any tool's labels.", EVIDENCE),
)
_PLACED = {*options_of(LevelOptions), *SOURCES, *options_of(MedoidOptions), "steps", "reach"}
detection = together(
    count,
    option_under(
        METHOD,
        "--method",
        type=click.Choice(["auto", *METHODS]),
        help="By default the block model, or with -c on up to 2,000 nodes ECMdd. "
        "A flag that only another method has chooses that one, and the result says so.",
    ),
    option_under(
        MEDOIDS,
        "--similarity",
        type=click.Choice([*INDICES, PRECOMPUTED]),
        help="The index for a matrix method; with precomputed, SOURCE holds dissimilarities.",
    ),
    option_under(
        METHOD, "--level", type=int, metavar="N", help="A level that 'graphcredal levels' lists."
    ),
    block_model,
    evidence,
    progress,
    on_graph,
    flags(*(name for name in OPTIONS if name not in _PLACED), heading=METHOD),
    tuning,
    graph_file,
)
