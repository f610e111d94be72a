"""Results in the forms of cdlib and evclust."""

from typing import Any

from graphcredal.belief.partition import CredalPartition
from graphcredal.errors import import_extra
from graphcredal.graph.conversion import as_networkx
from graphcredal.graph.roster import Roster
from graphcredal.graph.rows import lined_up
from graphcredal.support.arrays import Floats, incidence, row_lists
from graphcredal.support.checks import check_memory


def to_cdlib(partition: CredalPartition, G: Any, *, fuzzy: bool = False) -> Any:
    """Convert to a cdlib clustering, for its scores and plots.

    cdlib sorts communities by size. ``method_parameters["community_numbers"]`` gives our number
    for each of its communities.

    Parameters
    ----------
    partition : CredalPartition
    G : graph
    fuzzy : bool
        Return a ``FuzzyNodeClustering``, whose allocation holds the pignistic probabilities
        under cdlib's numbers.

    Returns
    -------
    cdlib.NodeClustering or cdlib.FuzzyNodeClustering

    Examples
    --------
    >>> from graphcredal import datasets, detect_communities
    >>> G, _ = datasets.karate()
    >>> clustering = to_cdlib(detect_communities(G, 2), G)
    >>> clustering.to_node_community_map()[9]
    [0, 1]
    """
    cdlib = import_extra("cdlib", "cdlib")
    partition = lined_up(partition, Roster.of_graph(G))
    members = row_lists(partition.membership_matrix().T.tocsr())
    order = sorted(range(len(members)), key=lambda community: -len(members[community]))
    communities = [[partition.nodes[row] for row in members[community]] for community in order]
    record = {
        "graph": as_networkx(G),
        "method_name": f"graphcredal {partition.method}",
        "method_parameters": {**partition.params, "community_numbers": order},
        "overlap": bool(partition.imprecise),
    }
    if not fuzzy:
        return cdlib.NodeClustering(communities, **record)
    probabilities = partition.pignistic(sparse=True)[:, order].tolil()
    allocation = {
        node: dict(zip(columns, values, strict=True))
        for node, columns, values in zip(
            partition.nodes, probabilities.rows, probabilities.data, strict=True
        )
    }
    return cdlib.FuzzyNodeClustering(communities, allocation, **record)


def to_evclust(partition: CredalPartition) -> tuple[Floats, Floats]:
    """Convert to the two matrices that evclust's ``extractMass`` takes.

    Parameters
    ----------
    partition : CredalPartition

    Returns
    -------
    mass : ndarray, nodes × focal sets
    F : ndarray, focal sets × communities
        Zeros and ones, with the empty set first.

    Examples
    --------
    >>> from graphcredal import datasets, detect_communities
    >>> to_evclust(detect_communities(datasets.karate()[0], 2))[1].tolist()
    [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]]
    """
    sets = partition.focal_sets
    size = len(sets) * (len(partition.nodes) + partition.n_communities)
    check_memory(size, "evclust's dense matrices", "Use partition.mass_matrix(), which is sparse.")
    return partition.mass_matrix().toarray(), incidence(sets, partition.n_communities).toarray()
