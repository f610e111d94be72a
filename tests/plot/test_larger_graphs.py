"""Pictures and summaries of many communities, small components, and nodes named by addresses."""

import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import to_hex

import graphcredal as gc
from graphcredal.cli.printing import print_partition
from graphcredal.plot.style import CRUMB
from tests.plot.crumbled import CORE, COUNT, GRAPH, N_CLIQUES, RESULT
from tests.plot.test_colours import hard_result
from tests.plot.test_community_names import legend
from tests.plot.test_emphasis import marks

NOTE = "Not drawn: 15 small separate components, with 40 nodes"
CAVES = nx.ring_of_cliques(30, 4)
MANY = hard_result(np.arange(120) // 4)


def legend_colours(ax):
    entries = zip(legend(ax), ax.get_legend().legend_handles, strict=True)
    return {
        text: to_hex(mark.get_mfc()) for text, mark in entries if text[0] == "C" or ":" in text[:3]
    }


def test_small_components_are_one_note_and_leave_the_layout_to_the_rest():
    ax, pos = gc.draw(GRAPH, RESULT, labels=False), gc.community_layout(GRAPH, RESULT)
    assert ax.get_legend().get_title().get_text() == NOTE
    assert set(marks(ax)) == {pos[node] for node in CORE}
    assert len(legend_colours(ax)) == N_CLIQUES
    assert len(set(pos.values())) == len(GRAPH)
    assert max(pos[node][1] for node in set(GRAPH) - set(CORE)) < min(pos[node][1] for node in CORE)
    assert [
        text.get_text() for text in gc.draw(GRAPH, RESULT, legend=False, labels=False).texts
    ] == [NOTE]


def test_small_components_are_drawn_when_they_are_asked_for():
    pos = gc.community_layout(GRAPH, RESULT)
    fills = marks(gc.draw(GRAPH, RESULT, pos=pos, labels=False))
    assert {node for node in GRAPH if fills[pos[node]][1] != CRUMB} == set(CORE)
    assert len(marks(gc.draw(GRAPH, RESULT, communities=range(18), labels=False))) == len(GRAPH)
    ax = gc.draw(GRAPH, RESULT, communities=[RESULT.labels[40], RESULT.labels[42]], labels=False)
    assert len(marks(ax)) == 5
    assert len(set(legend_colours(ax).values()) - {CRUMB}) == 2
    named = RESULT.renamed({RESULT.labels[79]: "Ours"})
    for ax in (gc.draw(GRAPH, RESULT, labels=[79]), gc.draw(GRAPH, named, labels=False)):
        assert len(marks(ax)) == len(CORE) + 3
        assert "14 small separate components" in ax.get_legend().get_title().get_text()


def test_a_separate_component_that_is_much_of_the_graph_is_drawn():
    G = nx.disjoint_union(nx.complete_graph(40), nx.cycle_graph(30))
    assert (
        len(marks(gc.draw(G, gc.soften(G, list(nx.connected_components(G))), labels=False))) == 70
    )


def test_a_part_of_the_graph_with_only_small_components_is_drawn():
    assert len(marks(gc.draw(GRAPH.subgraph(range(40, 45)), RESULT, labels=False))) == 5


def test_every_summary_counts_small_components_apart(capsys):
    ax = gc.draw(GRAPH, RESULT, view="map")
    assert ax.get_title() == f"80 nodes in {COUNT}, 0 outliers"
    assert len(ax.collections[-1].get_paths()) == N_CLIQUES
    assert ax.get_legend().get_title().get_text() == NOTE
    tree = gc.Hierarchy([RESULT], [1], 0).plot().axes[0]
    assert tree.get_yticklabels()[0].get_text().endswith("2 communities,\n15 small components")
    assert len(gc.draw_overlaps(RESULT).get_yticklabels()) == N_CLIQUES
    print_partition(RESULT, False, GRAPH)
    printed, html = capsys.readouterr().out, RESULT._repr_html_()
    assert printed.count("\nCommunity ") == html.count("</tr>") - 1 == N_CLIQUES
    for text in (printed, html):
        assert "… and 15 small separate components." in text


@pytest.mark.parametrize("view", ["nodes", "map"])
def test_no_two_entries_of_a_legend_share_a_colour(view):
    named = MANY.renamed({k: f"cave {k}" for k in range(10, 30)})
    ax = gc.draw(CAVES, named, view=view, labels=False)
    assert len(set(legend_colours(ax).values())) == 30
    if view == "nodes":
        assert {fill for _, fill in marks(ax).values()} == set(legend_colours(ax).values())
    ax = gc.draw(CAVES, MANY, view=view, labels=False, communities=range(0, 30, 3))
    assert len(set(legend_colours(ax).values())) == 12


def test_a_map_names_the_largest_even_if_only_smaller_names_fit():
    sizes = [9] * 5 + [5] * 80
    G, result = (
        nx.random_partition_graph(sizes, 1, 0.002, seed=0),
        hard_result(np.repeat(range(85), sizes)),
    )
    names = {node: f"A name that is long {node}" if node < 45 else f"il{node}" for node in G}
    nx.set_node_attributes(G, names, "label")
    written = " ".join(text.get_text() for text in gc.draw(G, result, view="map").texts)
    assert all(names[medoid] in written for medoid in result.medoids[:5])


def test_a_caption_has_its_communitys_colour_and_lies_nearest_to_it():
    G = nx.random_partition_graph([9] * 13, 0.6, 0.03, seed=1)
    nx.set_node_attributes(G, {node: f"Person {node}" for node in G}, "label")
    labels = np.arange(117) // 9
    result = hard_result(labels)
    ax, pos = gc.draw(G, result), gc.community_layout(G, result)
    ax.figure.draw_without_rendering()
    pixels, fills = ax.transData.transform([pos[node] for node in G]), marks(ax)
    captions = {int(text.get_gid().split("-")[1]): text for text in ax.texts if text.get_gid()}
    assert sorted(captions) == list(range(13))
    for k, text in captions.items():
        patch = text.get_bbox_patch()
        assert to_hex(patch.get_facecolor()) == fills[pos[9 * k]][1]
        box = patch.get_window_extent()
        gaps = np.linalg.norm(pixels - pixels.clip(box.min, box.max), axis=1)
        assert labels[gaps.argmin()] == k
        assert gaps[labels != k].min() > 0


def bibliography(paper, author):
    papers = {paper(p): [author(4 * (p // 3) + a) for a in range(4)] for p in range(6)}
    communities = [
        {node for own in list(papers)[k : k + 3] for node in (own, *papers[own])} for k in (0, 3)
    ]
    return papers, communities


@pytest.mark.parametrize("has_groups", [True, False])
def test_members_name_a_community_where_papers_are_addresses(has_groups):
    papers, communities = bibliography("https://doi.org/10.1000/{}".format, "Author {}".format)
    G = gc.from_groups(papers) if has_groups else nx.Graph(papers)
    result = gc.soften(G, communities)
    ax = gc.draw(G, result)
    assert [text.count("Author") for text in legend(ax)[:2]] == [2, 2]
    assert all("Author" in text.get_text() for text in ax.texts)
    assert "doi" not in repr(gc.describe_communities(G, result, top=4))


def test_groups_name_a_community_of_numbers_and_addresses_keep_their_ends():
    papers, communities = bibliography("Club {}".format, int)
    G = gc.from_groups(papers)
    assert [text.count("Club") for text in legend(gc.draw(G, gc.soften(G, communities)))[:2]] == [
        2,
        2,
    ]
    G = nx.relabel_nodes(nx.barbell_graph(3, 0), "https://en.wikipedia.org/wiki/Page_{}".format)
    ax = gc.draw(G, gc.soften(G, [set(list(G)[:3]), set(list(G)[3:])]))
    assert {text.get_text()[-6:] for text in ax.texts} == {f"Page_{k}" for k in range(6)}
