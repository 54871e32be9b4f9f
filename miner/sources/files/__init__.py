"""RDF files, read into one columnar store."""
