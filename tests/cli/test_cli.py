import json
import os
import re
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import graphcredal as gc
from graphcredal.cli import main
from graphcredal.cli.commands import commands
from tests.samples import SAMPLES
from tests.zoo import groups_of_subgroups, hostile_graph


@pytest.fixture
def run(run):
    Path("edges.csv").write_text("from,to\na,b\nb,c\nc,a\nc,d\nd,e\ne,f\nf,d\n")
    return run


def test_a_name_with_a_comma_is_told_from_two_names(run):
    Path("names.csv").write_text('from,to\n"Lee, Ann",Bo\n')
    assert '  "Lee, Ann", Bo\n' in run("detect names.csv")


def test_detect_prints_saves_and_draws(run):
    text = run("detect karate -c 2 --alpha 0.05 --delta 100 --init 5,33 --plot k.png --out k.json")
    assert "Community 0: 16 nodes, medoid 5" in text
    assert "14 in 0 or 1:  m{0, 1}=0." in text
    assert Path("k.png").read_bytes().startswith(b"\x89PNG")
    assert json.loads(run("score k.json karate --json"))["ER"] == pytest.approx(0.8462, abs=1e-4)


def test_shares_reach_the_terminal(run):
    assert "(60% in 0, 40% in 1)" in run("detect karate -c 2 --out k.json")
    (bridge,) = json.loads(run("detect karate -c 2 --json"))["imprecise"]
    assert bridge["shares"] == [{"community": 0, "share": 0.6}, {"community": 1, "share": 0.4}]
    nearest = json.loads(run("bridges karate --result k.json --top 4 --json"))
    assert (len(nearest), nearest[0]["node"]) == (4, 3)
    nodes = json.loads(run("describe karate --result k.json --each-node --json"))
    assert (len(nodes), nodes[8]["share"], nodes[8]["status"]) == (34, 0.6, "imprecise")


@pytest.mark.parametrize("name", ["r.json", "r.csv", "r.gexf", "r.txt"])
def test_score_reads_every_export(run, name):
    Path("truth.txt").write_text("a b c\nd e f\n")
    run(f"detect edges.csv -c 2 --method fcmdd --out {name} --plot r.html")
    assert json.loads(run(f"score {name} truth.txt --json"))["ONMI"] == 1


def test_levels_lists_saves_and_draws_and_detect_picks_one(run):
    nx.write_edgelist(groups_of_subgroups(), "nested.txt", data=False)
    assert run("levels nested.txt --out h.json --plot h.png").split()[:2] == [
        "level",
        "communities",
    ]
    assert Path("h.png").read_bytes().startswith(b"\x89PNG")
    saved = gc.Hierarchy.load("h.json")
    rows = json.loads(run("levels nested.txt --json --out h.csv"))
    assert [(row["communities"], row["parents"]) for row in rows] == [
        (4, [None] * 4),
        (24, saved.parents(1)),
    ]
    assert len(Path("h.csv").read_text().splitlines()) == 3
    assert "see 'graphcredal levels'" in run("detect nested.txt")
    run("detect nested.txt --level 1 --method blockmodel --out r.json")
    assert gc.CredalPartition.load("r.json") == saved.levels[1]
    assert "4 communities" in run("detect nested.txt --level -1 --min-size 100")
    assert "run from 0 to 1" in run("detect nested.txt --level 2", code=1)
    assert "leave --n-communities out" in run("detect nested.txt --level 0 -c 3", code=1)


def test_cluster(run):
    found = json.loads(run("cluster countries --alpha 0.95 --init Belgium,Brazil,China --json"))
    assert [entry["node"] for entry in found["imprecise"]] == ["Egypt"]
    assert "3 communities" in run("cluster countries --plot m.pdf")


def test_compare_with_an_attribute_or_a_file(run):
    nx.write_gml(gc.datasets.karate()[0], "k.gml")
    Path("t.csv").write_text(
        "".join(f"{node},{side}\n" for node, side in gc.datasets.karate()[1].items())
    )
    for truth in ("faction", "t.csv"):
        rows = json.loads(run(f"compare k.gml --truth {truth} --similarity signal --json"))
        assert [row["RI"] for row in rows] == [1, 1]


@pytest.mark.parametrize("name", ["", *commands.commands])
def test_help_has_an_example(run, name):
    assert f"Example: graphcredal {name}" in run(f"{name} --help")


@pytest.mark.parametrize("name", commands.commands)
def test_help_lists_every_command_and_every_flag_once(run, name):
    assert run("--help").count(f"\n  {name} ") == 1
    listed = re.findall(r"(?m)^  (?:-\w, )?(--[\w-]+)", run(f"{name} --help").partition(":\n")[2])
    flags = [own for param in commands.commands[name].params for own in param.opts]
    assert sorted(listed) == sorted(own for own in [*flags, "--help"] if own.startswith("--"))


