"""GMT, as groups, as communities and as an export."""

import pytest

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
