"""The paper's experiments, run on the public API."""

from graphcredal.paper.report import reproduce

__all__ = ["reproduce"]
