"""The search for structure: hard partitions of a graph, in time and memory linear in the edges."""
