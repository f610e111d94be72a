"""Helpers that know nothing of graphs or beliefs: arrays, files, text, tables and jobs."""
