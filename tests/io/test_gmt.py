"""GMT, as groups, as communities and as an export."""

import gzip
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import graphcredal as gc
from graphcredal.errors import InputError
from graphcredal.io.readers.gmt import parse_gmt, read_gmt
from graphcredal.tables.options import DEFAULTS

CLEAN = "first, set\tabout it\ta\tb\n007\tna\tb\tNA\n"


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "first, set\tabout it\ta\tb\ta\t\t\n\t\t\t\n\n007\t\tb\t\tNA\t",
        '# a note\n"first, set"\t"about it"\t"a"\t b \n007\tNA\tb\tNA\n',
        CLEAN + CLEAN,
    ],
)
def test_sets_as_people_save_them(text):
    sets = parse_gmt(text, DEFAULTS)
    assert sets == {"first, set": ("about it", ["a", "b"]), "007": ("", ["b", "NA"])}


def test_quotes_within_a_name_are_text():
    text = '"de novo" folding of "x"\t\ta\n5" end\t"open\tb\n'
    assert list(parse_gmt(text, DEFAULTS)) == ['"de novo" folding of "x"', '5" end']


def test_groups_carry_their_descriptions():
    graph = read_gmt(CLEAN, DEFAULTS).merged()
    assert list(graph) == ["a", "b", "NA", "first, set", "007"]
    assert graph.nodes["first, set"] == {"description": "about it", "kind": "group", "bipartite": 1}
    assert set(graph["007"]) == {"b", "NA"}


def test_a_repeated_name_loses_no_set():
    with pytest.warns(UserWarning, match="'x' repeats"):
        sets = parse_gmt("x\t\ta\nx (2)\t\tb\nx\t\tc\n", DEFAULTS)
    assert [(n, own.members) for n, own in sets.items()] == [
        ("x", ["a"]),
        ("x (2)", ["b"]),
        ("x (3)", ["c"]),
    ]


def test_lines_without_members_are_named():
    with pytest.warns(UserWarning, match="2 lines without members, such as line 1, 'My sets'"):
        assert len(parse_gmt(f"My sets\t\t\n{CLEAN}none\tabout\n", DEFAULTS)) == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [("x,about,a,b\n", "line 1: .* with tabs"), (f"{CLEAN}\tabout\ta\n", "line 3: .* no name")],
)
def test_other_text_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse_gmt(text, DEFAULTS)


def bridged():
    sets = [{0}, {1}, {0, 1}, {2}, set()]
    return gc.CredalPartition("abcde", sets, np.eye(5), "abd").renamed({0: "z, first", 2: "# é"})


def test_the_export_has_names_and_bridges():
    gc.write_result(bridged(), "m.gmt")
    lines = ["z, first\tcommunity 0\ta\tc", "1\tcommunity 1\tb\tc", "# é\tcommunity 2\td"]
    assert Path("m.gmt").read_bytes() == "".join(f"{line}\n" for line in lines).encode()
    assert gc.read_communities("m.gmt") == bridged().communities
    assert gc.soften(nx.path_graph("acbd"), "m.gmt").names == bridged().names


@pytest.mark.parametrize("name", ["a\tb", "a\nb", "a\u2028b", " a", '"a"'])
def test_a_name_that_gmt_cannot_hold_is_refused(name):
    for result in (bridged().renamed({1: name}), gc.CredalPartition([name], [{0}], [[1]], [name])):
        with pytest.raises(InputError, match="GMT cannot hold"):
            gc.write_result(result, "m.gmt")
    assert not Path("m.gmt").exists()


def test_groups_are_no_members_of_a_set():
    G = gc.from_groups({f"g{k}": [f"{k // 3}{own}" for own in "abcd"] for k in range(6)})
    gc.write_result(gc.detect_communities(G), "m.gmt")
    assert sorted(map(sorted, gc.read_communities("m.gmt"))) == [
        [f"{k}{own}" for own in "abcd"] for k in range(2)
    ]


def test_every_call_takes_the_sets_with_their_names():
    G = nx.barbell_graph(5, 0)
    # The descriptions are nodes too, and must not be taken for any.
    text = b"right\t0\t5\t6\t7\t8\t9\r\nleft\t9\t0\t1\t2\t3\t4\r\n"
    Path("s.GMT.gz").write_bytes(gzip.compress(text))
    softened = gc.soften(G, "s.GMT.gz")
    assert (softened.names, softened.labels[0]) == (["right", "left"], 1)
    for source in ("known", "previous"):
        found = gc.detect_communities(G, **{source: "s.GMT.gz"})
        assert found.names[found.labels[0]] == "left"
    assert gc.classify(G, "s.GMT.gz", coverage=0.5).labels[9] == "right"
    for options in ({"layout": "lines"}, {"attribute": "x"}, {"level": 0}, {"max_bytes": 30}):
        with pytest.raises(InputError, match=next(iter(options))):
            gc.read_communities("s.GMT.gz", **options)
