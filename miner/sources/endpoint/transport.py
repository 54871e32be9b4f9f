"""One HTTP exchange with an endpoint, through SPARQLWrapper."""

import time
import urllib.request
from collections.abc import Collection, Sequence
from email.utils import parsedate_to_datetime
from functools import cache
from http.client import HTTPException, HTTPResponse, IncompleteRead
from importlib.metadata import version
from urllib.error import HTTPError
from urllib.parse import parse_qsl, quote, unquote, urljoin, urlsplit

from SPARQLWrapper import INSERT, POST, SELECT, SPARQLWrapper

from miner.problems import MinerError
from miner.sources.endpoint import credentials
from miner.sources.endpoint.pacing import is_loopback
from miner.sources.endpoint.replies import Incomplete, Reason, Reply

MAX_REPLY_BYTES = 256 * 2**20
MAX_REDIRECTS = 5
DATASET = ("default-graph-uri", "named-graph-uri")
# With `timeout`, Virtuoso sends partial results that it does not always mark.
_IGNORED_PARAMETERS = {"timeout", "query", "update", "format", "output"}


def endpoint_url(url: str) -> str:
    """Check a URL, and drop the parameters that a copy from a query form brings along."""
    try:
        parts = urlsplit(url)
        is_valid = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        is_valid = False
    if not is_valid:
        raise MinerError("the URL of an endpoint is not valid. It should look like https://example.org/sparql.")
    if "@" in parts.netloc:
        raise MinerError(f"the URL of {public(url)} holds credentials. Take them out. {credentials.ADVICE}.")
    path = quote(parts.path, safe="/%:@!$&'()*+,;=~")
    query = quote(parts.query, safe="/%:@!$&'()*+,;=~?")
    return without(parts._replace(path=path, query=query, fragment="").geturl(), _IGNORED_PARAMETERS)


def without(url: str, parameters: Collection[str]) -> str:
    parts = urlsplit(url)
    pairs = [pair for pair in parts.query.split("&") if unquote(pair.partition("=")[0]) not in parameters]
    return parts._replace(query="&".join(pairs)).geturl()


def values_of(url: str, parameter: str) -> list[str]:
    return [value for name, value in parse_qsl(urlsplit(url).query) if name == parameter]


def public(url: str) -> str:
    """The URL as it may be shown: without a password, or parameters that may hold a key."""
    parts = urlsplit(url)
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}"


def exchange(
    url: str,
    text: str,
    accept: str,
    timeout: float,
    *,
    is_update: bool = False,
    parameters: Sequence[tuple[str, str]] = (),
) -> Reply:
    """Post a query or an update. A redirect is followed on the same host only, and with the same request."""
    target = url
    for _ in range(MAX_REDIRECTS + 1):
        login = credentials.from_environment() if _may_see_credentials(url, target) else None
        request = _Request(target, text, accept, timeout, login, is_update)
        for name, value in parameters:
            request.addParameter(name, value)
        reply = _post(request, timeout)
        if reply.status not in (301, 302, 303, 307, 308) or "Location" not in reply.headers:
            return reply
        target = _redirected(url, target, reply.headers["Location"])
    raise Incomplete(Reason.BROKEN, f"it redirected more than {MAX_REDIRECTS} times")


def retry_after(reply: Reply) -> float:
    """The seconds that the server asks its clients to wait."""
    value = reply.headers.get("Retry-After", "").strip()
    try:
        return float(value) if value.isdecimal() else max(0.0, parsedate_to_datetime(value).timestamp() - time.time())
    except (ValueError, OverflowError):
        return 0.0


def _redirected(url: str, current: str, location: str) -> str:
    try:
        target = endpoint_url(urljoin(current, location))
    except (ValueError, MinerError):
        raise Incomplete(Reason.BROKEN, "it redirected to an address that is not valid") from None
    if urlsplit(target).hostname != urlsplit(url).hostname:
        other = credentials.redacted(public(target))
        raise Incomplete(Reason.REJECTED, f"it redirects to another host, {other}. If you trust that, name it instead")
    return target


