"""The sparse engine: overlapping communities in time and memory linear in the edges.

Importing this package compiles nothing and does not load numba; `engine` does.
"""
