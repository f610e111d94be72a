"""A module for each format in which a graph is written."""
