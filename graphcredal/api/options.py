"""The options of each method, with their types and meanings.

Type checkers, the signature and help of `detect_communities`, and the command line read these.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Annotated, Any, Literal, NamedTuple, TypedDict, get_args, get_type_hints


class _Iterating(TypedDict, total=False):
    max_iter: Annotated[int, "The most iterations: 20 for the block model, and else 100."]


class AffiliationOptions(TypedDict, total=False):
    """For ``method="affiliation"``."""

    min_size: Annotated[int, "The fewest nodes in a community."]
    progress: Annotated[bool | None, "Show progress; by default on long runs."]


class LevelOptions(AffiliationOptions, _Iterating, total=False):
    """For the block model on the edges alone, as `detect_hierarchy` runs it."""

    resolution: Annotated[float, "Deliver this many times the number of communities that fits."]
    overlap: Annotated[float, "Multiplies the odds of a further community; 0 forbids overlap."]
    max_size: Annotated[int | None, "The most nodes in a community; a larger one is cut."]
    directed: Annotated[bool, "Judge edges against in-degrees and out-degrees."]


class SourceOptions(TypedDict, total=False):
    """What the block model can be told besides the edges."""

    known: Annotated[
        Mapping[Any, Any] | str | None,
        "Each known member's community or communities, or the node attribute with them.",
    ]
    attributes: Annotated[
        Iterable[str] | None, "Node attributes: categories, numbers, vectors or tags, with gaps."
    ]
    layers: Annotated[str | None, "The edge attribute whose values are kinds of edge."]
    signed: Annotated[bool, "Let a negative edge speak against a shared community."]
    previous: Annotated[Any, "An earlier result, labels or sets to start from; numbers are kept."]


class BlockModelOptions(LevelOptions, SourceOptions, total=False):
    """For ``method="blockmodel"``."""


class IndexOptions(TypedDict, total=False):
    """For the built-in similarity indices."""

    steps: Annotated[int, "The steps of the signal and walk indices."]


class FcmddOptions(_Iterating, total=False):
    """For ``method="fcmdd"``."""

    beta: Annotated[float | None, "The exponent of the masses, above 1; lower is sharper."]
    init: Annotated[
        str | Sequence[Hashable], "The start: edges, pam, farthest, random, or the medoids."
    ]
    search: Annotated[Literal["alternate", "swap"], "How medoids move."]


class MecmOptions(FcmddOptions, total=False):
    """For ``method="mecm"``."""

    alpha: Annotated[float, "The penalty on imprecision; lower gives more imprecise nodes."]
    delta: Annotated[float | None, "The distance to the empty set; lower gives more outliers."]
    eta: Annotated[float, "Closeness against evenness, for imprecise classes."]
    gamma: Annotated[float | None, "The weight of the members in an imprecise class's cost."]
    focal_sets: Annotated[
        Literal["auto", "full", "pairs", "neighbours", "simple"] | Iterable[Iterable[int]],
        "Which sets of communities may carry mass.",
    ]


class EcmddOptions(MecmOptions, total=False):
    """For ``method="ecmdd"``."""

    spread: Annotated[Literal["difference", "variance"], "How unevenness is measured."]
    n_medoids: Annotated[int | Literal["all"], "Weighted medoids for each community, or all."]
    reach: Annotated[float, "The share of a full tie that a bridge needs; 0 lets the index decide."]


class Options(BlockModelOptions, EcmddOptions, IndexOptions, total=False):
    """Every option of `detect_communities`."""


class Option(NamedTuple):
    """One option's type and meaning."""

    kind: Any
    meaning: str


def options_of(group: Any) -> dict[str, Option]:
    """List the options of one of the classes above."""
    hints = get_type_hints(group, include_extras=True)
    return {name: Option(*get_args(hint)) for name, hint in hints.items()}
