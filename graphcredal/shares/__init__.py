"""Giving each edge a community, from which follows how much of a node lies in each."""
