"""Belief functions over communities: focal sets, the mass update and the credal partition."""
