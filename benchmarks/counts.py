"""Which criterion recovers a planted count with ECMdd: python -m benchmarks.counts."""

from itertools import product

import networkx as nx

from graphcredal import select_n_communities
from graphcredal.methods.medoids.counts import CRITERIA
from graphcredal.tables.table import Table

#: The share of a node's twelve edges that leave its community of thirty.
MIXINGS = (0.1, 0.25, 0.35)
COUNTS, SEEDS = range(2, 11), range(3)


def recovered(criterion, mixing):
    right = []
    for count, seed in product(COUNTS, SEEDS):
        inside, outside = 12 * (1 - mixing) / 29, 12 * mixing / (30 * (count - 1))
        G = nx.planted_partition_graph(count, 30, inside, outside, seed)
        chosen = select_n_communities(G, range(2, 13), criterion=criterion)
        right.append(chosen.n_communities == count)
    return f"{sum(right)} of {len(right)}"


def main():
    records = [
        {"criterion": criterion} | {f"mixing {m}": recovered(criterion, m) for m in MIXINGS}
        for criterion in CRITERIA
    ]
    print(Table(records).to_markdown())


if __name__ == "__main__":
    main()
