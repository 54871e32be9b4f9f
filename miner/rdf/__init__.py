"""Terms, namespaces and escaping."""
