"""The work after detection, from the command line."""

import errno
import json
from pathlib import Path

import networkx as nx
import pytest

import graphcredal as gc


@pytest.fixture
def ring(run):
    edges = nx.ring_of_cliques(4, 8).edges
    Path("ring.csv").write_text("from,to\n" + "".join(f"{u},{v}\n" for u, v in edges))
    rows = (f"{node},{'abcd'[node // 8]},{node + 1}\n" for node in range(32))
    Path("people.csv").write_text("node,town,floor\n" + "".join(rows))
    run("detect ring.csv --out found.json")
    return run


def test_the_whole_job(ring):
    rows = json.loads(
        ring("profile ring.csv found.json town --nodes people.csv --json --plot p.png")
    )
    names = " ".join(f'"{row["community"]}=town {row["value"]}"' for row in rows)
    assert "town c" in ring(f"rename found.json {names} --out named.json")
    assert "(town b): 16 nodes" in ring(
        'merge ring.csv named.json "town b" "town a" --out merged.json'
    )
    ring("export ring.csv merged.json --out m.gexf --plot m.html --community-graph c.graphml")
    assert nx.read_gexf("m.gexf").nodes["0"]["names"] == "town b"
    assert "town d" in Path("m.html").read_text("utf-8")
    assert sorted(size for _, size in nx.read_graphml("c.graphml").nodes(data="size")) == [8, 8, 16]
    assert "4 communities" in ring('split ring.csv merged.json "town b" --plot s.png --outlines')
    assert "town b" in ring("around ring.csv 3 --result merged.json")


def test_profile_takes_all_attributes_and_codes(ring):
    assert "median 4.5" in ring("profile ring.csv found.json --nodes people.csv")
    assert "median" not in ring("profile ring.csv found.json --nodes people.csv --categories floor")


def test_one_of_saved_levels_is_renamed(ring):
    ring("levels ring.csv --out levels.json")
    ring("rename levels.json 0=2020 --out named.json")
    ring("rename named.json 2020=first --level -1 --out again.json")
    assert gc.Hierarchy.load("again.json").best.names[0] == "first"
    rows = json.loads(ring("around ring.csv 3 --result again.json --json"))
    assert [row["members"] for row in rows if row["best"]] == [list(map(str, range(8)))]


@pytest.mark.parametrize("missing", ["-1", "", "NA", "nan", "#N/A", "0.0"])
def test_soften_reads_a_file_or_an_attribute(ring, missing):
    Path("labels.csv").write_text(
        "node,leiden\n" + "".join(f"{n},{n // 8}\n" for n in range(1, 32)) + f"0,{missing}\n"
    )
    found = json.loads(ring("soften ring.csv labels.csv --json"))
    assert (found["names"], len(found["communities"][0])) == ([None] * 4, 8)
    for labels in ("town --nodes people.csv", "people.csv --attribute town"):
        assert json.loads(ring(f"soften ring.csv {labels} --json"))["names"] == list("abcd")
    assert "(soften)" in ring("soften ring.csv found.json --seed 1 --overlap 2 --out soft.csv")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("rename found.json 0=a 1=a --out x.json", "'graphcredal merge'"),
        ("rename found.json a --out x.json", "Write COMMUNITY=NAME"),
        ("rename found.json 0=a --out found.json", "will not be written over"),
        ("rename found.json 0=a --level 0 --out x.json", "leave --level out"),
        ("merge ring.csv found.json 0 nobody", "no community 'nobody'"),
        ("merge karate found.json 0 1", "another graph"),
        ("profile ring.csv found.json age --nodes people.csv", "No node has the attribute 'age'"),
        ("profile ring.csv found.json", "no attributes"),
        ("export ring.csv found.json", "Say what to write"),
        ("export ring.csv found.json --plot x.html --outlines", "--outlines needs"),
        ("soften ring.csv people.csv --signed", "leave --signed out"),
        ("soften ring.csv nowhere.csv", "no file nowhere.csv"),
        ("around ring.csv 99", "'99' is not a node"),
    ],
)
def test_mistakes_are_named(ring, line, message):
    assert message in ring(line, 1)
    assert not list(Path().glob("x.*"))


def test_from_edges_to_named_sets(ring):
    sets = {"early": range(16), "one, more": range(16, 23), "weak": [24, 0, 99]}
    lines = ("\t".join(map(str, [name, "na", *own])) + "\n" for name, own in sets.items())
    Path("sets.gmt").write_text("".join(lines))
    profile = "profile ring.csv found.json --sets sets.gmt --correction fdr"
    assert "Found 24 of the sets' 25 members" in ring(f"{profile} --named named.json")
    ring("export ring.csv named.json --out modules.gmt")
    rows = [line.split("\t") for line in Path("modules.gmt").read_text().splitlines()]
    names = {min(map(int, row[2:])): row[0] for row in rows}
    assert ({names[0], names[8]}, names[16]) == ({"early", "early (2)"}, "one, more")
    assert names[24].isdecimal()
    ring('rename named.json "one, more=mine" early= --out mine.json')
    ring(profile.replace("found", "mine") + " --named again.gmt")
    expected = Path("modules.gmt").read_text().replace("one, more", "mine")
    assert Path("again.gmt").read_text() == expected
    assert "is an input" in ring(f"{profile} --named sets.gmt", 1)


def test_a_table_with_dates_and_a_further_person(ring):
    rows = "".join(f"{node},2020-01-{node % 28 + 1:02}\n" for node in range(32))
    Path("more.csv").write_text(f"node,joined\n{rows}Zed,2021-01-01\n")
    assert "median 2020-01-04" in ring("profile ring.csv found.json --nodes more.csv")
    found = json.loads(ring("profile ring.csv found.json --nodes more.csv --json"))
    assert found[0]["cut"] == "2020-01-12"
    ring("export ring.csv found.json --nodes more.csv --out m.graphml")
    assert len(nx.read_graphml("m.graphml")) == 32
    ring("around ring.csv 3 --result found.json --nodes more.csv")


def test_a_full_disk_names_the_output(ring, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("graphcredal.io.exports._WRITERS", {".gexf": lambda G: map(full, G)})
    message = ring("export ring.csv found.json --out m.gexf", 1)
    assert message.startswith("Error: m.gexf: No space left")
    assert not list(Path().glob("*.part"))