def test_help_puts_the_common_flags_first(run):
    marks = ["Common options:", "--out ", "--weight", "--overlap", "Reading the file:", "--alpha"]
    assert sorted(marks, key=run("detect --help").partition("nodes.csv")[2].index) == marks


@pytest.mark.parametrize("name", ["named.gmt", "named.csv"])
def test_previous_hands_on_the_names_in_a_file(run, name):
    G = nx.barbell_graph(5, 0)
    nx.write_edgelist(G, "bells.txt", data=False)
    gc.write_result(gc.soften(G, {node: "left" if node < 5 else "right" for node in G}), name)
    found = json.loads(run(f"detect bells.txt --previous {name} --json"))
    members = dict(zip(found["names"], found["communities"], strict=True))
    assert sorted(map(int, members["right"])) == [5, 6, 7, 8, 9]
    assert len(json.loads(run(f"sweep bells.txt --previous {name} --overlap 1,2 --json"))) == 2
    timeline = json.loads(run(f"track bells.txt bells.txt --previous {name} --json"))
    assert sorted(timeline["names"][1]) == ["left", "right"]


def test_outlines_and_latex(run):
    run("detect karate --plot k.png --outlines")
    run("describe karate --out table.tex")
    assert Path("k.png").exists()
    assert r"\toprule" in Path("table.tex").read_text()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("detect missing.csv", "no file missing.csv"),
        ("detect .", "directory"),
        ("detect karate -c 99", "only 34"),
        ("detect countries", "graphcredal cluster"),
        ("detect edges.csv --out ./edges.csv", "is an input"),
        ("detect missing.csv --out nowhere/r.json", "folder nowhere does not exist"),
        ("detect karate --plot k.bmp", "extension"),
        ("detect karate --init 1,99", "'99'"),
        ("detect edges.csv --encoding klingon", "encoding"),
        ("cluster countries -c 2 --out r.gexf", "needs the graph"),
        ("cluster countries -c 2 --method fcmdd --alpha 1", "no option 'alpha'"),
        ("cluster edges.csv -c 2", "edges.csv"),
        ("compare karate --truth colour", "there are: faction"),
        ("reproduce --out edges.csv", "exists"),
    ],
)
def test_a_mistake_is_one_line(run, line, message):
    error = run(line, 1)
    assert message in error
    assert error.count("\n") == 1


def test_escape_codes_do_not_reach_the_terminal(run):
    G = hostile_graph()
    gc.write_result(gc.detect_communities(G, 2), "g.graphml", G)
    text = run("detect g.graphml -c 2")
    assert "\\x1b[31mred" in text
    assert "[bold]" in text


def test_ctrl_c(run, monkeypatch):
    def interrupt(*args, **kwargs):
        raise KeyboardInterrupt

    monkeypatch.setattr(gc, "detect_communities", interrupt)
    assert run("detect karate", 1).strip() == "Aborted!"


