"""The sparse engine: overlapping communities in time and memory linear in the edges."""
