"""Fuzzy c-medoids."""

from dataclasses import dataclass

from graphcredal.belief.fit import Fit
from graphcredal.methods.medoids.model import MedoidModel
from graphcredal.methods.medoids.objects import Objects, Start
from graphcredal.methods.medoids.search import search_medoids
from graphcredal.methods.medoids.settings import MedoidSettings


@dataclass(frozen=True, kw_only=True)
class FcmddSettings(MedoidSettings):
    """The options of fuzzy c-medoids."""

    method = "fcmdd"
    beta: float = 2.0

    def fit(self, objects: Objects, count: int, start: str | list[int] | Start) -> Fit:
        """Search with mass on single clusters only."""
        model = MedoidModel(objects, self.beta)
        return search_medoids(model, count, start, self).as_fit(model)
