"""Belief functions over communities: focal sets, the mass update and the credal partition."""

from graphcredal.lazy import lazy_modules

__getattr__, __dir__ = lazy_modules(__name__)
