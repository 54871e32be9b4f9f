"""An import from the web. This module is imported only when that is allowed."""

import time
import urllib.request as web
from collections.abc import Iterator
from dataclasses import replace
from http.client import HTTPException, HTTPResponse
from urllib.parse import quote, urldefrag

from miner.problems import MinerError, Notes
from miner.sources.files import limits
from miner.sources.files.documents import Document, spooled, unpack
from miner.sources.files.streams import stream_of
from miner.sources.files.workspace import Workspace
from miner.sources.source_options import SourceOptions

_HEADERS = {
    "Accept": "text/turtle, application/rdf+xml, application/n-triples, application/ld+json;q=0.8, */*;q=0.1",
    "User-Agent": "antipattern-miner (fetching owl:imports)",
}


def download(address: str, options: SourceOptions, workspace: Workspace, notes: Notes) -> Iterator[Document]:
    opener = web.OpenerDirector()  # without the handlers of file: and ftp:, which a redirect could otherwise reach
    for handler in (
        web.ProxyHandler,
        web.UnknownHandler,
        web.HTTPHandler,
        web.HTTPSHandler,
        web.HTTPRedirectHandler,
        web.HTTPDefaultErrorHandler,
        web.HTTPErrorProcessor,
    ):
        opener.add_handler(handler())
    try:
        request = web.Request(quote(urldefrag(address).url, safe="%/:?&=@+,;~[]!$'()*"), headers=_HEADERS)
        with opener.open(request, timeout=options.timeout) as reply:
            body = stream_of(_body(reply, time.monotonic() + options.timeout))
            document = spooled(body, address, reply.url.rpartition("/")[2], None, workspace, notes)
    except (OSError, HTTPException, ValueError) as error:
        raise MinerError(f"fetching it failed ({error}).") from None
    return unpack(replace(document, base=reply.url), workspace)


def _body(reply: HTTPResponse, deadline: float) -> Iterator[bytes]:
    size = 0
    try:
        while chunk := reply.read1(1 << 20):
            size += len(chunk)
            if size > limits.DOWNLOAD_BYTES:
                raise MinerError(
                    f"it is larger than {limits.DOWNLOAD_BYTES >> 20} MB. Download it, and give it as a source."
                )
            if time.monotonic() > deadline:
                raise TimeoutError("timed out")
            yield chunk
        if reply.length:
            raise ConnectionError("the reply was cut short")
    except OSError as error:
        raise MinerError(f"fetching it failed ({error}).") from None
