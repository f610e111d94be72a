"""Whatever crosses to another process gives the serial run's result."""

import os
import threading
from functools import partial
from pathlib import Path

import joblib
import networkx as nx
import numpy as np
import pytest

import graphcredal as gc

pytestmark = pytest.mark.slow


def small_views(count):
    """Views of a small part of a graph list their nodes in the order of a set."""
    G = nx.disjoint_union_all(nx.barbell_graph(4 + k % 3, 1) for k in range(count))
    G = nx.relabel_nodes(G, lambda node: f"n{node}")
    return [G.subgraph(nodes) for nodes in nx.connected_components(G)]


def shared_neighbours(G):
    A = nx.to_numpy_array(G) + np.eye(len(G))
    return A @ A / (A @ A).max()


@pytest.mark.parametrize("options", [{}, {"similarity": shared_neighbours}])
def test_views_in_a_batch(options):
    views = small_views(12)
    serial = [gc.detect_communities(view, 2, **options) for view in views]
    assert gc.detect_many(views, 2, n_jobs=np.int64(2), **options) == serial


def test_views_with_a_users_own_index():
    for view in small_views(6):
        serial, parallel = (
            gc.compare_similarities(view, 2, similarities=[shared_neighbours, "pan"], n_jobs=n_jobs)
            for n_jobs in (1, 2)
        )
        assert parallel.partitions == serial.partitions


def test_a_count_is_chosen_on_a_view():
    view = small_views(6)[0]
    serial, parallel = (gc.select_n_communities(view, [2, 3], n_jobs=n) for n in (1, 2))
    assert parallel.partition == serial.partition


def test_a_graph_that_cannot_be_pickled_gets_its_result():
    plain = nx.barbell_graph(4, 1)
    locked = nx.relabel_nodes(plain, lambda _: threading.Lock())
    marked = nx.Graph(plain, lock=threading.Lock())
    graphs = [plain, locked, marked]
    assert gc.detect_many(graphs, 2, n_jobs=2) == [gc.detect_communities(G, 2) for G in graphs]


def test_the_death_of_a_dask_worker_loses_no_result():
    from distributed import Client, LocalCluster

    def dying_once(mark, G):
        if len(G) == 11 and not mark.exists():
            mark.write_text(str(os.getpid()))
            os._exit(1)
        A = nx.to_numpy_array(G) + np.eye(len(G))
        return A @ A / (A @ A).max()

    mark, graphs = Path("died").absolute(), [nx.barbell_graph(size, 1) for size in range(3, 9)]
    detect = partial(gc.detect_many, graphs, 2, similarity=partial(dying_once, mark))
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **loopback) as cluster,
        Client(cluster),
        joblib.parallel_config(backend="dask"),
    ):
        remote = detect(n_jobs=-1)
    assert int(mark.read_text()) != os.getpid()
    assert remote == detect(n_jobs=1)
