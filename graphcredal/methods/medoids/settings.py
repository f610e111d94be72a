"""The options that the medoid methods share. Each method is a subclass, which says how to `fit`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from graphcredal.belief.fit import Fit
from graphcredal.methods.common import Settings
from graphcredal.methods.medoids.objects import Objects, Start
from graphcredal.similarity import Similarity, index_name

#: By default, an outlier lies this many typical dissimilarities from every cluster.
OUTLIER_DISTANCE = 5.0


class Index(NamedTuple):
    """A similarity index, with its own options."""

    similarity: Similarity
    options: Mapping[str, Any]


@dataclass(frozen=True, kw_only=True)
class MedoidSettings(Settings):
    """`api.options` explains each. An option that is None is fitted to the dissimilarities."""

    method: ClassVar[str]
    #: On a graph: what makes it dissimilarities.
    index: Index | None = None
    init: Any = "pam"
    search: str = "alternate"
    max_iter: int = 100

    @property
    def is_from_edges(self) -> bool:
        """Whether the start comes from a graph's edges."""
        return isinstance(self.init, str) and self.init == "edges"

    @property
    def has_all_prototypes(self) -> bool:
        """Whether every member stands for its cluster, and not a few medoids."""
        return False

    @property
    def params(self) -> dict[str, Any]:
        """The arguments that repeat the run."""
        params = super().params
        if index := params.pop("index"):
            params["similarity"] = index_name(index.similarity)
            for name, value in index.options.items():
                params[name] = value if isinstance(value, int | float | str | None) else repr(value)
        return params

    def fit(self, objects: Objects, count: int, start: str | list[int] | Start) -> Fit:
        """Cluster from a named start, from the rows of some medoids, or from first clusters."""
        raise NotImplementedError
