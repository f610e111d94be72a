"""The front doors. Each converts its input, makes a plan, runs it, and wraps the arrays."""
