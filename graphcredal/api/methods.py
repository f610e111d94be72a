"""The table of methods."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any, NamedTuple

from graphcredal.api.options import OPTIONS, SOURCES
from graphcredal.belief.fit import Fit
from graphcredal.graph.prepared import PreparedGraph
from graphcredal.methods.affiliation.engine import AffiliationSettings, find_affiliations
from graphcredal.methods.blockmodel.engine import fit_block_model
from graphcredal.methods.blockmodel.settings import BlockModelSettings
from graphcredal.methods.common import Settings
from graphcredal.methods.medoids.ecmdd import EcmddSettings
from graphcredal.methods.medoids.fcmdd import FcmddSettings
from graphcredal.methods.medoids.mecm import MecmSettings
from graphcredal.methods.medoids.on_graph import fit_medoids
from graphcredal.support.text import in_words


class Method(NamedTuple):
    """What to call a method, the class of its settings, and how to run it."""

    title: str
    settings: type[Settings]
    run: Callable[[PreparedGraph, Any], Fit]
    #: The options that it takes besides the fields of its settings.
    inputs: tuple[str, ...] = ()

    @property
    def defaults(self) -> dict[str, Any]:
        """The default of each option that is a field of its settings."""
        return {own.name: own.default for own in fields(self.settings) if own.name in OPTIONS}

    @property
    def options(self) -> list[str]:
        """The names of all its options."""
        return [*self.defaults, *self.inputs]


MEDOID_METHODS = {
    own.method: Method(own.method, own, fit_medoids, ("similarity", "steps"))
    for own in (EcmddSettings, FcmddSettings, MecmSettings)
}
METHODS = {
    "blockmodel": Method("The block model", BlockModelSettings, fit_block_model, SOURCES),
    "affiliation": Method("The affiliation method", AffiliationSettings, find_affiliations),
    **MEDOID_METHODS,
}


def owners(option: str) -> str:
    """Name the methods that take an option."""
    return in_words([f'"{name}"' for name, own in METHODS.items() if option in own.options], "or")
