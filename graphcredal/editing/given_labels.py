"""The labels that `soften` keeps, by the rows of a graph."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from graphcredal.belief.covers import Cover
from graphcredal.errors import InputError
from graphcredal.support.arrays import Ints, Node, one_hot, row_argmax


class Given(NamedTuple):
    """Nodes × communities, each node's label or -1 where that is open, and the names."""

    members: sparse.csr_array
    labels: Ints
    names: list[Any]


def given_labels(cover: Cover, nodes: Sequence[Node]) -> Given:
    """Keep the communities that hold any of a graph's `nodes`."""
    members = cover.members_of(nodes)
    used = np.flatnonzero(members.sum(axis=0)).tolist()
    if not used:
        raise InputError("labels gives no node a community.")
    members = members[:, used].sorted_indices()
    if cover.result is None:
        fixed = np.where(np.diff(members.indptr) == 1, row_argmax(members), -1)
        return Given(members, fixed, _names(cover, used))
    numbers = np.full(len(cover.labels) + 1, -1)
    numbers[used] = np.arange(len(used))
    fixed = numbers[np.append(cover.result.label_array(), -1)[cover.rows_of(nodes)]]
    # A saved result may label a node with a community outside its heaviest set.
    members = (members + one_hot(fixed, len(used))).sign()
    return Given(members.sorted_indices(), fixed, [cover.names[k] for k in used])


def _names(cover: Cover, used: list[int]) -> list[str | None]:
    """Make names of the labels, unless those are just the communities' numbers."""
    if any(name is not None for name in cover.names):
        return [cover.names[k] for k in used]
    labels = [cover.labels[k] for k in used]
    texts: list[Any] = list(map(str, labels))
    if len(set(texts)) < len(texts):
        clash = next(text for text in texts if texts.count(text) > 1)
        raise InputError(f"Two different labels are both written {clash!r}. Give them one type.")
    may_be_numbers = cover.is_text or not any(isinstance(label, str) for label in labels)
    if may_be_numbers and texts == list(map(str, range(len(texts)))):
        return [None] * len(texts)
    return texts
