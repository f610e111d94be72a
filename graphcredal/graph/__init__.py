"""A caller's graph in the one clean form that every method takes."""
