"""Damaged and oversized files give a result or our own error, and nothing else."""

import bz2
import contextlib
import gzip
import json
import lzma
import os
import random
import subprocess
import sys
import zipfile
from functools import partial, reduce
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import graphcredal as gc
from tests.samples import SAMPLES

ROUNDS = int(os.environ.get("GRAPHCREDAL_FUZZ_ROUNDS", 80))
FILES, CASES = SAMPLES / "files", SAMPLES / "cases"
PIECES = [
    *(bytes([c]) for c in b'\n\r\t ,;"#%*-.[]{}<>&09\x00\xff'),
    b"null",
    b"1e999",
    b"9" * 30,
    b"[]",
    b'""',
    b"-1",
    b"true",
]
G = nx.Graph([("a", "b", {"weight": 1.5}), ("b", "c"), ("c", "d")])


def written(name, write):
    write(name)
    return Path(name).read_bytes()


def exported(name):
    return written(name, lambda path: gc.write_result(gc.detect_communities(G, 2), path, G))


def load_and_use(path):
    result = gc.CredalPartition.load(path)
    return (
        repr(result),
        result.labels,
        result.communities,
        [result.mass(node) for node in result.nodes],
    )


SAMPLES = {
    "csv": (gc.read_graph, lambda: b'source,target,weight\n"a",b,1.5\nb,c,2\nc,d,1\n'),
    "spaces": (gc.read_graph, lambda: b"# FromNodeId ToNodeId\n1 2 {'weight': 2}\n2 3 1\n3 1 1\n"),
    "gzip": (gc.read_graph, lambda: gzip.compress(b"1 2\n2 3\n", mtime=0)),
    "pajek": (
        gc.read_graph,
        lambda: (
            b'*Vertices 3\n1 "a"\n*Arcs\n1 2 1.5\n*Edgeslist\n2 3 1\n*Matrix\n' + b"0 1 0\n" * 3
        ),
    ),
    "mtx": (
        gc.read_graph,
        lambda: b"%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 1.5\n2 3 1\n",
    ),
    "dense mtx": (
        gc.read_graph,
        lambda: b"%%MatrixMarket matrix array real symmetric\n2 2\n0\n1\n0\n",
    ),
    "json": (
        gc.read_graph,
        lambda: b'{"nodes":[{"id":1},{"id":[2]}],"links":[{"source":1,"target":[2],"weight":2}]}',
    ),
    "gml": (gc.read_graph, lambda: written("s", lambda path: nx.write_gml(G, path))),
    "graphml": (gc.read_communities, lambda: exported("s.graphml")),
    "gexf": (gc.read_graph, lambda: exported("s.gexf")),
    **{
        name: (gc.read_graph, (FILES / name).read_bytes)
        for name in (
            *("matrix_named.csv", "matrix_bare.txt", "matrix_incidence.csv", "adjlist_names.csv"),
            *("sif_tabs.sif", "count_line.txt", "time_first.tsv", "dyads_two_ties.csv"),
            *("project.paj", "two_mode_matrix.net", "pajek_time.net", "mtx_commented_size.mtx"),
            *("cytoscape.cyjs", "graphology.json", "d3_names.json", "graph.dl"),
            *("yed.graphml", "graphml_nested.graphml", "gexf_timestamps.gexf", "gexf_default.gexf"),
            *("edges.csv.zip", "edges.csv.bz2", "edges.xlsx"),
        )
    },
    **{
        name: (gc.read_graph, (CASES / name).read_bytes)
        for name in (
            *("attributes.gdf", "gephi.gdf", "typed.cx", "aliases.cx2", "weighted.hif.json"),
            *("line_break.gdf", "two_subnetworks.cx"),
        )
    },
    **{
        name: (partial(gc.read_graph, **options), (CASES / name).read_bytes)
        for name, options in {
            "edge_index.npy": {},
            "spells.csv": {},
            "all_dyads.csv": {},
            "papers.csv": {"member_lists": "Authors"},
            "survey.csv": {"member_lists": ["pupil", "friend1", "friend2"]},
            "two_mode_shared_ids.csv": {"groups": "board_id"},
        }.items()
    },
    "infomap": (gc.read_communities, (CASES / "modules.tree").read_bytes),
    "tree": (gc.read_communities, lambda: b"node,level,community,parent\na,0,0,\na,1,1,0\n"),
    "xz": (gc.read_graph, lambda: lzma.compress(b"1 2\n2 3\n")),
    "dot": (
        gc.read_graph,
        lambda: b'strict digraph { node [a=1]; x:n -> {y "z"} -> subgraph s {<b>} [weight=2] }',
    ),
    "dl matrix": (
        gc.read_graph,
        lambda: b"dl n=2 nm=2 format=lowerhalf labels embedded data:\na b a 0 b 1 0\na b a 0 b 2 0",
    ),
    "dl modes": (gc.read_graph, lambda: b"dl nr=2 nc=2 format=nodelist2 row labels: a b data: 1 2"),
    "adjacency json": (gc.read_graph, lambda: json.dumps(nx.adjacency_data(G)).encode()),
    "matrix": (gc.read_matrix, lambda: b",a,b,c\na,0,1.5,2\nb,1.5,0,3\nc,2,3,0\n"),
    "triangle": (gc.read_matrix, lambda: b"0;1,5;2\n0;3\n0\n"),
    "npy": (gc.read_matrix, lambda: written("s.npy", lambda path: np.save(path, np.eye(2)))),
    "labels": (gc.read_communities, lambda: b"node,group\na,1\nb,1\nc,2\n"),
    "lines": (gc.read_communities, lambda: b'a b "c d"\ne f\n'),
    "export": (gc.read_communities, lambda: exported("s.csv")),
    "result": (load_and_use, (SAMPLES / "result_v1.json").read_bytes),
}


