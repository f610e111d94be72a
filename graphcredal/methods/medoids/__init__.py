"""Evidential and fuzzy clustering of matrices. Nothing here knows about graphs."""
