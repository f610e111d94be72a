"""What a user knows besides the edges, each source trusted as far as it deserves."""
