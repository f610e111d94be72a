"""The options of the block model."""

from dataclasses import dataclass
from typing import Any

from graphcredal.errors import InputError
from graphcredal.methods.common import Settings


@dataclass(frozen=True, kw_only=True)
class BlockModelSettings(Settings):
    """`api.options` explains each."""

    resolution: float = 1.0
    overlap: float = 1.0
    min_size: int = 1
    max_size: int | None = None
    max_iter: int = 20
    directed: bool = False

    def __post_init__(self) -> None:
        if self.n_communities is not None and self.resolution != 1:
            raise InputError("resolution and n_communities both set the count; give only one.")
        if self.max_size is not None and self.max_size < self.min_size:
            raise InputError(f"max_size={self.max_size} is below min_size={self.min_size}.")

    @property
    def least_size(self) -> int:
        """The fewest nodes in a community: a node alone would have no neighbour in it."""
        return max(self.min_size, 2)

    @property
    def params(self) -> dict[str, Any]:
        """The arguments that repeat the run."""
        unset = [name for name in ("max_size", "directed") if not getattr(self, name)]
        return {name: value for name, value in super().params.items() if name not in unset}
