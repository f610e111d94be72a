"""How well nodes in several communities are named: python -m benchmarks.overlap FUSED."""

import argparse

import numpy as np

from benchmarks import folders
from benchmarks.quality import SEEDS
from graphcredal import detect_communities
from graphcredal.metrics import overlap_f1
from graphcredal.tables.table import Table


def fused_f1(G, truth, seed, count=None):
    found = detect_communities(G, count, seed=seed).communities
    return overlap_f1(folders.on_labelled(found, truth), truth)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", help="holds graphs in which pairs of nodes were fused")
    default, counted = {}, {}
    for folder in folders.find(parser.parse_args().folder):
        G, truth = folders.load(folder)
        default[folder.name] = np.mean([fused_f1(G, truth, seed) for seed in SEEDS])
        if len(G) <= 2000:
            counted[folder.name] = np.mean([fused_f1(G, truth, seed, len(truth)) for seed in SEEDS])
    records = [
        {"method": name, **scores, "mean": np.mean([*scores.values()])}
        for name, scores in {"default": default, "ECMdd with the count": counted}.items()
    ]
    print(Table(records).to_markdown(digits=3))


if __name__ == "__main__":
    main()
