"""Every benchmark runs from its command line to its table, on tiny graphs. None is timed."""

import sys
from functools import cache, partial
from importlib import import_module
from multiprocessing.pool import ThreadPool
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import networkx as nx
import numpy as np
import pytest

import graphcredal as gc
from benchmarks import ablation, evidence, growth, isolated, measure, replication, stability
from graphcredal.datasets import planted_graph

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore")]
FOLDERS = [
    *(f"graphs/{name}" for name in ("cora", "school_high", "facebook_pages", "brain_functional")),
    *(f"lfr/{name}" for name in ("n1000_a", "n5000_mu0.3_on500_om2", "n100000_a")),
    *("fused/a", "contexts/a", "affiliations/planted_a", "affiliations/scenes"),
]
THREADS = {"get_context": lambda _: SimpleNamespace(Pool=lambda: ThreadPool(1))}


def untimed(prepare, *arguments):
    """Do the work without the detection that warms a process up."""
    prepare(*arguments)()
    return measure.Cost(1.0, 1.0, 1.0)


#: Each benchmark's arguments, the constants that make it small, and the peers that it needs.
RUNS = {
    "ablation": (". --only nothing merging", THREADS | {"faint_groups": lambda: tiny()}, ""),
    "affiliation": (".", {}, ""),
    "around": ("fused --nodes 3", {}, ""),
    "belief": ("", {"NODES": 60, "COMMUNITIES": 30, "measure": untimed}, ""),
    "calibration": ("graphs", {"NODES": 90, "SEEDS": [0]}, ""),
    "contexts": ("contexts --seeds 1 --held-out", {"THRESHOLDS": {"REAL_PART": [0.2]}}, "igraph"),
    "counts": ("", {"COUNTS": [3], "SEEDS": [0], "MIXINGS": [0.1]}, ""),
    "coverage": (
        ". --draws 1",
        {"GRAPHS": ["cora"], "OTHER_GRAPHS": ["cora"], "SIZES": [90], "measure": untimed},
        "",
    ),
    "directions": ("graphs", {}, ""),
    "doubt": (".", {"SEEDS": [0]}, ""),
    "evidence": (".", {"SEEDS": [0], "PARTLY_KNOWN": ["cora"]}, ""),
    "fusion": ("fused", {"SEEDS": [0, 1]}, ""),
    "growth": ("", {"JOBS": {k: (job[0], 40, *job[2:]) for k, job in growth.JOBS.items()}}, ""),
    "indices": ("fused", {}, ""),
    "interrupts": ("900", {}, ""),
    "overlap": ("fused", {}, ""),
    "paper_variants": ("", {"STARTS": [[0, 33]]}, ""),
    "parquet": ("100", {}, ""),
    "quality": ("fused", {"SEEDS": [0]}, "igraph cdlib"),
    "real_speed": ("fused", {"LEAST_EDGES": 0}, "igraph networkit"),
    "replication": ("graphs", {"SEEDS": [0]}, ""),
    "settings": ("graphs", THREADS | {"RULES": [(1, "alone")] * 2}, ""),
    "size": ("500 --weighted", {}, ""),
    "speed": (
        "lfr --only matrices graphs leiden files",
        {"MATRIX_NODES": 50, "N_POINTS": 50},
        "igraph networkit cdlib evclust kmedoids",
    ),
    "stability": (".", {"SEEDS": [0, 1], "PROTEIN_SEEDS": [0]}, ""),
    "through_time": ("rosters.csv", {"WINDOWS": [1], "SEEDS": [0], "DRAWS": [0]}, ""),
    "waiting": ("fused/a/edges.txt fused/a/edges.txt", {"N_NODES": 3}, "igraph"),
}


def tiny(*_, sparse=False, **options):
    """Stand in for a planted graph of any size."""
    return planted_graph(90, mean_degree=10, community_sizes=(30, 30), sparse=sparse)


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    root, (G, truth) = tmp_path_factory.mktemp("benchmarks") / "data", tiny()
    edges = "".join(f"{u} {v}\n" for u, v in G.edges)
    files = {
        "edges.txt": edges,
        "events.txt": edges,
        "communities.txt": "".join(" ".join(map(str, own)) + "\n" for own in truth),
        "shares.txt": "".join(f"{node} {k} 1\n" for k, own in enumerate(truth) for node in own),
    }
    texts = {f"{folder}/{name}": text for folder in FOLDERS for name, text in files.items()} | {
        "graphs/cora/arcs.txt": edges,
        stability.PROTEINS: edges.replace(" ", "\t"),
        stability.UNEVEN_WEB: "\n".join(nx.generate_pajek(G)),
        "rosters.csv": "year,club,players\n"
        + "".join(f"{year},{c},{c}1;{c}2;{c}3\n" for year in (1, 2) for c in "ab"),
        "small/a.txt": edges,
        "small/index.csv": "name,z\na,4\n",
        "evidence/cora_words.txt": "".join(f"{node} {node % 5}\n" for node in G),
        "evidence/school_high_days.csv": "day,source,target,weight\n"
        + "".join(f"1,{u},{v},1\n" for u, v in G.edges),
    }
    for name, text in texts.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    np.save(root / "evidence" / "brain_correlations.npy", nx.to_numpy_array(G))
    return root


