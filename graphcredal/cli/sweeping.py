"""The command that tries every combination of some options' values."""

import csv
from typing import Any

import click

import graphcredal as gc
from graphcredal.api.precomputed import is_precomputed
from graphcredal.cli import headings, options, sources
from graphcredal.cli.evidence import load_with_evidence, named_files
from graphcredal.cli.printing import print_json
from graphcredal.cli.results import write_table
from graphcredal.methods.medoids.starts import STARTS
from graphcredal.plot.style import PICTURE_EXTENSIONS, save_figure
from graphcredal.support.checks import option_names

#: These flags are no options of a method.
_SINGLE = {"n_jobs", "layout", *option_names(gc.read_graph)}


class _Several(click.ParamType):
    """Values of another type, with commas between them."""

    def __init__(self, each: click.ParamType) -> None:
        self.each, self.name = each, each.name

    def convert(self, value: Any, param: Any, ctx: Any) -> list[Any]:
        return [self.each.convert(part.strip(), param, ctx) for part in value.split(",")]


def _with_lists(command: click.Command) -> click.Command:
    """Let each flag of a number or a choice take several values."""
    command.params = [param for param in command.params if param.name != "level"]
    for param in command.params:
        if param.name not in _SINGLE and param.type.name not in ("text", "boolean"):
            if isinstance(param, click.Option) and isinstance(param.type, click.Choice):
                param.help = f"{param.help} From {', '.join(param.type.choices)}."
            param.type, param.metavar = _Several(param.type), "A,B,…"
    return command


@_with_lists
@headings.command
@click.argument("source")
@options.truth
@options.layout
@options.file("--plot", "Draw precision against the number of bridges.")
@options.table_out
@options.as_json
@click.option("--n-jobs", type=int, help="Runs at once; -1 for all cores.")
@options.detection
def sweep(
    source: str,
    truth: str | None,
    layout: str | None,
    plot: str | None,
    out: str | None,
    as_json: bool,
    n_jobs: int | None,
    **given: Any,
) -> None:
    """Score every combination of some options' values.

    SOURCE is as for detect. Put commas between the values to try.

    Example: graphcredal sweep karate -c 2 --n-medoids 1 --alpha 0,0.2,1 --plot sweep.png
    """
    outputs = [(plot, PICTURE_EXTENSIONS), (out, options.TABLE)]
    sources.check_outputs(outputs, [source, truth, *named_files(given)])
    axes = {name: given.pop(name) for name, own in list(given.items()) if isinstance(own, list)}
    starts = [name.strip() for name in next(csv.reader([given["init"] or ""]), [])]
    if starts and set(starts) <= {"edges", *STARTS}:
        axes["init"], given["init"] = starts, None
    if is_precomputed(axes.get("similarity", [])):
        given["similarity"] = axes.pop("similarity")[0]
    loaded, fixed = load_with_evidence(source, given, attributes=bool(truth), takes_matrix=True)
    known = sources.load_truth(truth, loaded.roster, layout=layout) if truth else loaded.truth
    fixed = sources.with_medoids(fixed, loaded.roster.nodes)
    # A list that is one value, such as that of the attributes, is not for trying in turn.
    grid: dict[str, Any] = {
        name: [own] if isinstance(own, list | tuple) else own for name, own in fixed.items()
    }
    grid |= {name: own if len(own) > 1 else own[0] for name, own in axes.items()}
    table = gc.sweep(loaded.graph, truth=known, n_jobs=n_jobs, **grid)
    if out:
        write_table(table, out)
    if plot:
        save_figure(table.plot(), plot)
    if as_json:
        print_json(table.records)
    else:
        click.echo(repr(table))
