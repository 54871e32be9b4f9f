"""What no honest RDF file needs, and would cost much time or memory to read."""

NESTING = 500
"""Levels of XML elements, or of triple terms."""
TREE_NESTING = 100
"""Levels of JSON, or of expressions in a syntax of OWL. Their parsers are recursive."""
CONTEXT_NESTING = 20
"""Levels of JSON-LD contexts that refer to others."""
LINE_BYTES = 64 << 20
EXPANSION_BYTES = 64 << 20
"""What a file may always expand to, by decompression or through XML entities."""
COMPRESSION_RATIO = 1000
"""Beyond `EXPANSION_BYTES`. Dumps of RDF shrink some ten to a hundred times."""
ENTITY_RATIO = 100
"""Beyond `EXPANSION_BYTES`."""
ARCHIVE_DEPTH = 3
"""Layers of compression and archives."""
DOWNLOAD_BYTES = 256 << 20
"""The size of an import that is fetched from the web."""
IMPORTS = 1000
"""Imports that are fetched from the web in one run."""
LISTED = 20
"""How many faults of one sort in one document get a message each."""


class Exceeded(Exception):
    """A limit was reached. Whoever knows the name of the file turns this into a `MinerError`."""
