"""The front doors. Each converts its input, makes a plan, runs it, and wraps the arrays."""

from graphcredal.lazy import lazy_modules

__getattr__, __dir__ = lazy_modules(__name__)
