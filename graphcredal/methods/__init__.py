"""The methods. Each takes a graph and its settings, and gives arrays and caveats."""