def _may_see_credentials(url: str, target: str) -> bool:
    """They go to the origin that the user named, and to its upgrade to HTTPS."""
    named, actual = urlsplit(url), urlsplit(target)
    is_upgrade = actual.scheme == "https" and named.port is None and actual.port is None
    return is_upgrade or (named.scheme, named.port) == (actual.scheme, actual.port)


@cache
def _agent() -> str:
    return f"antipattern-miner/{version('antipattern-miner')} (finds contradictions in knowledge graphs) SPARQLWrapper"


class _Request(SPARQLWrapper):
    """SPARQLWrapper with an opener of its own.

    The process-wide one turns a redirected POST into a GET without the query, sends credentials on to any host, and
    is replaced for every other library as soon as digest authentication is used. Its public interface takes no other
    opener, so this overrides `_query` and calls `_createRequest`, and `pyproject.toml` pins the version.
    """

    def __init__(
        self, url: str, text: str, accept: str, timeout: float, login: credentials.Credentials | None, is_update: bool
    ) -> None:
        super().__init__(url, agent=_agent())
        # Not `setQuery`: it guesses the kind of request from the first keyword, even one inside an IRI.
        self.queryString, self.queryType = text, INSERT if is_update else SELECT
        self.setMethod(POST)  # Virtuoso cuts a long GET short and still runs it
        self.setOnlyConneg(True)
        self.addCustomHttpHeader("Accept", accept)
        self._seconds = timeout
        self._opener = urllib.request.OpenerDirector()
        self._opener.add_handler(urllib.request.ProxyHandler({} if is_loopback(url) else None))
        self._opener.add_handler(urllib.request.HTTPSHandler() if url[:6] == "https:" else urllib.request.HTTPHandler())
        if login and login.header:
            self.addCustomHttpHeader("Authorization", login.header)
        elif login:
            passwords = urllib.request.HTTPPasswordMgrWithDefaultRealm()
            passwords.add_password(None, url, login.user, login.secret)
            self._opener.add_handler(urllib.request.HTTPDigestAuthHandler(passwords))
            self._opener.add_handler(urllib.request.HTTPErrorProcessor())
            self._opener.add_handler(_AnyStatus())

    def _query(self) -> tuple[HTTPResponse, str]:
        return self._opener.open(self._createRequest(), timeout=self._seconds), self.returnFormat


class _AnyStatus(urllib.request.BaseHandler):
    """Hands back the response to which no other handler has an answer, instead of raising it."""

    def http_error_default(self, _: object, response: HTTPResponse, *__: object) -> HTTPResponse:
        return response


def _post(request: _Request, timeout: float) -> Reply:
    deadline = time.monotonic() + timeout
    try:
        with request.query().response as response:
            return Reply(response.status, response.headers, _body(response, deadline))
    except TimeoutError:
        raise Incomplete(Reason.TIMEOUT, f"it sent no whole reply within {timeout:.3g} s") from None
    except (HTTPError, ValueError):  # how the digest handler gives up; its words may hold the header
        raise Incomplete(Reason.REJECTED, f"it did not accept the request. {credentials.ADVICE}") from None
    except HTTPException:
        raise Incomplete(Reason.BROKEN, "the connection broke before the reply was whole") from None
    except OSError as error:
        cause = getattr(error, "reason", error)
        raise Incomplete(Reason.BROKEN, f"the connection failed ({getattr(cause, 'strerror', '') or cause})") from None


def _body(response: HTTPResponse, deadline: float) -> bytes:
    """A socket's time-out bounds one read only, and reading in parts takes a dropped connection for the end."""
    body = bytearray()
    while part := response.read1(2**20):
        body += part
        if len(body) > MAX_REPLY_BYTES:
            raise Incomplete(Reason.TOO_LARGE, f"its reply is larger than {MAX_REPLY_BYTES:,} bytes")
        if time.monotonic() > deadline:
            raise TimeoutError
    if response.length:
        raise IncompleteRead(b"")
    return bytes(body)
