"""The manual's examples run, its links lead somewhere, and its reference is complete."""

import doctest
import inspect
import os
import re
import runpy
import shlex
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

import graphcredal as gc
from graphcredal.cli import main

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
NAMES = runpy.run_path(str(ROOT / "docs" / "conf.py"))["NAMES"]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def shell(command):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    # No download may leave the machine, so the command gets the same dead host as the tests.
    launcher = (
        "graphcredal() { python -c 'from graphcredal import cli, datasets;"
        ' datasets.downloads._HOST = "offline://nowhere"; cli.main()\' "$@"; }; '
    )
    environment = os.environ | {"PATH": path, "COLUMNS": "100"}
    return subprocess.check_output(launcher + command, shell=True, text=True, env=environment)


def in_process(command, capsys):
    capsys.readouterr()
    with pytest.raises(SystemExit) as stop:
        main(shlex.split(command)[1:])
    assert stop.value.code == 0
    return capsys.readouterr().out


@each_page
@pytest.mark.slow
def test_examples_run(page, capsys, request):
    names = {}
    if "datasets.polbooks()" in page.read_text("utf-8"):
        request.getfixturevalue("data")
    for language, code in re.findall(r"(?ms)^```(\w+)\n(.*?)^```", page.read_text("utf-8")):
        if language == "python" and ("to_cdlib" not in code or find_spec("cdlib")):
            exec(compile(code, page.name, "exec"), names)
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(code, names, page.name, None, 0)
            assert not doctest.DocTestRunner().run(example, clear_globs=False).failed
            names = example.globs
        elif language == "console":
            command, output = code.removeprefix("$ ").split("\n", 1)
            assert shell(command) == output
        elif language == "sh":
            for command in re.findall(r"(?m)^(?:printf .*)?graphcredal .*", code):
                assert shell(command) if "|" in command else in_process(command, capsys)


@each_page
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]


def test_the_reference_has_every_public_name():
    reference = (ROOT / "docs" / "api.md").read_text("utf-8")
    listed = re.findall(r"`(.*?)`", " ".join(re.findall(NAMES, reference)))
    public = {"interop.ECMdd", "paper.reproduce"}
    for module in (gc, gc.metrics, gc.datasets, gc.interop):
        for name in module.__all__:
            found = getattr(module, name)
            assert not inspect.isfunction(found) or ">>>" in found.__doc__
            if not inspect.ismodule(found):
                public.add(f"{module.__name__}.{name}".removeprefix("graphcredal."))
    assert sorted(listed) == sorted(public)
