"""Writing the figures and the report."""

from itertools import chain
from pathlib import Path

from graphcredal.disk import files
from graphcredal.paper.countries import countries_parts
from graphcredal.paper.karate import karate_parts
from graphcredal.paper.parts import Picture
from graphcredal.paper.relational import relational_parts
from graphcredal.plot.style import save_figure
from graphcredal.tables.table import Table

_HEAD = """# The paper's results beside ours

Written by `graphcredal reproduce`. The paper is K. Zhou, A. Martin, Q. Pan and Z. Liu,
"Evidential relational clustering using medoids".

Each verdict is computed from its row. Numbers match if they agree to the paper's four decimals."""


def reproduce(folder: files.PathLike = "figures") -> list[Path]:
    """Compute every figure and table of the paper, and write them beside the published numbers.

    Data that cannot be downloaded is skipped, with a warning and a note in the report.

    Parameters
    ----------
    folder : str or path
        Made if it is missing.

    Returns
    -------
    list of Path
        The PNG and PDF figures, and last the Markdown report.

    Examples
    --------
    >>> reproduce("paper")[-1].name
    'report.md'
    """
    folder = files.as_path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    report = files.check_output(folder / "report.md")
    written, paragraphs = [], [_HEAD]
    for part in chain(karate_parts(), countries_parts(), relational_parts()):
        if isinstance(part, Picture):
            paths = [folder / f"{part.name}.{kind}" for kind in ("png", "pdf")]
            save_figure(part.figure, *paths)
            written += paths
            paragraphs.append(f"![{part.name.replace('_', ' ')}]({paths[0].name})")
        else:
            paragraphs.append(part.to_markdown() if isinstance(part, Table) else part)
    files.write_text(report, "\n\n".join(paragraphs) + "\n")
    return [*written, report]
