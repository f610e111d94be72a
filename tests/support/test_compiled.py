"""Kernels give the same results whether Python or numba runs them."""

import networkx as nx
import pytest
from hypothesis import given, settings

import graphcredal as gc
from graphcredal.support import compiled
from tests.zoo import graphs

pytestmark = pytest.mark.slow


def assert_alike(G):
    found = []
    for is_compiled in (False, True):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(compiled.kernel, "forced", is_compiled)
            found.append((gc.detect_hierarchy(G), gc.detect_communities(G, 2)))
    assert found[0] == found[1]


@pytest.mark.filterwarnings("ignore::graphcredal.GraphCredalWarning")
@settings(max_examples=20)
@given(graphs() | graphs(weighted=True))
def test_random_graphs(G):
    assert_alike(G)


def test_a_real_graph():
    assert_alike(nx.les_miserables_graph())
