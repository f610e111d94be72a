"""Pictures of results. Matplotlib is loaded by the first one, not by this import."""

from graphcredal.plot.layout import community_layout
from graphcredal.plot.masses import draw_masses, draw_matrix
from graphcredal.plot.network import draw
from graphcredal.plot.objects import draw_objects
from graphcredal.plot.overlaps import draw_overlaps
from graphcredal.plot.page import explore

__all__ = [
    "community_layout",
    "draw",
    "draw_masses",
    "draw_matrix",
    "draw_objects",
    "draw_overlaps",
    "explore",
]
