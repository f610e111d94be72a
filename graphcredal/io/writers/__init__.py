"""A module for each format in which a graph is written."""

from graphcredal.lazy import lazy_modules

__getattr__, __dir__ = lazy_modules(__name__)
