"""Reading a result against its graph: the communities, the bridges, and why."""

from graphcredal.lazy import lazy_names

__getattr__, __dir__, __all__ = lazy_names(__name__, __file__)
