"""A module for each format of graph file. Each gives an `EdgeTable`."""
