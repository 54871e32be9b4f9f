"""OWL's own syntaxes. Each has a parser that yields the same constructs, and one mapping makes triples of those."""
