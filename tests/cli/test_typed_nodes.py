"""A node on the command line, as a person types it."""

import json
from contextlib import suppress
from pathlib import Path

import pytest

from graphcredal.cli import main

NAMES = ["Jon-Snow", "Jon-Arryn", "Éponine", "C", "C++", "C#", "88", "188", "TP53", "Tp53"]


def explained(capsys, typed):
    Path("edges.csv").write_text("source,target\n" + "".join(f"hub,{n}\n" for n in NAMES), "utf-8")
    with suppress(SystemExit):
        main(["explain", "edges.csv", typed, "--json"])
    return capsys.readouterr()


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("Jon Snow", "Jon-Snow"),
        ("arryn", "Jon-Arryn"),
        ("eponine", "Éponine"),
        ("c++", "C++"),
        ("node 88", "88"),
        ("Tp53", "Tp53"),
    ],
)
def test_explain_takes_the_one_node_that_fits_and_says_which(capsys, typed, name):
    out, err = explained(capsys, typed)
    assert json.loads(out)["sentence"].removeprefix("Node ").startswith(f"{name} ")
    assert (f"is taken as {name!r}" in err) == (typed != name)


@pytest.mark.parametrize(
    ("typed", "message"),
    [("jon", "fits 2 nodes: 'Jon-Snow' and 'Jon-Arryn'"), ("tp53", "fits 2"), ("8", "not a node")],
)
def test_explain_guesses_no_node(capsys, typed, message):
    out, err = explained(capsys, typed)
    assert not out
    assert message in err
