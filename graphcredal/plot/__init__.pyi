from .layout import community_layout as community_layout
from .masses import draw_masses as draw_masses
from .masses import draw_matrix as draw_matrix
from .network import draw as draw
from .objects import draw_objects as draw_objects
from .overlaps import draw_overlaps as draw_overlaps
from .page import explore as explore
