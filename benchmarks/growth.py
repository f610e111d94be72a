"""How each job's cost grows at ten times the size: python -m benchmarks.growth [WORD ...]."""

import json
import sys
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
from scipy import sparse

import graphcredal as gc
from benchmarks.measure import measure
from graphcredal.datasets import planted_graph
from graphcredal.metrics import cover_scores
from graphcredal.tables.table import Table

# Less added memory than this, in bytes, may come from what the process had already taken.
_NOISE = 2e7


def planted(size, *, as_networkx=False):
    """Generate a graph with about ten edges a node, and its truth."""
    return planted_graph(size, mean_degree=24, seed=1, sparse=not as_networkx)


def detected(size):
    G, _ = planted(size)
    return G, gc.detect_communities(G)


def generating(size):
    return partial(planted, size)


def by_default(size):
    return partial(gc.detect_communities, planted(size)[0].adjacency)


def by_ecmdd(size):
    G, _ = planted_graph(size, community_sizes=(size // 100, size // 25), seed=1)
    return partial(gc.detect_communities, G, 50, method="ecmdd", n_medoids=1)


def by_all_prototypes(size):
    sizes = (size * 15 // 1000, size * 27 // 1000)
    G, truth = planted_graph(size, overlap=0.05, community_sizes=sizes, seed=1, sparse=True)
    return partial(gc.detect_communities, G, len(truth), method="ecmdd")


def with_attribute(size, *, is_used=True):
    G, truth = planted(size, as_networkx=True)
    rng = np.random.default_rng(0)
    for k, nodes in enumerate(truth):
        for node in nodes:
            G.nodes[node]["town"] = f"town {(k if rng.random() < 0.75 else rng.integers(20)) % 20}"
    return partial(gc.detect_communities, G, attributes=["town"] if is_used else None)


def with_hub(size):
    G, _ = planted(size)
    spokes = sparse.csr_array(np.ones((1, len(G))))
    adjacency = sparse.block_array([[G.adjacency, spokes.T], [spokes, None]], format="csr")
    return partial(gc.detect_communities, adjacency)


def by_groups(size):
    """Draw groups of five, each among fifty members, and add one that has every member."""
    rng, n_members = np.random.default_rng(0), max(size // 10, 50)
    starts = 50 * rng.integers(n_members // 50, size=(size * 9 // 50, 1))
    listed = [*(starts + rng.integers(50, size=(len(starts), 5))).tolist(), range(n_members)]
    return lambda: gc.detect_communities(gc.from_groups(listed))


def star(size):
    return partial(gc.detect_communities, nx.star_graph(size))


def tiny_components(size):
    G = nx.Graph()
    for component in range(size):
        nx.add_cycle(G, [(component, node) for node in range(2 + component % 4)])
    return partial(gc.detect_communities, G)


def reading_edge_list(size):
    edges = sparse.triu(planted(size // 10)[0].adjacency, format="coo")
    with open("edges.txt", "w") as stream:
        stream.writelines(map("{} {}\n".format, edges.row.tolist(), edges.col.tolist()))
    return partial(gc.read_sparse, "edges.txt")


def reading(write, size):
    write(planted(size // 10, as_networkx=True)[0], "graph")
    return partial(gc.read_graph, "graph")


def write_lines(start, line, end, G, path):
    edges = "".join(line.format(u + 1, v + 1) for u, v in G.edges)
    Path(path).write_text(start.format(len(G)) + edges + end)


def write_json(G, path):
    Path(path).write_text(json.dumps(nx.cytoscape_data(G)))


def write_excel(G, path):
    with open(path, "wb") as stream:
        nx.to_pandas_edgelist(G).to_excel(stream, index=False, engine="openpyxl")


def reading_adjacency(size):
    np.savetxt("matrix.csv", planted(size)[0].adjacency.toarray(), "%d", ",")
    return partial(gc.read_sparse, "matrix.csv")


def reading_matrix(size):
    half = np.triu(np.random.default_rng(0).random((size, size)), 1)
    np.savetxt("matrix.csv", half + half.T, "%.4f", ",")
    return partial(gc.read_matrix, "matrix.csv")


def saving(name, size):
    return partial(gc.write_result, detected(size)[1], name)


def loading(size):
    detected(size)[1].save("result.json")
    return partial(gc.CredalPartition.load, "result.json")


def scoring(size):
    G, truth = planted(size)
    return partial(cover_scores, gc.detect_communities(G), truth)


def tabulating(size):
    G, result = detected(size)
    return lambda: (
        gc.describe_communities(G, result),
        gc.rank_bridges(G, result),
        gc.explain(G, result, 0),
    )


def drawing(size):
    G, result = detected(size)
    return lambda: gc.draw(G, result).figure.savefig("graph.png")


def paging(size):
    G, result = detected(size)
    return lambda: gc.explore(G, result).save("page.html")


WRITERS = {
    "GML": nx.write_gml,
    "GraphML": nx.write_graphml,
    "GEXF": nx.write_gexf,
    "Pajek": nx.write_pajek,
    "an adjacency list": nx.write_adjlist,
    "SIF": partial(write_lines, "", "n{} pp n{}\n", ""),
    "DL": partial(write_lines, "dl n={} format=edgelist1\ndata:\n", "{} {}\n", ""),
    "DOT": partial(write_lines, "graph {{\n", "{} -- {} [weight=2];\n", "}"),
    "JSON": write_json,
    "Excel": write_excel,
}
#: Each job's preparation, its larger size with the unit, and the growth that the job needs.
JOBS = {
    "block model": (by_default, 100_000, "nodes", 10),
    "block model, from NetworkX": (partial(with_attribute, is_used=False), 100_000, "nodes", 10),
    "block model, from NetworkX, one attribute": (with_attribute, 100_000, "nodes", 10),
    "block model, one hub linked to all": (with_hub, 100_000, "nodes", 10),
    "block model, star": (star, 100_000, "leaves", 10),
    "block model, tiny components": (tiny_components, 50_000, "components", 10),
    "groups, one of them with every member": (by_groups, 500_000, "memberships", 10),
    "ECMdd": (by_all_prototypes, 100_000, "nodes", 10),
    "ECMdd with one medoid": (by_ecmdd, 10_000, "nodes", 1000),
    "generate": (generating, 1_000_000, "nodes", 10),
    "read an edge list": (reading_edge_list, 10_000_000, "edges", 10),
    **{
        f"read {name}": (partial(reading, write), 200_000, "edges", 10)
        for name, write in WRITERS.items()
    },
    "read an adjacency matrix": (reading_adjacency, 3000, "rows", 100),
    "read dissimilarities": (reading_matrix, 3000, "rows", 100),
    "save JSON": (partial(saving, "result.json"), 200_000, "nodes", 10),
    "save CSV": (partial(saving, "result.csv"), 200_000, "nodes", 10),
    "load JSON": (loading, 200_000, "nodes", 10),
    "cover scores": (scoring, 100_000, "nodes", 10),
    "the three tables": (tabulating, 100_000, "nodes", 10),
    "draw nodes": (drawing, 5000, "nodes", 10),
    "draw the map": (drawing, 100_000, "nodes", 10),
    "write the page": (paging, 100_000, "nodes", 10),
}


def rows(words=("",)):
    for name, (prepare, size, unit, needed) in JOBS.items():
        if any(word in name for word in words):
            small, large = measure(prepare, size // 10), measure(prepare, size)
            slower, larger = large.seconds / small.seconds, large.added / max(small.added, _NOISE)
            yield {
                "job": name,
                "size": f"{size:,} {unit}",
                "s": large.seconds,
                "peak GB": large.peak / 1e9,
                "time": f"{slower:.1f}×",
                "memory": f"{larger:.1f}×",
                "needed": f"{needed}×",
            }


def main():
    print(Table(list(rows(sys.argv[1:] or [""]))).to_markdown(digits=2))


if __name__ == "__main__":
    main()
