"""The block model's options, checked."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from graphcredal.errors import InputError
from graphcredal.support.checks import Seed, check_flag, check_number, check_seed, check_whole


@dataclass(frozen=True)
class Settings:
    """The caller's choices; `LevelOptions` explains each."""

    n_communities: int | None
    resolution: float
    overlap: float
    min_size: int
    max_iter: int
    seed: int
    progress: bool | None
    max_size: int | None
    directed: bool

    @classmethod
    def of(cls, count: int | None, seed: Seed, options: Mapping[str, Any]) -> "Settings":
        """Check the options' values, and fill in the defaults."""
        resolution = check_number("resolution", options.get("resolution", 1), 0, above=True)
        if count is not None and resolution != 1:
            raise InputError("resolution and n_communities both set the count; give only one.")
        least, most = (
            check_whole("min_size", options.get("min_size", 1), 1),
            options.get("max_size"),
        )
        if most is not None and (most := check_whole("max_size", most, 2)) < least:
            raise InputError(f"max_size={most} is below min_size={least}.")
        return cls(
            count,
            resolution,
            check_number("overlap", options.get("overlap", 1), 0),
            least,
            check_whole("max_iter", options.get("max_iter", 20), 0),
            check_seed(seed),
            options.get("progress"),
            most,
            check_flag("directed", options.get("directed")),
        )

    @property
    def least_size(self) -> int:
        """The fewest nodes in a community: a node alone would have no neighbour in it."""
        return max(self.min_size, 2)

    @property
    def params(self) -> dict[str, Any]:
        """The arguments that repeat the run."""
        unused = [
            "progress",
            *(name for name in ("max_size", "directed") if not getattr(self, name)),
        ]
        return {name: value for name, value in asdict(self).items() if name not in unused}
