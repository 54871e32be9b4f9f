"""A proxy on loopback that spoils the replies of a real store in the ways that real endpoints do.

    with Proxy(store.url, sometimes(FAULTS.values(), share=0.2, seed=1)) as proxy:
        miner.mine(proxy.url, ...)

A fault is a function from the request and the store's reply to the reply that the client gets.
"""

import contextlib
import json
import random
import re
import threading
import time
import urllib.parse
import urllib.request
from dataclasses import dataclass, field, replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


@dataclass(frozen=True)
class Request:
    path: str
    headers: dict
    query: str
    time: float
    form: dict = field(default_factory=dict)


@dataclass(frozen=True)
class Reply:
    status: int = 200
    body: bytes = b""
    headers: dict = field(default_factory=dict)
    sent: int | None = None
    """Hang up after this many bytes of the body."""
    has_length: bool = True
    seconds_a_byte: float = 0


class Proxy:
    """`requests` lists what it was sent, and `fault` may be changed while it runs.

    `upstream` is the URL of a store, or a function from a request to a reply, such as an imitation of a store.
    """

    def __init__(self, upstream, fault=lambda request, reply: reply):
        self.upstream, self.fault, self.requests = upstream, fault, []

    def __enter__(self):
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.proxy = self
        self.url = f"http://127.0.0.1:{self._server.server_port}/sparql"
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        proxy = self.server.proxy
        body = self.rfile.read(int(self.headers["Content-Length"]))
        form = dict(urllib.parse.parse_qsl(f"{body.decode()}&{urllib.parse.urlsplit(self.path).query}"))
        request = Request(self.path, dict(self.headers), form.get("query", form.get("update")), time.monotonic(), form)
        proxy.requests.append(request)
        upstream = proxy.upstream
        reply = upstream(request) if callable(upstream) else _forwarded(upstream, body, self.headers["Accept"])
        reply = proxy.fault(request, reply)
        with contextlib.suppress(ConnectionError):
            self._send(reply)

    def _send(self, reply):
        self.send_response_only(reply.status)
        for name, value in (reply.headers | ({"Content-Length": len(reply.body)} if reply.has_length else {})).items():
            self.send_header(name, value)
        self.end_headers()
        body = reply.body[: reply.sent]
        for part in [body[i : i + 1] for i in range(len(body))] if reply.seconds_a_byte else [body]:
            time.sleep(reply.seconds_a_byte)
            self.wfile.write(part)

    def log_message(self, *_):
        pass


def _forwarded(url, body, accept):
    try:
        response = _DIRECT.open(urllib.request.Request(url, body, {"Accept": accept}))
    except urllib.request.HTTPError as error:
        response = error
    with response:
        kept = {k: v for k, v in response.headers.items() if k.lower().startswith(("content-type", "x-s", "server"))}
        return Reply(response.status, response.read(), {k.title(): v for k, v in kept.items()})


def half(reply):
    """The first half of the results, as a well-formed reply."""
    if "json" in reply.headers.get("Content-Type", ""):
        document = json.loads(reply.body)
        rows = document["results"]["bindings"]
        del rows[len(rows) // 2 :]
        return replace(reply, body=json.dumps(document).encode())
    lines = reply.body.splitlines(keepends=True)
    return replace(reply, body=b"".join(lines[: len(lines) // 2]))


def _ending_in(text):
    def fault(request, reply):
        end = reply.body.rfind(b"\n", 0, len(reply.body) // 2) + 1
        return replace(reply, body=reply.body[:end] + text)

    return fault


def _low_count(request, reply):
    return replace(reply, body=re.sub(rb'("value" ?: ?")([0-9]+)"', _halved, reply.body))


def _halved(number):
    return b'%s%d"' % (number[1], (int(number[2]) + 1) // 2)


def always(reply):
    return lambda request, _: reply


_HTML = {"Content-Type": "text/html"}
FAULTS = {
    "silent cut": lambda _, reply: half(reply),
    "anytime result": lambda _, reply: replace(half(reply), headers=reply.headers | {"X-SQL-State": "S1TAT"}),
    "status 206": lambda _, reply: replace(half(reply), status=206),
    "low count": lambda request, reply: _low_count(request, reply) if "COUNT(" in request.query else reply,
    "empty body": lambda _, reply: replace(reply, body=b""),
    "Oxigraph's time-out": _ending_in(b"The SPARQL operation has been cancelled"),
    "Fuseki's time-out": _ending_in(b"##  Query cancelled due to timeout during execution   ##\n##  ****  ##\n"),
    "QLever's error": _ending_in(b"\n !!!!>># An error has occurred while exporting the query result."),
    "stack trace": _ending_in(b"java.util.concurrent.ExecutionException\n\tat java.lang.Thread.run(Thread.java:748)\n"),
    "dropped connection": lambda _, reply: replace(reply, sent=len(half(reply).body) // 2),
    "dropped connection, no length": lambda _, reply: replace(reply, sent=len(reply.body) // 2, has_length=False),
    "login page": always(Reply(200, b"<!DOCTYPE html><html><form>Sign in</form></html>", _HTML)),
    "error page": always(Reply(502, b"<html><h1>Bad Gateway</h1></html>", _HTML)),
    "Virtuoso's time-out": always(Reply(500, b"Virtuoso S1T00 Error SR171: Transaction timed out")),
    "too many requests": always(Reply(429, b"Slow down", {"Retry-After": "0"})),
}


def sometimes(faults, share, seed):
    """Spoil a share of the replies. Which ones depends on the seed and the queries, but not on their order."""
    faults, times_asked, lock = list(faults), {}, threading.Lock()

    def fault(request, reply):
        query = re.sub(r"(?m)^FROM .*$", "", request.query)  # test graphs have random names
        with lock:
            times_asked[query] = times_asked.get(query, 0) + 1
            rng = random.Random(f"{seed} {times_asked[query]} {query}")
        return rng.choice(faults)(request, reply) if reply.status == 200 and rng.random() < share else reply

    return fault


def only(words, fault):
    """Spoil the replies to the queries that hold these words."""
    return lambda request, reply: fault(request, reply) if words in request.query else reply


def first(count, fault):
    """Spoil the first replies only."""
    left = iter(range(count))
    return lambda request, reply: reply if next(left, None) is None else fault(request, reply)


def of_unknown_make(request, reply):
    return replace(reply, headers={name: value for name, value in reply.headers.items() if name != "Server"})


def relabelled(request, reply):
    """A store that numbers the blank nodes of each reply afresh."""
    labels = {}
    body = re.sub(
        rb"(?m)^_:\w+|_:\w+(?= \.$)", lambda label: b"_:b%d" % labels.setdefault(label[0], len(labels)), reply.body
    )
    return replace(reply, body=body)


def capped(rows):
    """A store that cuts every graph at this many triples, and says nothing."""

    def fault(request, reply):
        if "CONSTRUCT" not in request.query:
            return reply
        return replace(reply, body=b"".join(reply.body.splitlines(keepends=True)[:rows]))

    return fault
