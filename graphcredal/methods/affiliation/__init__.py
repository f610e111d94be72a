"""Communities as independent causes of edges, for heavy and nested overlap."""