@pytest.mark.filterwarnings("ignore::graphcredal.GraphCredalWarning")
@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.slow
def test_fuzzing(name):
    read, make = SAMPLES[name]
    sample, rng, results = make(), random.Random(name), 0
    for _ in range(ROUNDS):
        data = bytearray(sample)
        for _ in range(rng.randint(1, 3)):
            at, other = rng.randint(0, len(data)), rng.randint(0, len(data))
            piece = rng.choice([rng.choice(PIECES), b"", data[other : other + 8]])
            data[at : at + rng.choice([0, 1, 1, 2, 10])] = piece
        Path("damaged").write_bytes(data)
        with contextlib.suppress(gc.InputError):
            read("damaged")
            results += 1
    assert 0 < results < ROUNDS


def sparse_file(path):
    with path.open("wb") as stream:
        stream.truncate(3 << 30)


def zipped(parts, claimed=None):
    def write(path):
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in parts.items():
                archive.writestr(name, content)
            if claimed:
                archive.filelist[-1].file_size = claimed

    return write


def workbook(change, claimed=None):
    with zipfile.ZipFile(FILES / "edges.xlsx") as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    return zipped(parts | {sheet: change(parts[sheet])}, claimed)


def rows(text):
    return lambda sheet: sheet.replace("</sheetData>", text + "</sheetData>")


def written_text(text):
    return lambda path: path.write_text(text)


NAMES = "{" + " ".join(f"n{k}" for k in range(20_000)) + "}"
KEYS = "".join(f'<key id="k{k}"><default>1</default></key>' for k in range(5000))
NODES = "".join(f'<node id="{k}"/>' for k in range(50_000))
OVERSIZED = {
    "xz size": lambda path: path.write_bytes(lzma.compress(bytes(1 << 24), preset=0) * 200),
    "bzip2 size": lambda path: path.write_bytes(bz2.compress(bytes(1 << 24)) * 2000),
    "zip size": zipped({"edges": "1 2"}, claimed=3 << 30),
    "archive nesting": lambda path: path.write_bytes(
        reduce(lambda d, _: gzip.compress(d), range(9), b"")
    ),
    "excel size": workbook(str, claimed=3 << 30),
    "excel entities": workbook(lambda sheet: '<!DOCTYPE w [<!ENTITY a "b">]>' + sheet),
    "excel nesting": workbook(rows("<a>" * 100_000)),
    "excel rows": workbook(rows('<row r="999999999"><c><v>1</v></c></row>')),
    "excel cells": workbook(
        rows("".join(f'<row r="{n}"><c r="XFD{n}"/></row>' for n in range(9, 9000)))
    ),
    "dot nesting": written_text("graph {" + "{" * 1_000_000),
    "dot edges": written_text(f"graph {{ {NAMES} -- {NAMES} }}"),
    "graphml defaults": written_text(f"<graphml>{KEYS}<graph>{NODES}</graph></graphml>"),
    "gexf entities": written_text('<!DOCTYPE g [<!ENTITY a "b">]><gexf>&a;</gexf>'),
    "gdf defaults": written_text(
        "nodedef>name"
        + "".join(f",k{k} INT default 1" for k in range(5000))
        + "".join(f"\n{k}" for k in range(5000))
        + "\nedgedef>node1,node2"
    ),
    "cx nesting": written_text('[{"CXVersion":"2.0"},{"nodes":' + "[" * 1_000_000),
    "dl nodes": written_text("dl n=9999999999 format=edgelist1 data:\n1 2\n"),
    "size": sparse_file,
    "unpacked size": lambda path: path.write_bytes(gzip.compress(b"1 2\n" * (1 << 22)) * 200),
    "line": lambda path: path.write_bytes(b"x" * (20 << 20)),
    "json nesting": lambda path: path.write_text('{"nodes":' + "[" * 1_000_000),
    "gml nesting": lambda path: path.write_text("graph [" + " a [" * 1_000_000),
    "xml nesting": lambda path: path.write_text("<graphml>" + "<a>" * 1_000_000),
    "entities": lambda path: path.write_text(
        '<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "b">]><graphml>&a;</graphml>'
    ),
    "pajek nodes": lambda path: path.write_text("*Vertices 9999999999\n"),
    "mtx nodes": lambda path: path.write_text(
        "%%MatrixMarket matrix coordinate real general\n9999999999 9999999999 0\n"
    ),
}


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap needs Linux")
@pytest.mark.slow
def test_limits_hold_under_a_two_gigabyte_cap():
    for name, write in OVERSIZED.items():
        write(Path(name))
    program = (
        "import resource, sys, graphcredal as gc\n"
        "resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))\n"
        "for name in sys.argv[1:]:\n"
        "    try: gc.read_graph(name)\n"
        "    except gc.InputError as error: print(error)"
    )
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    lines = subprocess.check_output(
        [sys.executable, "-c", program, *OVERSIZED], text=True, env=environment
    ).splitlines()
    assert len(lines) == len(OVERSIZED)
    assert all("limit" in line or "not expanded" in line for line in lines)
