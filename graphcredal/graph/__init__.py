"""A caller's graph in the one clean form that every method takes."""

from graphcredal.lazy import lazy_modules

__getattr__, __dir__ = lazy_modules(__name__)
