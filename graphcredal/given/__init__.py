"""What a user hands over besides a graph: communities, and tables of nodes, in any form."""

from graphcredal.lazy import lazy_modules

__getattr__, __dir__ = lazy_modules(__name__)
