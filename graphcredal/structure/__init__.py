"""The search for structure: hard partitions of a graph, in time and memory linear in the edges.

Importing this package compiles nothing and does not load numba; the modules with kernels do.
"""