@pytest.mark.slow
def test_standard_input_and_a_closed_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "graphcredal", "detect", "-", "-c", "1"]
    done = subprocess.run(command, input=b"a b\n", stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (1, b"")


def test_it_says_what_it_read_and_shows_labels(run, capsys):
    path = SAMPLES / "files" / "igraph_names.gml"
    with pytest.raises(SystemExit):
        main(["detect", str(path), "-c", "2", "--out", "r.csv"])
    out, err = capsys.readouterr()
    assert err == f"Read {path} as GML: 6 nodes, 7 edges, weights from the attribute 'weight'.\n"
    assert "medoid cedar" in out
    assert Path("r.csv").read_text().splitlines()[1].endswith(",ash")
    assert ["ash", "birch", "cedar"] in json.loads(
        run(f"detect '{path}' -c 2 --node-names label --json")
    )["communities"]
    error = run("detect edges.csv -c 9", 1)
    assert error.count("\n") == 1
    assert "Read edges.csv as an edge list: 6 nodes, 7 edges, no weights." in error


def test_tables_and_reasons_come_from_a_run_or_a_saved_result(run):
    G = nx.les_miserables_graph()
    nx.write_weighted_edgelist(G, "novel.txt")
    run("detect novel.txt --out r.json")
    run("levels novel.txt --out h.json --plot h.html")
    result = gc.CredalPartition.load("r.json")
    for saved in ("", "--result r.json", "--result h.json"):
        rows = json.loads(run(f"describe novel.txt {saved} --json"))
        assert [row["size"] for row in rows] == list(map(len, result.communities))
        run(f"bridges novel.txt {saved} --out b.csv")
        assert Path("b.csv").read_text().splitlines()[1].startswith("Valjean,")
        found = json.loads(run(f"explain novel.txt Javert {saved} --json"))
        assert found["sentence"] == gc.explain(G, result, "Javert").sentence
    assert "'Javert'" in run("explain novel.txt Javer", 1)
    assert "another graph" in run("describe edges.csv --result r.json", 1)
    assert "leave --n-communities out" in run("describe novel.txt --result r.json -c 2", 1)


@pytest.mark.parametrize("width", [40, 80, 140])
def test_the_terminal_leads_with_the_table_and_fits(run, monkeypatch, width):
    monkeypatch.setenv("COLUMNS", str(width))
    nx.write_weighted_edgelist(nx.les_miserables_graph(), "novel.txt")
    text = run("detect novel.txt")
    assert max(map(len, text.splitlines())) <= width
    assert text.index("top_nodes") < text.index("Valjean in ") < text.index("Community 0")


@pytest.mark.parametrize("writer", ["plain", "european", "indexed", "excel"])
def test_a_table_of_nodes_brings_attributes_and_known_members(run, writer):
    G = nx.planted_partition_graph(3, 40, 0.2, 0.03, seed=1)
    nx.write_edgelist(G, "e.txt", data=False)
    known = {0: "x", 40: "y|x", 41: "y"}
    rows = [(n, n // 40 - 1.5, f"t{n // 40}|all", known.get(n)) for n in reversed(list(G))]
    frame = pd.DataFrame(rows, columns=["id", "age", "tags", "team"])
    if writer == "excel":
        frame.to_excel("n.xlsx", index=False)
    else:
        dialect = {"sep": ";", "decimal": ","} if writer == "european" else {}
        frame.to_csv("n.csv", index=writer == "indexed", **dialect)
    table = "n.xlsx" if writer == "excel" else "n.csv"
    found = json.loads(
        run(f"detect e.txt --nodes {table} --attributes age,tags --known team --json")
    )
    assert min(found["reliability"].values()) > 0.5
    members = dict(zip(found["names"], found["communities"], strict=True))
    assert {"0", "5", "40"} <= set(members["x"])
    assert {"40", "41", "45"} <= set(members["y"])
    assert "'age'" in run(f"detect e.txt --nodes {table} --attributes aeg", 1)
    run(f"detect e.txt --nodes {table} --out r.graphml")
    assert nx.read_graphml("r.graphml").nodes["0"]["age"] == -1.5


def test_known_files_layers_signs_and_time(run):
    Path("known.txt").write_text("a left\nf right\n")
    assert "(left): " in run("detect edges.csv --known known.txt --out r.json")
    assert "is an input" in run("detect edges.csv --previous r.json --out r.json", 1)
    lines = (
        f"{u},{v},{1 if u % 2 == v % 2 else -1},k{u % 3}\n" for u, v in nx.complete_graph(12).edges
    )
    Path("s.csv").write_text("source,target,weight,kind\n" + "".join(lines))
    assert "signed=True" in run("detect s.csv", 1)
    text = run("detect s.csv --signed --layers kind --plot s.html --out s.json")
    assert "2 communities" in text
    assert "negative edges" in run("explain s.csv 3 --signed --result s.json").replace("\n", " ")
    for count in (3, 4):
        nx.write_edgelist(nx.ring_of_cliques(count, 6), f"{count}.txt", data=False)
    assert "birth" in run("track 3.txt 4.txt --plot t.png --out t.csv --events e.csv")
    assert len(Path("t.csv").read_text().splitlines()) == 1 + 18 + 24


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("detect missing.csv --alpha 1 --overlap 2", "no option 'overlap'"),
        ("detect novel.txt --level 0 --max-size 10", "--max-size only cuts the finest"),
        ("detect karate --level 0 -c 2", "leave --n-communities out"),
    ],
)
def test_flags_that_conflict_are_refused_by_name(arguments, message, capsys):
    nx.write_weighted_edgelist(nx.les_miserables_graph(), "novel.txt")
    with pytest.raises(SystemExit, match="1"):
        main(arguments.split())
    assert message in capsys.readouterr().err


def test_a_flag_at_its_default_changes_nothing(capsys):
    for flags in ("", "--no-progress", "--max-iter 100 --overlap 1"):
        with pytest.raises(SystemExit, match="0"):
            main(f"detect karate -c 2 --json {flags}".split())
    first, *others = capsys.readouterr().out.splitlines()
    assert others == [first] * 2
