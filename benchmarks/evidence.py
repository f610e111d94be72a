"""What other evidence than edges adds: python -m benchmarks.evidence DATA [--only PART ...]."""

import argparse
import csv
import warnings
from pathlib import Path

import networkx as nx
import numpy as np

import graphcredal as gc
from benchmarks import folders
from benchmarks.quality import SEEDS
from graphcredal.datasets import planted_graph
from graphcredal.metrics import overlapping_nmi
from graphcredal.tables.table import Table

PARTLY_KNOWN = ("cora", "digits_knn", "openflights", "wiki", "email_eu_core")


def accuracies(G, truth, seed):
    """Tell a twentieth of each class, and score the labels of the other nodes."""
    rng, G = np.random.default_rng(seed), G.copy()
    label = {node: f"class {k}" for k, nodes in enumerate(truth) for node in nodes}
    told = (rng.choice(sorted(nodes), max(round(len(nodes) / 20), 1), False) for nodes in truth)
    known = {node: label[node] for nodes in told for node in nodes.tolist()}
    nx.set_node_attributes(G, known, "label")
    theirs = dict(zip(G, nx.node_classification.local_and_global_consistency(G), strict=True))
    result = gc.detect_communities(G, len(truth), known=known, seed=seed)
    ours = {node: result.names[k] for node, k in result.labels.items() if k >= 0}
    rest = label.keys() - known.keys()
    return [np.mean([found.get(node) == label[node] for node in rest]) for found in (ours, theirs)]


def known(root):
    rows = {}
    for name in PARTLY_KNOWN:
        G, truth = folders.load(root / "graphs" / name)
        rows[name] = np.mean([accuracies(G, truth, seed) for seed in SEEDS], axis=0)
    for name, (ours, theirs) in (rows | {"mean": np.mean([*rows.values()], axis=0)}).items():
        yield {"5% known": name, "graphcredal": float(ours), "NetworkX": float(theirs)}


def cora(root, _):
    G, truth = folders.load(root / "graphs" / "cora")
    for line in (root / "evidence" / "cora_words.txt").read_text().splitlines():
        node, *words = line.split()
        G.nodes[node]["words"] = set(words)
    return G, G, truth, {"attributes": ["words"], "n_communities": 7}


def attribute(share_right, mixing):
    def case(_, seed):
        G, truth = planted_graph(2000, mixing=mixing, mean_degree=10, overlap=0, seed=seed)
        rng = np.random.default_rng(seed)
        for k, nodes in enumerate(truth):
            for node in nodes:
                told = k if rng.random() < share_right else rng.integers(len(truth))
                G.nodes[node]["town"] = f"town {told}"
        return G, G, truth, {"attributes": ["town"]}

    return case


def random_layer(_, seed):
    G, truth = planted_graph(2000, seed=seed)
    both = nx.MultiGraph()
    both.add_edges_from(G.edges, kind="friends")
    both.add_edges_from(nx.gnm_random_graph(len(G), 4 * G.size(), seed).edges, kind="noise")
    return G, both, truth, {"layers": "kind"}


def enemies(_, seed):
    """Four groups whose positive edges are nearly random, and whose negative ones all cross."""
    G = nx.Graph(nx.planted_partition_graph(4, 100, 0.03, 0.02, seed).edges)
    signed = G.copy()
    signed.add_edges_from(nx.planted_partition_graph(4, 100, 0, 0.08, seed + 9).edges, weight=-1)
    return G, signed, {node: node // 100 for node in G}, {"signed": True}


CASES = {
    "cora, 7 communities, with its words": cora,
    "mixing 0.7, an attribute right for 3 in 4": attribute(0.75, 0.7),
    "mixing 0.55, an attribute right for 3 in 4": attribute(0.75, 0.55),
    "mixing 0.3, a random attribute": attribute(0, 0.3),
    "a random layer with four times the edges": random_layer,
    "groups in the negative edges": enemies,
}


def sources(root):
    def run(case, seed):
        plain, rich, truth, options = case(root, seed)
        alone = gc.detect_communities(plain, options.get("n_communities"), method="blockmodel")
        result = gc.detect_communities(rich, seed=seed, **options)
        trust = min(result.details["reliability"].values())
        return overlapping_nmi(alone, truth), overlapping_nmi(result, truth), trust

    for name, case in CASES.items():
        means = np.mean([run(case, seed) for seed in SEEDS], axis=0).tolist()
        yield {"case": name} | dict(zip(("without", "with", "reliability"), means, strict=True))


def days(root):
    _, truth = folders.load(root / "graphs" / "school_high")
    graphs = {}
    with open(root / "evidence" / "school_high_days.csv") as stream:
        for row in csv.DictReader(stream):
            G = graphs.setdefault(row["day"], nx.Graph())
            G.add_edge(row["source"], row["target"], weight=float(row["weight"]))
    timeline = gc.track_communities(list(graphs.values()))
    for (day, G), result, ids in zip(graphs.items(), timeline.results, timeline.ids, strict=True):
        present = [nodes & set(G) for nodes in truth]
        yield {
            "day": day,
            "separate": overlapping_nmi(gc.detect_communities(G), present),
            "tracked": overlapping_nmi(result, present),
            "ids of the classes": " ".join(
                str(ids[np.argmax([len(nodes & own) for own in result.communities])])
                for nodes in truth
            ),
        }


PARTS = {"known": known, "sources": sources, "days": days}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds graphs/ and evidence/")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    arguments = parser.parse_args()
    for part in arguments.only:
        with warnings.catch_warnings(action="ignore"):
            print(Table(list(PARTS[part](arguments.folder))).to_markdown(digits=3), end="\n\n")


if __name__ == "__main__":
    main()
