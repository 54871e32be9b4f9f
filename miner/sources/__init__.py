"""Triples from files and endpoints, behind one small protocol."""

from miner.sources.files.store import from_triples
from miner.sources.opening import Address, flattened, open_sources
from miner.sources.patch import patched
from miner.sources.protocol import Source
from miner.sources.source_options import SourceOptions

__all__ = ["Address", "Source", "SourceOptions", "flattened", "from_triples", "open_sources", "patched"]
