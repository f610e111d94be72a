"""What the web page is told of a graph and its results."""

from itertools import islice
from typing import Any

import numpy as np

from graphcredal.analysis.explanation import Explainer, Row
from graphcredal.analysis.tables import communities_table
from graphcredal.analysis.ties import Ties
from graphcredal.belief.columns import share_dicts
from graphcredal.belief.crumbs import counted_apart, n_components
from graphcredal.belief.meaning import bridge_word, conjunction
from graphcredal.belief.overview import FAINT, TRUST, method_name, notes
from graphcredal.belief.partition import CredalPartition
from graphcredal.plot.colouring import level_colours
from graphcredal.plot.layout import MOST_PLACED
from graphcredal.plot.page_places import level_points, map_discs
from graphcredal.plot.scene import MOST_NODES_IN_VIEW, Scene
from graphcredal.support.arrays import Floats, among_largest, entry_rows, row_lists, row_maxima

_MOST_EDGES, _MOST_EXPLANATIONS = 500_000, 30_000
_MOST_MASSES = 6
_TABLE = ("size", "groups", "shared", "doubtful", "conductance", "confidence", *TRUST)


def page_data(name: str, levels: list[Ties], best: int) -> dict[str, Any]:
    """Give what the levels share, and then each level's own."""
    scenes = [Scene.of(ties) for ties in levels]
    scene = scenes[best]
    step = -(-len(scene.edges) // _MOST_EDGES) or 1
    colours = level_colours([ties.result for ties in levels], best)
    points = level_points(scenes, best)
    return {
        "name": name,
        "startsAtMap": bool((~scene.is_crumb).sum() > MOST_NODES_IN_VIEW),
        "names": list(map(str, scene.names)),
        "addresses": np.flatnonzero(levels[best].is_address).tolist(),
        "sizes": scene.sizes.round(2).tolist(),
        "degrees": np.diff(scene.adjacency.indptr).tolist(),
        "groups": np.flatnonzero(scene.is_group).tolist(),
        "edges": scene.edges[::step].ravel().tolist(),
        "best": best,
        "bridge": bridge_word(scene.result.method),
        "conjunction": conjunction(scene.result.set_meaning),
        "levels": [
            {
                "summary": _summary(ties.result, step),
                "colours": colours[place],
                **_places(scenes[place], points[place]),
                **_nodes(ties, scenes[place]),
                **_communities(ties, scenes[place]),
                **_masses(ties),
                **_reasons(ties, scenes[place], len(levels)),
            }
            for place, ties in enumerate(levels)
        ],
    }


def _summary(result: CredalPartition, step: int) -> str:
    text = f"{result.summary()} ({method_name(result)})"
    if step > 1:
        text += f"; one edge in {step} is drawn"
    return ". ".join([text, *(note.message for note in notes(result) if note.code == "giant")])


def _places(scene: Scene, points: Floats) -> dict[str, Any]:
    has_map = len(scene) > MOST_PLACED and scene.n_communities
    return {
        "points": points.round(2).ravel().tolist(),
        "discs": map_discs(scene, points).round(2).tolist() if has_map else [],
    }


def _nodes(ties: Ties, scene: Scene) -> dict[str, Any]:
    bridges = np.flatnonzero(scene.counts > 1).tolist()
    return {
        "heavy": scene.is_heavy,
        "ranking": scene.ranking.tolist(),
        "communities": row_lists(ties.members),
        "shares": [_largest(shares) for shares in share_dicts(ties.shares)],
        "pies": {row: _pie(scene, row) for row in bridges},
        "bridging": {row: _short(scene.bridging[row]) for row in bridges},
        "medoids": np.flatnonzero(scene.is_medoid).tolist(),
        "doubtful": np.flatnonzero(ties.is_doubtful).tolist(),
        "marksDoubt": scene.marks_doubt,
        "unplaced": np.flatnonzero(scene.is_unplaced).tolist(),
    }


def _communities(ties: Ties, scene: Scene) -> dict[str, Any]:
    shared, table = scene.shared_nodes(), communities_table(ties, 0)
    return {
        "count": counted_apart(ties.result._small_components),
        "crumbCount": n_components(ties.result._small_components[scene.crumbs]),
        "crumbs": np.flatnonzero(scene.crumbs).tolist(),
        "titles": [scene.title(k) for k in range(scene.n_communities)],
        "leaders": scene.leaders,
        "givenNames": [None if name is None else str(name) for name in ties.result.names],
        "table": {
            name: [None if record[name] is None else round(record[name], 4) for record in table]
            for name in _TABLE
            if name in table.columns
        },
        "joins": [record["joins"] for record in table],
        "shared": np.column_stack([shared.row, shared.col, shared.data]).astype(int).tolist(),
    }


def _masses(ties: Ties) -> dict[str, Any]:
    masses = ties.result.mass_matrix()[ties.rows]
    masses.data[masses.data < np.minimum(row_maxima(masses), FAINT)[entry_rows(masses)]] = 0
    masses.eliminate_zeros()
    masses.data[~among_largest(masses, _MOST_MASSES)] = 0
    masses.eliminate_zeros()
    order = np.lexsort((-masses.data, entry_rows(masses)))
    used, mass_sets = np.unique(masses.indices[order], return_inverse=True)
    return {
        "sets": [sorted(ties.result.focal_sets[column]) for column in used],
        "massOffsets": masses.indptr.tolist(),
        "massSets": mass_sets.tolist(),
        "massValues": masses.data[order].round(3).tolist(),
    }


def _reasons(ties: Ties, scene: Scene, n_levels: int) -> dict[str, Any]:
    explainer, explanations = Explainer(ties), {}
    for row in scene.ranking[: _MOST_EXPLANATIONS // n_levels].tolist():
        numbers = explainer.numbers(row)
        rounded = list(map(_rounded, numbers[:_MOST_MASSES]))
        explanations[row] = explainer.sentence(row, numbers), rounded
    return {"explanations": explanations}


def _rounded(r: Row) -> list[float]:
    counted = r.community, r.neighbours, _short(r.weight)
    return [*counted, round(r.lift, 1), round(r.membership, 2), round(r.share, 2)]


def _largest(shares: dict[int, float]) -> list[tuple[int, int]]:
    """Give a node's few largest shares, as communities with their percentages."""
    percentages = ((k, round(100 * share)) for k, share in islice(shares.items(), _MOST_MASSES))
    return [(k, percentage) for k, percentage in percentages if percentage]


def _pie(scene: Scene, row: int) -> list[float]:
    return scene.pies.data[slice(*scene.pies.indptr[row : row + 2])].round(3).tolist()


def _short(weight: float) -> float:
    return round(weight) if 100 <= weight < 1e9 else float(f"{weight:.3g}")
