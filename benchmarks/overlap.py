"""How well nodes in several communities are named: python -m benchmarks.overlap FUSED."""

import argparse

import numpy as np

from benchmarks import folders
from benchmarks.quality import SEEDS
from graphcredal import detect_communities
from graphcredal.metrics import overlap_f1
from graphcredal.support.table import Table


def fused_f1(G, truth, seed):
    found = detect_communities(G, seed=seed).communities
    return overlap_f1(folders.on_labelled(found, truth), truth)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", help="holds graphs in which pairs of nodes were fused")
    scores = {}
    for folder in folders.find(parser.parse_args().folder):
        G, truth = folders.load(folder)
        scores[folder.name] = float(np.mean([fused_f1(G, truth, seed) for seed in SEEDS]))
    print(Table([scores | {"mean": float(np.mean([*scores.values()]))}]).to_markdown(digits=3))


if __name__ == "__main__":
    main()
