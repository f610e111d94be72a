import json
from pathlib import Path

import pytest

import graphcredal as gc


def test_the_command_gives_the_table_of_the_call(run):
    flags = "-c 2 --n-medoids 1,all --alpha 0,1 --similarity pan --init pam,farthest"
    rows = json.loads(run(f"sweep karate {flags} --json --plot a.png --out a.csv"))
    G, factions = gc.datasets.karate()
    grid = {"n_medoids": [1, "all"], "alpha": [0, 1], "init": ["pam", "farthest"]}
    table = gc.sweep(G, 2, factions, similarity="pan", **grid)
    assert [row | {"seconds": 0} for row in rows] == [row | {"seconds": 0} for row in table]
    assert Path("a.png").stat().st_size
    assert len(Path("a.csv").read_text().splitlines()) == 9


def test_medoids_and_attributes_are_one_value(run):
    assert len(json.loads(run("sweep karate --init 1,34 --alpha 0,1 --json"))) == 2
    Path("nodes.csv").write_text(
        "node,a,b\n" + "".join(f"{n},x{n % 2},y{n % 3}\n" for n in range(1, 35))
    )
    rows = json.loads(run("sweep karate --nodes nodes.csv --attributes a,b --seed 0,1 --json"))
    assert [(row["attributes"], row["seed"]) for row in rows] == [("a, b", 0), ("a, b", 1)]


@pytest.mark.parametrize(
    ("flags", "code", "message"),
    [
        ("--alpha 0,x", 2, "'x' is not a valid float"),
        ("--similarity pan,x", 2, "'x' is not one of"),
        ("--level 1", 2, "No such option"),
        ("--method blockmodel --alpha 0,1", 1, "no option 'alpha'"),
        ("--plot a.html", 1, "Unknown extension"),
    ],
)
def test_bad_flags(run, flags, code, message):
    assert message in run(f"sweep karate {flags}", code)
