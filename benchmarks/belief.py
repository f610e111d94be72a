"""How the belief functions' cost grows at ten times the nodes: python -m benchmarks.belief.

The results are drawn at random, so that no detection is timed. Each node has mass on its own
community, on a neighbouring one, on both, on all communities and on the empty set.
"""

from functools import partial

import numpy as np
from scipy import sparse

import graphcredal as gc
from benchmarks.measure import measure
from graphcredal.belief.combination import RULES
from graphcredal.belief.decisions import DECISIONS
from graphcredal.tables.table import Table

NODES, COMMUNITIES, NEIGHBOURS = 100_000, 1000, 10


def drawn(size, count, seed):
    """Draw a result. Those of two seeds have alike communities, under other numbers."""
    rng = np.random.default_rng(seed)
    numbers, own = rng.permutation(count), np.arange(size) % count
    steps = rng.integers(NEIGHBOURS, size=size)
    pairs = [(k, (k + 1 + step) % count) for k in range(count) for step in range(NEIGHBOURS)]
    sets = [numbers[list(members)] for members in [(), range(count), *zip(range(count)), *pairs]]
    near, pair = (own + 1 + steps) % count, count + own * NEIGHBOURS + steps
    columns = np.column_stack(
        [np.zeros(size, int), np.ones(size, int), own + 2, near + 2, pair + 2]
    )
    masses = rng.dirichlet([0.2, 0.5, 6, 1, 1], size)
    parts = masses.ravel(), columns.ravel(), np.arange(size + 1) * columns.shape[1]
    table = sparse.csr_array(parts, (size, len(sets)))
    return gc.CredalPartition(range(size), sets, table, np.argsort(numbers).tolist())


def half(result):
    return range(result.n_communities // 2)


def together(first, *_):
    return [first.together(0, node) for node in first.nodes[:100]]


JOBS = {
    "belief of half the communities": lambda first, *_: first.belief(of=half(first)),
    "plausibility of half": lambda first, *_: first.plausibility(of=half(first)),
    "nonspecificity": lambda first, *_: first.nonspecificity(),
    "together, 100 pairs": together,
    **{f"decide by {rule}": lambda first, *_, rule=rule: first.decide(rule) for rule in DECISIONS},
    **{
        f"combine two by {rule}": lambda *results, rule=rule: gc.combine_results(results, rule)
        for rule in RULES
    },
}


def prepared(name, size, count):
    if name == "sweep four runs":
        sizes = (size // count // 2, size // count * 2)
        G, _ = gc.datasets.planted_graph(size, community_sizes=sizes, sparse=True)
        return partial(gc.sweep, G, overlap=[0, 0.1, 1, 10])
    results = [drawn(size, count, seed) for seed in range(2)]
    if name == "LaTeX of a row for each node":
        values = results[0].nonspecificity().tolist()
        return Table([{"node": f"n_{k}", "bits": bits} for k, bits in enumerate(values)]).to_latex

    def work():
        # A result keeps what it has worked out, which would make later runs look faster.
        for result in results:
            for cached in ("heaviest", "is_outlier", "most_probable"):
                vars(result._table).pop(cached, None)
        return JOBS[name](*results)

    return work


def rows():
    for name in [*JOBS, "LaTeX of a row for each node", "sweep four runs"]:
        size, count = NODES, COMMUNITIES
        if name == "sweep four runs":
            # It costs what its detections do, so it ends where the others start.
            runs = [(size // 10, count // 10), (size, count)]
        else:
            runs = [(size, count), (10 * size, count)]
        small, large = (measure(prepared, name, *own) for own in runs)
        yield {
            "job": name,
            "nodes": f"{runs[0][0]:,}",
            "s": small.seconds,
            "s at ten times": large.seconds,
            "time": f"{large.seconds / small.seconds:.1f}×",
            "peak GB": large.peak / 1e9,
        }


def main():
    print(Table(list(rows())).to_markdown(digits=3))


if __name__ == "__main__":
    main()
