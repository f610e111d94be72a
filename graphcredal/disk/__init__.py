"""Bytes on disk: bounded reads, archives, and writes that are whole or not at all."""

from graphcredal.lazy import lazy_modules

__getattr__, __dir__ = lazy_modules(__name__)
