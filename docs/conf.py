"""Sphinx's settings. Its source is the repository's root, so that links work as they do there."""

import gc
import re
import shutil
from pathlib import Path

from graphcredal import __version__

ROOT = Path(__file__).resolve().parents[1]
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]
# In the reference, a paragraph of nothing but names.
NAMES = r"(?<=\n\n)(?:`[\w.]+`,\s)*`[\w.]+`\n(?=\n)"


def links(text):
    """List the files that a page links to."""
    return re.findall(r"\]\(([^)#]+)", text)


def linked_files():
    """List all that the pages link to, from the root."""
    targets = (page.parent / link for page in PAGES for link in links(page.read_text("utf-8")))
    return sorted({target.resolve().relative_to(ROOT).as_posix() for target in targets})


project, release = "graphcredal", __version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "sphinx.ext.napoleon"]

root_doc = "README"
source_suffix = {".md": "markdown", ".py": "markdown"}
include_patterns = ["*.md", "docs/*.md", *linked_files()]
exclude_patterns = [".*", "build", "site"]
myst_enable_extensions = ["html_image"]
myst_heading_anchors = 3
smartquotes = False

autosummary_generate = False
default_role = "py:obj"
autodoc_typehints = "none"
autodoc_member_order = "groupwise"
toc_object_entries = False  # The tables of summaries list them, and the menu is built faster.
napoleon_use_ivar = True
napoleon_use_rtype = False

html_theme = "furo"
html_title = f"{project} {release}"
html_copy_source = html_show_copyright = html_use_index = html_domain_indices = False


def menu(readme):
    """Make a section of the menu from each row of the README's table of pages."""
    rows = re.findall(r"(?m)^\| (.*?) \| (.*\]\(.*)", readme.partition("## The manual")[2])
    return "".join(
        f"\n```{{toctree}}\n:hidden:\n:caption: {task}\n" + "\n".join(links(pages)) + "\n```\n"
        for task, pages in rows
    )


def reference(listed):
    """Turn a paragraph of public names into a table of their summaries, and their docstrings."""
    names = re.findall(r"`(.*?)`", listed[0])
    lines = [".. currentmodule:: graphcredal", ".. autosummary::", "   :nosignatures:", ""]
    lines += [*(f"   {name}" for name in names), "", *map(entry, names)]
    return "```{eval-rst}\n" + "\n".join(lines) + "\n```\n"


def entry(name):
    """Ask for one name's docstring, and for those of a class's members."""
    if name.endswith(("Error", "Warning")):
        return f".. autoexception:: graphcredal.{name}"
    if name.islower():
        return f".. autofunction:: graphcredal.{name}"
    # What an estimator inherits is in scikit-learn's manual.
    members = ":members:" if name.startswith("interop.") else ":inherited-members: tuple"
    return f".. autoclass:: graphcredal.{name}\n   {members}"


def complete_page(app, name, source):
    """Give the README the menu and the reference its docstrings, and make a page of a script."""
    if name == root_doc:
        source[0] += menu(source[0])
    elif name == "docs/api":
        source[0] = re.sub(NAMES, reference, source[0])
    elif (ROOT / f"{name}.py").exists():
        source[0] = f"# `{name}.py`\n\n````python\n{source[0]}````\n"
    if not name.startswith("docs/") and name not in (root_doc, "CONTRIBUTING"):
        source[0] = "---\norphan: true\n---\n" + source[0]


def add_index(app, error):
    """Make the README the page that a browser opens first."""
    if error is None:
        shutil.copy(app.outdir / "README.html", app.outdir / "index.html")


def setup(app):
    """Add our steps to the build."""
    gc.disable()  # Collecting takes a fifth of the time, and the process is short-lived.
    app.connect("source-read", complete_page)
    app.connect("build-finished", add_index)