def test_every_benchmark_is_run_here():
    sources = Path(ablation.__file__).parent.glob("*.py")
    assert {path.stem for path in sources if "def main" in path.read_text()} == {*RUNS}


@pytest.mark.parametrize("name", RUNS)
def test_a_benchmark_prints_its_table(name, root, monkeypatch, capsys):
    arguments, constants, peers = RUNS[name]
    for peer in peers.split():
        pytest.importorskip(peer)
    module = import_module(f"benchmarks.{name}")
    for constant, value in constants.items():
        monkeypatch.setattr(module, constant, value)
    for owner in (gc.datasets, evidence, growth):
        monkeypatch.setattr(owner, "planted_graph", tiny)
    monkeypatch.setattr(isolated, "run", lambda function, *given, **_: function(*given))
    monkeypatch.setattr(measure, "_MOST_RUNS", 1)
    monkeypatch.setattr(replication, "GRAPHS", ["cora"])
    paths, *flags = arguments.split("--")
    words = [str(root / word) if (root / word).exists() else word for word in paths.split()]
    words += [word for flag in flags for word in f"--{flag}".split()]
    monkeypatch.setattr(sys, "argv", [name, *words])
    module.main()
    printed = capsys.readouterr()
    assert printed.out.count("|\n") >= 3
    assert "failed" not in printed.err


def correlations():
    rng = np.random.default_rng(0)
    series = rng.normal(size=(3, 20)).repeat(10, 0) + 1.5 * rng.normal(size=(30, 20))
    return np.abs(np.corrcoef(series))


def planted(n_nodes, **options):
    return planted_graph(n_nodes, **options)[0]


#: Small graphs, each with the steps that matter on it. The others matter on Les Misérables.
WITNESSES = {
    lambda: nx.disjoint_union(nx.karate_club_graph(), nx.les_miserables_graph()): [
        "components apart"
    ],
    correlations: ["backbone", "diffusion"],
    partial(nx.random_geometric_graph, 100, 0.2, seed=0): ["the race"],
    partial(nx.random_geometric_graph, 100, 0.2, seed=2): ["the map equation's bonus"],
    partial(planted, 400, mixing=0.4, community_sizes=(8, 40), mean_degree=10): [
        "agreement",
        "the winner's further folds",
        "refit",
    ],
    partial(planted, 200, overlap=0.6, community_sizes=(20, 60), mean_degree=20): [
        "cost of locality"
    ],
    lambda: ablation.faint_groups(300)[0]: ["regularity"],
}


def outcome(draw, method, seed):
    result = gc.detect_communities(draw(), method=method, seed=seed)
    return result.communities, result.pignistic().round(9).tolist()


usual_outcome = cache(outcome)


@pytest.mark.parametrize("step", [*ablation.STEPS, *ablation.AFFILIATION_STEPS])
def test_each_switch_changes_a_result_and_the_controls_do_not(step):
    method = "blockmodel" if step in ablation.STEPS else "affiliation"
    draw = next((own for own in WITNESSES if step in WITNESSES[own]), nx.les_miserables_graph)

    def is_changed(seed):
        usual = usual_outcome(draw, method, seed)
        with patch.object(*(ablation.STEPS | ablation.AFFILIATION_STEPS)[step]):
            return outcome(draw, method, seed) != usual

    assert not is_changed(0) if step in ("nothing", "no move") else any(map(is_changed, range(12)))


def test_the_scale_flips_with_the_effective_count():
    halves, thirds, quarters = (np.arange(120) % count for count in (2, 3, 4))
    assert stability.flips([halves, thirds, quarters])
    assert not stability.flips([thirds, quarters])
    assert not stability.flips([halves, np.r_[halves[:-2], 2, 3]])
