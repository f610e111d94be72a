"""Random combinations of methods, options and sources, through Python and the command line.

GRAPHCREDAL_COMMON_ROUNDS sets how many.
"""

import json
import warnings
from pathlib import Path

import networkx as nx
import pytest

import graphcredal as gc
from graphcredal.api.options import LevelOptions, Options, options_of
from graphcredal.cli import main
from tests import common


def test_every_option_is_drawn():
    assert {*common.VALUES, *common.SOURCES} == {*options_of(Options), "similarity"}


@pytest.mark.parametrize("seed", range(common.ROUNDS))
def test_a_run_gives_a_whole_result_or_names_the_conflict(seed, capsys):
    G, options = common.draw_case(seed)
    with warnings.catch_warnings(record=True) as messages:
        warnings.simplefilter("always", gc.GraphCredalWarning)
        try:
            result = gc.detect_communities(G, **options)
        except gc.InputError as error:
            result = common.check_refusal(str(error), options)
        else:
            common.check_result(G, options, result, list(messages))
            common.check_defaults(G, options, result, seed)
            common.check_usable(G, result, draws=seed % 10 == 0)
            if result.n_communities:
                common.check_split(G, result, [None, 2][seed % 2])
        assert not any("differ from those" in str(own.message) for own in messages)
        if result and options.keys() <= {*options_of(LevelOptions), "method", "seed"}:
            check_levels(G, {name: own for name, own in options.items() if name != "method"})
        if seed % 5 == 0:
            check_timeline(G, options)
    if seed % 4 == 0:
        check_command(G, options, result, capsys)


def check_levels(G, options):
    levels = gc.detect_hierarchy(G, **options).levels
    for level in levels:
        common.check_whole(level)
    assert all(len(own) <= options.get("max_size", len(G)) for own in levels[-1].communities)


def check_timeline(G, options):
    days = [G, type(G)(), G.subgraph(list(G)[len(G) // 4 :]).copy()]
    try:
        results = gc.track_communities(days, **options).results
    except gc.InputError as error:
        return common.check_refusal(str(error), options | {"previous": None})
    for result in results:
        common.check_whole(result)


def check_command(G, options, expected, capsys):
    """The same run from files gives the same communities, or also fails."""
    nx.write_graphml(G, "graph.graphml")
    arguments = ["detect", "graph.graphml", "--json"]
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if name == "known":
            rows = (f"{node},{own}\n" for node, names in value.items() for own in names)
            Path(value := "known.csv").write_text("node,team\n" + "".join(rows))
        elif name == "previous":
            if not isinstance(value, gc.CredalPartition):
                return
            value.save(value := "previous.json")
        elif name == "attributes":
            value = ",".join(value)
        arguments += {"True": [flag], "False": [f"--no-{name}"]}.get(str(value), [flag, str(value)])
    with pytest.raises(SystemExit) as stop:
        main(arguments)
    out, err = capsys.readouterr()
    assert (stop.value.code == 0) == (expected is not None), err
    if expected is not None:
        assert list(map(set, json.loads(out)["communities"])) == expected.communities
