"""New results from old ones: merging, splitting, softening and combining."""

from graphcredal.lazy import lazy_modules

__getattr__, __dir__ = lazy_modules(__name__)
