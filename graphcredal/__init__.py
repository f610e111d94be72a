"""Overlapping communities in graphs, with a mass of belief for every node."""

from graphcredal import moved  # noqa: F401
from graphcredal.lazy import lazy_names
from graphcredal.support.version import VERSION

__version__ = VERSION

# The public names are listed in __init__.pyi.
__getattr__, __dir__, __all__ = lazy_names(__name__, __file__)
