"""Options that several commands share. Each has the name of the Python argument that it sets."""

from collections.abc import Callable
from typing import Any

import click

from graphcredal.belief.focal import FAMILIES
from graphcredal.detect import METHODS
from graphcredal.io.formats import FORMATS
from graphcredal.similarity import INDICES


def together(*decorators: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Make one decorator of several."""

    def apply(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


count = click.option(
    "-c", "--n-communities", type=int, metavar="N", help="How many; found if not given."
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of text.")
layout = click.option(
    "--layout",
    type=click.Choice(["lines", "labels"]),
    help="Whether a line of the truth is a community, or a node and its label.",
)
run = together(
    click.option("--max-iter", type=int, help="The most iterations."),
    click.option("--seed", type=int, help="For anything random; 0 by default."),
)
tuning = together(
    click.option(
        "--alpha", type=float, help="Penalty on imprecision; lower gives more imprecise nodes."
    ),
    click.option("--beta", type=float, help="Exponent of the masses, above 1."),
    click.option(
        "--delta", type=float, help="Distance to the empty set; lower gives more outliers."
    ),
    click.option("--eta", type=float, help="Closeness against evenness, for imprecise classes."),
    click.option("--gamma", type=float, help="Weight of the members in an imprecise class's cost."),
    click.option("--init", metavar="START", help="edges, pam, farthest, random, or medoids: 5,33."),
    click.option("--search", type=click.Choice(["alternate", "swap"]), help="How medoids move."),
    click.option("--focal-sets", type=click.Choice(FAMILIES), help="Which sets may carry mass."),
    click.option(
        "--n-medoids",
        type=lambda text: text if text == "all" else int(text),
        metavar="N",
        help="Weighted medoids for each community, or all.",
    ),
    run,
)
block_model = together(
    click.option("--resolution", type=float, help="Block model: above 1 for finer communities."),
    click.option(
        "--overlap", type=float, help="Block model: above 1 to declare overlap more readily."
    ),
    click.option("--min-size", type=int, help="Block model: the fewest nodes in a community."),
)
progress = click.option("--progress/--no-progress", default=None, help="On long runs by default.")
on_graph = together(
    click.option("--steps", type=int, help="Steps of the signal and walk indices."),
    click.option("--reach", type=float, help="ECMdd: 0 lets the index alone place a node."),
)
text_file = together(
    click.option("--encoding", help="The file's text encoding."),
    click.option("--delimiter", help="The field separator: a character, or 'tab'."),
    click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark."),
    click.option("--skip-rows", type=int, help="Lines to drop from the top."),
    click.option("--sheet", help="The sheet of an Excel workbook, by name or number."),
    click.option("--member", metavar="FILE", help="The file to read from an archive."),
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
    click.option("--signed", is_flag=True, default=None, help="Negative edges speak against."),
    click.option(
        "--columns",
        nargs=2,
        metavar="FROM TO",
        help="The headings or numbers of an edge's two ends.",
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
evidence = together(
    click.option("--nodes", metavar="FILE", help="A table with a row of attributes for each node."),
    click.option("--attributes", metavar="NAMES", help="Node attributes to use, such as town,age."),
    click.option(
        "--known", metavar="NAME", help="The node attribute, or a file, with known communities."
    ),
    click.option("--layers", metavar="NAME", help="The column with each edge's kind."),
    click.option("--previous", metavar="FILE", help="An earlier .json result to start from."),
)
detection = together(
    count,
    click.option("--method", type=click.Choice(METHODS), help="auto by default."),
    click.option(
        "--similarity", type=click.Choice(list(INDICES)), help="The index for a matrix method."
    ),
    click.option("--level", type=int, metavar="N", help="A level that 'graphcredal levels' lists."),
    block_model,
    evidence,
    progress,
    on_graph,
    tuning,
    graph_file,
)
