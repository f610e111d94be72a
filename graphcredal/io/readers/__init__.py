"""A module for each format of graph file. Each gives an `EdgeTable`."""

from graphcredal.lazy import lazy_modules

__getattr__, __dir__ = lazy_modules(__name__)
