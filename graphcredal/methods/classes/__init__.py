"""Classes for all nodes from some known members, with a stated coverage."""
