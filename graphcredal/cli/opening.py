"""The first steps of a command that writes a result: check its outputs, and load its inputs."""

from typing import Any

import graphcredal as gc
from graphcredal.cli import options, sources
from graphcredal.cli.evidence import load_with_evidence, named_files
from graphcredal.cli.results import as_saved, drop_added_rows, keeps_graph, saved_result
from graphcredal.io.exports import EXTENSIONS


def opened(
    source: str, result: str, given: dict[str, Any], *further: tuple[str | None, tuple[str, ...]]
) -> tuple[sources.Source, gc.CredalPartition, tuple[str | None, str | None, bool]]:
    """Check a command's outputs, and load its graph and saved result; and say what to write."""
    written = checked_outputs(given, [source, result], *further)
    loaded, tuning = load_with_evidence(
        source, as_saved(result, given), attributes=keeps_graph(written[0])
    )
    found = saved_result(result, loaded.graph, tuning)
    drop_added_rows(loaded.graph, found)
    return loaded, found, written


def checked_outputs(
    given: dict[str, Any], inputs: list[str], *further: tuple[str | None, tuple[str, ...]]
) -> tuple[str | None, str | None, bool]:
    """Take the flags of the outputs from those that are `given`, and refuse any that cannot be."""
    out, plot, outlines = given.pop("out"), given.pop("plot"), given.pop("outlines")
    wanted = [(plot, options.PICTURE_OR_PAGE), (out, EXTENSIONS), *further]
    sources.check_outputs(wanted, [*inputs, *named_files(given)])
    if outlines and (plot is None or plot.lower().endswith(".html")):
        raise gc.InputError("--outlines needs --plot with a picture, such as .png.")
    return out, plot, outlines
