"""From the sources of a call to one graph."""

import os
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, TypeAlias

from miner.problems import MinerError
from miner.sources.files.loader import Header, Loader
from miner.sources.files.store import DEFAULTS
from miner.sources.imports import follow_imports
from miner.sources.protocol import Source, is_url
from miner.sources.source_options import SourceOptions
from miner.sources.union import Union

if TYPE_CHECKING:
    import rdflib

Address: TypeAlias = "str | os.PathLike[str] | rdflib.Graph"
"""The URL of an endpoint, a file, a folder, "-" for standard input, or a graph in memory."""

_LIKE_AN_ENDPOINT = re.compile(r"[^@?]*/(sparql|query)/?|[\w.-]+:\d+(/[^@?]*)?")


def flattened(sources: Iterable["Address | Sequence[Address]"]) -> list[Address]:
    """The sources of a call, which may be given one by one or as a list."""
    found: list[Address] = []
    for source in sources:
        found += source if isinstance(source, Sequence) and not isinstance(source, str) else [source]
    return found


@contextmanager
def open_sources(
    sources: Sequence[Address], options: SourceOptions = DEFAULTS, cluster: Executor | None = None
) -> Iterator[Source]:
    """Open the sources, with what they import, as one graph. Its batches can be fetched until it is closed.

    Of several endpoints, only the last is screened where it is; the relevant assertions of the others are downloaded.
    The workers of `cluster` parse the files. They must see them, and the scratch folder, under the same paths.
    """
    if not sources:
        raise MinerError("there is no source. Name an RDF file, a folder or the URL of a SPARQL endpoint.")
    with ExitStack() as stack:
        loader = Loader(options, cluster)
        stack.callback(loader.close)
        loader.expect(address for address in sources if isinstance(address, str | os.PathLike) and not is_url(address))
        endpoints: dict[str, Source] = {}
        for address in sources:
            if is_url(address):
                from miner.sources.endpoint import EndpointSource

                if address not in endpoints:
                    endpoints[address] = EndpointSource(address, options)
                    stack.callback(endpoints[address].close)
            elif isinstance(address, str) and _LIKE_AN_ENDPOINT.fullmatch(address) and not os.path.exists(address):
                raise MinerError(f"there is no file {address}. The URL of an endpoint starts with http:// or https://.")
            elif isinstance(address, str | os.PathLike):
                loader.add_path(address)
            elif "rdflib" in sys.modules and isinstance(address, sys.modules["rdflib"].Graph):
                loader.add_graph(address)
            else:
                raise MinerError(f"a source is a path, a URL or an rdflib.Graph, not a {type(address).__name__}.")
        if not options.ignore_imports:
            headers = [Header.of(endpoint.name, None, endpoint.schema()) for endpoint in endpoints.values()]
            follow_imports(loader, headers, options)

        files = loader.store()
        if options.sample is not None and not endpoints:
            files.notes.warn("--sample applies to endpoints only, so the files were mined whole.")
        parts: list[Source] = [*endpoints.values()]
        if files.segments or files.notes.gaps:
            parts.insert(0, files)
        yield parts[0] if len(parts) == 1 else Union(parts[-1], parts[:-1], options)
