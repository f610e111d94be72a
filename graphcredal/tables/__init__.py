"""What the rows and columns of a table mean, whether it comes from a file or a data frame."""

from graphcredal.lazy import lazy_modules

__getattr__, __dir__ = lazy_modules(__name__)
