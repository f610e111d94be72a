"""Pictures of results. Matplotlib is loaded by the first one, not by this import."""

from graphcredal.lazy import lazy_names

__getattr__, __dir__, __all__ = lazy_names(__name__, __file__)
