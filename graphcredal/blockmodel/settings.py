"""The block model's options, checked."""

from dataclasses import asdict, dataclass
from typing import Any

from graphcredal.errors import InputError
from graphcredal.inputs import check_number, check_whole

DEFAULTS = {"resolution": 1.0, "overlap": 1.0, "min_size": 1, "max_iter": 20, "progress": None}


@dataclass(frozen=True)
class Settings:
    """The caller's choices; `detect_communities` explains each."""

    n_communities: int | None
    resolution: float
    overlap: float
    min_size: int
    max_iter: int
    seed: int
    progress: bool | None

    @classmethod
    def of(cls, count: int | None, seed: int, options: dict[str, Any]) -> "Settings":
        """Check the options' values, and fill in the defaults."""
        given: dict[str, Any] = DEFAULTS | options
        resolution = check_number("resolution", given["resolution"], 0, above=True)
        if count is not None and resolution != 1:
            raise InputError("resolution and n_communities both set the count; give only one.")
        return cls(
            count,
            resolution,
            check_number("overlap", given["overlap"], 0),
            check_whole("min_size", given["min_size"], 1),
            check_whole("max_iter", given["max_iter"], 0),
            check_whole("seed", seed, 0),
            given["progress"],
        )

    @property
    def least_size(self) -> int:
        """The fewest nodes in a community: a node alone would have no neighbour in it."""
        return max(self.min_size, 2)

    @property
    def params(self) -> dict[str, Any]:
        """The arguments that repeat the run."""
        return {name: value for name, value in asdict(self).items() if name != "progress"}
