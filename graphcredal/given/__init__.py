"""What a user hands over besides a graph: communities, and tables of nodes, in any form."""
