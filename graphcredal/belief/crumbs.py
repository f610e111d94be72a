"""The communities that lie in a small separate component, and are therefore counted apart."""

import numpy as np
from scipy import sparse

from graphcredal.support.arrays import Ints, row_argmax
from graphcredal.support.text import counted

#: A component of at most this many nodes is small.
MOST_NODES = 32
SMALL_COMPONENT = "small separate component"


def small_components(members: sparse.csr_array, shares: sparse.csr_array | None) -> Ints:
    """Give each community the number of the small component that holds it, or else -1.

    A graph that has little besides small components has none to count apart.
    """
    if shares is None or not members.shape[1]:
        return np.full(members.shape[1], -1)
    # An edge between two communities gives each end a share in the other.
    count, components = sparse.csgraph.connected_components(
        members.T @ (members + shares), directed=False
    )
    homes = row_argmax(members)
    sizes = np.bincount(components[homes[homes >= 0]], minlength=count)
    is_small = (sizes <= MOST_NODES) & (sizes.max() > MOST_NODES)
    return np.where(is_small[components], components, -1)


def n_components(components: Ints) -> int:
    """Count the components among some of the numbers that `small_components` gives."""
    return len(np.unique(components[components >= 0]))


def counted_apart(components: Ints) -> str:
    """Write how many small components there are, and how many communities outside them."""
    text = counted(int((components < 0).sum()), "community")
    if count := n_components(components):
        text += f" and {counted(count, SMALL_COMPONENT)}"
    return text
