"""Helpers that know nothing of graphs or beliefs: arrays, files, text, tables and jobs."""

from graphcredal.lazy import lazy_modules

__getattr__, __dir__ = lazy_modules(__name__)
