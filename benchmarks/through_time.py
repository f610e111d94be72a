"""Whether communities keep their ids while their members come and go.

python -m benchmarks.through_time ROSTERS.csv
"""

import argparse
import warnings
from collections import Counter
from itertools import pairwise
from pathlib import Path

import networkx as nx
import numpy as np

import graphcredal as gc
from graphcredal.tables.table import Table

WINDOWS, SEEDS, DRAWS = (2, 4, 5), range(3), range(10)


def club_ids(part, result, ids, years):
    """Give the commonest id among the rosters of each club that has one in all the years."""
    seasons = {}
    for roster, data in part.nodes(data=True):
        if data["kind"] == "group":
            seasons.setdefault(data["club"], {})[data["year"]] = ids[result.labels[roster]]
    return {
        club: Counter(own.values()).most_common(1)[0][0]
        for club, own in seasons.items()
        if len(own) == years
    }


def kept_by_clubs(G, window, seed):
    """Of the clubs that play all through two neighbouring windows, the part that keep their id."""
    parts = gc.snapshots(G, "year", window)
    timeline = gc.track_communities(parts, seed=seed)
    found = [
        club_ids(*own, window)
        for own in zip(parts.values(), timeline.results, timeline.ids, strict=True)
    ]
    return np.mean([old[c] == new[c] for old, new in pairwise(found) for c in old if c in new])


def teams_with_turnover(seed, teams=8, size=30, steps=5):
    """Yield graphs of planted teams that lose three quarters of their members at each step."""
    rng, team = np.random.default_rng(seed), np.repeat(np.arange(teams), size)
    people = np.arange(len(team))
    for _ in range(steps):
        links = rng.random((len(team),) * 2) < np.where(team[:, None] == team, 0.35, 0.01)
        yield nx.Graph(people[np.argwhere(np.triu(links, 1))].tolist())
        leave = rng.permuted(np.arange(len(team)).reshape(teams, size), axis=1)[:, size // 4 :]
        people[leave.ravel()] = people.max() + 1 + np.arange(leave.size)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rosters", type=Path, help="has the columns year, club and players")
    G = gc.read_graph(parser.parse_args().rosters, member_lists="players")
    with warnings.catch_warnings(action="ignore"):
        kept = {own: np.mean([kept_by_clubs(G, own, seed) for seed in SEEDS]) for own in WINDOWS}
        timelines = [gc.track_communities(teams_with_turnover(seed)) for seed in DRAWS]
    records = [{"years": window, "clubs that keep their id": own} for window, own in kept.items()]
    print(Table(records).to_markdown(digits=3), end="\n\n")
    events = Counter(event["event"] for timeline in timelines for event in timeline.events)
    counts = {f"{event}s": events[event] for event in ("death", "birth", "merge", "split")}
    print(Table([{"draws of planted teams": len(timelines), **counts}]).to_markdown())


if __name__ == "__main__":
    main()
