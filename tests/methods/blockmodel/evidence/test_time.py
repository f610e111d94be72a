"""Communities through snapshots, with planted events."""

import random

import networkx as nx
import numpy as np
import pytest

import graphcredal as gc
from benchmarks import evidence


def contacts(teams, seed):
    chances = np.where(teams[:, None] == teams, 0.35, 0.01)
    return nx.from_numpy_array(
        np.triu(np.random.default_rng(seed).random(chances.shape) < chances, 1)
    )


def test_planted_events_are_reported_with_lasting_ids():
    first = np.repeat(range(5), [60, 50, 40, 30, 20])
    merged = np.where(first == 2, 1, first)
    split = np.r_[[5] * 25, merged[25:]]
    grown = np.r_[split, [6] * 25]
    days = [contacts(t, seed) for seed, t in enumerate([first, first, merged, split, grown, grown])]
    days[-1].remove_nodes_from(range(150, 180))
    timeline = gc.track_communities(days)
    assert [tuple(event.values()) for event in timeline.events] == [
        (2, "merge", (1, 2), (1,)),
        (3, "split", (0,), (0, 5)),
        (4, "birth", (), (6,)),
        (5, "death", (3,), ()),
    ]
    assert {ids[r.labels[190]] for ids, r in zip(timeline.ids, timeline.results, strict=True)} == {
        4
    }
    assert len(timeline.plot().axes[0].patches) == sum(map(len, timeline.ids))


@pytest.mark.parametrize("G", [nx.les_miserables_graph(), gc.datasets.planted_graph(800)[0]])
def test_losing_a_few_edges_is_no_event_and_keeps_the_numbers(G):
    thinner = G.copy()
    thinner.remove_edges_from(random.Random(0).sample(list(G.edges), G.size() // 20))
    timeline = gc.track_communities([G, thinner])
    assert not timeline.events.records
    before, after = (result.label_array() for result in timeline.results)
    assert (before == after).mean() > 0.9


def test_known_members_may_miss_a_snapshot_but_not_all():
    days = [nx.ring_of_cliques(count, 6) for count in (3, 4)]
    timeline = gc.track_communities(days, known={0: "old", 20: "new"})
    assert [set(result.names) - {None} for result in timeline.results] == [{"old"}, {"old", "new"}]
    with pytest.raises(gc.InputError, match="99, which is in no snapshot"):
        gc.track_communities(days, known={99: "nobody"})
    with pytest.raises(gc.InputError, match="at least one"):
        gc.track_communities([])


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.* scored nearly as well")
def test_school_classes_keep_their_ids(data):
    days = list(evidence.days(data))
    assert len({day["ids of the classes"] for day in days}) == 1
    assert sum(day["tracked"] - day["separate"] for day in days) >= 0
