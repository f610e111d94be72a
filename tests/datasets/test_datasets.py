import hashlib
import threading
from collections import Counter
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from graphcredal import InputError, datasets
from graphcredal.datasets import downloads, planted


@pytest.fixture
def served(tmp_path, monkeypatch):
    """Serve a small stand-in for dolphins.gml on loopback."""
    file = tmp_path / "site" / "folder" / "dolphins.gml"
    file.parent.mkdir(parents=True)
    file.write_text('graph [ node [ id 0 label "a" gt 1 ] ]')
    monkeypatch.setitem(
        downloads._FILES, file.name, ("folder", hashlib.sha256(file.read_bytes()).hexdigest())
    )
    monkeypatch.setenv("GRAPHCREDAL_DATA", "cache")
    with HTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path / "site")
    ) as server:
        monkeypatch.setattr(downloads, "_HOST", f"http://127.0.0.1:{server.server_port}")
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield file
        server.shutdown()


def test_a_file_is_downloaded_once(served):
    assert datasets.dolphins()[1] == {"a": 1}
    served.unlink()
    assert datasets.dolphins()[1] == {"a": 1}


@pytest.mark.parametrize("damage", [Path.unlink, lambda file: file.write_text("other")])
def test_a_failed_download_says_which_file_to_put_where(served, damage):
    damage(served)
    with pytest.raises(
        datasets.DownloadError, match=r"folder/dolphins.gml and save it as cache.dolphins.gml"
    ):
        datasets.dolphins()
    assert not list(Path("cache").glob("*"))


@pytest.mark.usefixtures("data")
@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        ("dolphins", [20, 42]),
        ("polbooks", [13, 43, 49]),
        ("cat_cortex", [10, 18, 18, 19]),
        ("protein", [30, 39, 72, 72]),
    ],
)
def test_a_filled_cache_needs_no_network(name, sizes):
    content, truth = getattr(datasets, name)()
    assert sorted(Counter(truth.values()).values()) == sizes
    assert len(content) == sum(sizes)


def test_karate_is_networkxs_from_one():
    G, truth = datasets.karate()
    assert nx.utils.edges_equal(G.edges, [(u + 1, v + 1) for u, v in nx.karate_club_graph().edges])
    assert Counter(truth.values()) == {"Mr. Hi": 16, "Officer": 18}


def test_the_generator_delivers_what_is_asked():
    options = {
        "mean_degree": 12,
        "mixing": 0.3,
        "overlap": 0.2,
        "memberships": 3,
        "community_sizes": (100, 500),
    }
    G, communities = datasets.planted_graph(6000, **options)
    homes = [{k for k, community in enumerate(communities) if node in community} for node in G]
    assert Counter(map(len, homes)) == {1: 4800, 3: 1200}
    assert np.mean([not homes[u] & homes[v] for u, v in G.edges]) == pytest.approx(0.3, abs=0.03)
    degrees = [degree for _, degree in G.degree]
    assert np.mean(degrees) == pytest.approx(12, rel=0.05)
    assert max(degrees) > 3 * np.mean(degrees)
    assert max(map(len, communities)) > 3 * min(map(len, communities))
    assert nx.utils.graphs_equal(G, datasets.planted_graph(6000, **options)[0])
    assert not nx.utils.graphs_equal(G, datasets.planted_graph(6000, seed=1, **options)[0])


def test_the_generator_refuses_the_impossible():
    with pytest.raises(InputError, match="too few"):
        datasets.planted_graph(50, memberships=4, community_sizes=(40, 40))


def test_a_download_has_the_permissions_of_any_new_file(served):
    datasets.dolphins()
    assert Path("cache/dolphins.gml").stat().st_mode == served.stat().st_mode


def test_the_generator_needs_no_wide_default_integer(monkeypatch):
    counts, sizes = np.full(3000, 2), np.full(300, 20)
    wide = planted._deal(np.random.default_rng(0), counts, sizes)
    # Sixteen bits overflow on this small case as 32 do on a large one.
    monkeypatch.setattr(np, "arange", partial(np.arange, dtype=np.int16))
    assert (planted._deal(np.random.default_rng(0), counts, sizes) != wide).nnz == 0
