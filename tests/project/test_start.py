"""A program loads what it uses, and still finds every name."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import graphcredal as gc

STAGES = """
import json, sys
from contextlib import suppress

stages = []
import graphcredal as gc
from graphcredal.cli import main
with suppress(SystemExit):
    main(["--help"])
stages.append(list(sys.modules))
gc.detect_communities
stages.append(list(sys.modules))
with suppress(SystemExit):
    main(["detect", "edges.csv", "--out", "nodes.csv"])
stages.append(list(sys.modules))

# Modules that nothing has imported yet, under today's names and under old ones.
gc.datasets.karate, gc.io.readers.pajek, gc.graph.times, gc.support.compiled
from graphcredal.clustering.ecmdd import ecmdd
from graphcredal.inputs.graphs import SparseGraph
assert (ecmdd, SparseGraph, gc.timeline) == (gc.ecmdd, gc.SparseGraph, gc.api.tracking)
assert gc.methods.medoids.ecmdd.__name__ == "graphcredal.methods.medoids.ecmdd"
print(json.dumps(stages))
"""


def test_each_step_loads_only_what_it_uses():
    Path("edges.csv").write_text("from,to\na,b\nb,c\nc,a\nc,d\nd,e\ne,f\nf,d\n")
    printed = subprocess.check_output([sys.executable, "-c", STAGES], text=True)
    for_help, for_the_name, for_a_file = map(set, json.loads(printed.splitlines()[-1]))
    assert Path("nodes.csv").exists()
    assert not for_help & {"numpy", "scipy", "networkx"}
    assert not for_the_name & {"graphcredal.io", "graphcredal.plot", "graphcredal.tables.frames"}
    unused = {"matplotlib", "pooch", "dateutil", "pandas", "joblib", "ssl"}
    unused |= {f"scipy.{part}" for part in ("stats", "cluster", "optimize", "spatial")}
    parts = "datasets interop metrics editing paper plot.network cli.editing io.writers.gexf"
    unused |= {f"graphcredal.{part}" for part in parts.split()}
    unused |= {f"graphcredal.io.readers.{name}" for name in ("dot", "gexf", "pajek", "matlab")}
    assert not for_a_file & unused


@pytest.mark.parametrize("package", [gc, gc.analysis, gc.io, gc.plot], ids=lambda own: own.__name__)
def test_every_name_is_listed_and_loads(package):
    assert set(package.__all__) <= set(dir(package))
    assert all(getattr(package, name) for name in package.__all__)
    for name in ("nothing", "no.thing", "__wrapped__", ""):
        assert not hasattr(package, name)


def test_a_star_brings_no_module_that_hides_one_of_pythons():
    assert "io" in dir(gc)
    assert not set(gc.__all__) & sys.stdlib_module_names
