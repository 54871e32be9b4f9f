import pickle
import threading
import time
from base64 import b64encode
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from email.utils import formatdate
from itertools import pairwise

import pytest

from miner.deadlines import Deadline
from miner.problems import MinerError
from miner.rdf import sparql
from miner.rdf.terms import literal
from miner.sources import SourceOptions
from miner.sources.endpoint import Client, EndpointSource, Incomplete, Reason, pacing, transport
from miner.sources.protocol import Kind, Marks, Side
from tests.proxy import FAULTS, Proxy, Reply, always, first, only
from tests.samples import ex
from tests.stores import Oxigraph, Virtuoso, free_port

ALL = "SELECT ?s ?p ?o WHERE { ?s ?p ?o }"
GRAPH = "CONSTRUCT WHERE { ?s ?p ?o }"
ROW = {"s": ex("a"), "p": ex("p"), "o": literal("é", language="fr")}
ENDLESS = "SELECT * { ?a ?p ?b . ?c ?q ?d . ?e ?r ?f FILTER NOT EXISTS { ?a ?q ?z FILTER (?z + ?d + ?f >= 0) } }"
SECRET = "s3cr3t-word"


def numbered(count):
    return "".join(f":x{i} :p {i} . " for i in range(count))


@pytest.fixture(scope="module")
def options(oxigraph):
    return SourceOptions(graphs=(oxigraph.load_turtle(':a :p "é"@fr .'),), retries=2)


def probed(proxy, options):
    """A client that has learnt the dialect, with the proxy's memory of that wiped."""
    client = Client(proxy.url, options)
    assert client.dialect.is_trusted
    proxy.requests.clear()
    return client


def reason_of(request, *arguments):
    with pytest.raises(Incomplete) as caught:
        request(*arguments)
    return caught.value.reason


def test_queries_see_the_chosen_graphs_only(store):
    store.load_turtle(":other :p :graph .")
    client = Client(store.url, SourceOptions(graphs=(store.load_turtle(':a :p "é"@fr .'),)))
    assert client.select("PREFIX add: <urn:insert> SELECT * { ?s ?p ?o }") == [ROW]
    assert client.construct(GRAPH) == [tuple(ROW.values())]


def test_any_text_comes_back_from_a_store_as_it_went_in(store):
    text = 'a "b" } #\n\t\x01\\u0022 é😀'
    client = Client(store.url, SourceOptions(graphs=(graph := store.load_turtle(":a :p :b ."),)))
    client.update(f"INSERT DATA {{ GRAPH <{graph}> {{ {ex('a')} {ex('q')} {sparql.string(text)} }} }}")
    assert client.select(f"SELECT ?o {{ ?s {ex('q')} ?o }}") == [{"o": literal(text)}]


def test_an_update_changes_the_store(store):
    graph = store.load_turtle(":a :p :b, :c, :d .")
    client = Client(store.url, SourceOptions(graphs=(graph,)))
    client.update(f"DELETE DATA {{ GRAPH <{graph}> {{ {ex('a')} {ex('p')} {ex('b')} }} }}")
    assert {obj for _, _, obj in client.construct(GRAPH)} == {ex("c"), ex("d")}


def test_an_update_that_may_have_been_applied_is_not_sent_again(proxy):
    proxy.fault = FAULTS["error page"]
    assert reason_of(Client(proxy.url).update, "CLEAR SILENT GRAPH <urn:none>") == Reason.BROKEN
    assert len(proxy.requests) == 1


def test_a_login_page_does_not_confirm_an_update(proxy):
    proxy.fault = FAULTS["login page"]
    assert reason_of(Client(proxy.url).update, "CLEAR SILENT GRAPH <urn:none>") == Reason.BROKEN


def test_a_malformed_query_is_rejected(store):
    assert reason_of(Client(store.url).select, "SELECT ?s WHERE { ?s") == Reason.REJECTED


def test_virtuosos_row_cap_is_noticed(virtuoso_500):
    client = Client(virtuoso_500.url, SourceOptions(graphs=(virtuoso_500.load_turtle(numbered(600)),)))
    with pytest.raises(Incomplete) as caught:
        client.select(ALL)
    assert (caught.value.reason, len(caught.value.rows)) == (Reason.CAPPED, 500)
    assert reason_of(client.construct, GRAPH) == Reason.CAPPED
    assert len(client.select(f"{ALL} LIMIT 499")) == len(client.construct(f"{GRAPH} LIMIT 499")) == 499


@pytest.mark.parametrize("kind", [Oxigraph, Virtuoso])
def test_a_stores_own_time_out_is_noticed(kind, request):
    request.getfixturevalue(kind.name)  # skips if it is not installed
    with kind(timeout=1) as store:
        client = Client(store.url, SourceOptions(graphs=(store.load_turtle(numbered(600)),)))
        with pytest.raises(Incomplete, match=r"gave up on the query|S1T00") as caught:
            client.select(ENDLESS, timeout=20)
    assert caught.value.reason == Reason.TIMEOUT


def test_a_time_out_bounds_the_whole_reply_and_is_not_retried(proxy, options):
    client, proxy.fault = probed(proxy, options), lambda _, reply: replace(reply, seconds_a_byte=0.05)
    assert reason_of(client.select, ALL, 0.2) == Reason.TIMEOUT
    assert len(proxy.requests) == 1


@pytest.mark.parametrize("fault", sorted(FAULTS.keys() - {"silent cut", "low count"}))
def test_a_spoilt_table_is_never_taken_for_a_whole_one(proxy, options, fault):
    proxy.fault = only(ALL[:15], FAULTS[fault])
    expected = "time-out" in fault or fault in ("anytime result", "status 206")
    assert reason_of(Client(proxy.url, options).select, ALL) == (Reason.TIMEOUT if expected else Reason.BROKEN)


def test_passing_trouble_is_retried_after_growing_pauses(proxy, options):
    client, proxy.fault = probed(proxy, options), first(2, FAULTS["error page"])
    assert client.select(ALL) == [ROW]
    one, two = (later.time - earlier.time for earlier, later in pairwise(proxy.requests))
    assert one >= pacing.LOCAL.first_back_off and two >= 2 * pacing.LOCAL.first_back_off


def test_retry_after_is_obeyed(proxy, options):
    proxy.fault = first(1, always(Reply(429, headers={"Retry-After": "1"})))
    assert Client(proxy.url, options).select(ALL) == [ROW]
    assert proxy.requests[1].time - proxy.requests[0].time >= 1


def test_a_time_limit_shortens_the_time_out(proxy, options):
    client = probed(proxy, replace(options, deadline=Deadline.after(1)))
    proxy.fault = lambda _, reply: replace(reply, seconds_a_byte=0.05)
    assert reason_of(client.select, ALL) == Reason.LATE


@pytest.mark.parametrize("status", [429, 502])
def test_no_pause_before_a_retry_outlasts_a_time_limit(proxy, options, monkeypatch, status):
    monkeypatch.setattr(pacing, "LOCAL", replace(pacing.LOCAL, first_back_off=0 if status == 429 else 600))
    client = probed(proxy, replace(options, deadline=Deadline.after(1.5)))
    proxy.fault = always(Reply(status, headers={"Retry-After": "600"}))
    assert reason_of(client.select, ALL) == Reason.LATE
    assert len(proxy.requests) <= 1


def test_a_ban_until_tomorrow_ends_the_run(proxy, options):
    proxy.fault = always(Reply(429, headers={"Retry-After": formatdate(time.time() + 86_400, usegmt=True)}))
    with pytest.raises(MinerError, match=r"asks its clients to wait for 86\d+ s"):
        Client(proxy.url, options).select(ALL)
    assert len(proxy.requests) == 1


def test_qlevers_429_for_a_time_out_is_not_retried(proxy, options):
    client = probed(proxy, options)
    proxy.fault = always(Reply(429, b'{\n  "exception": "Operation timed out. Last operation: Sort"\n}'))
    assert reason_of(client.select, ALL) == Reason.TIMEOUT
    assert len(proxy.requests) == 1


def test_a_query_that_virtuoso_cannot_compile_is_not_retried(proxy, options):
    proxy.fault = only(ALL[:15], always(Reply(500, b"Virtuoso 37000 Error SQ074: Line 1: Too many opened parentheses")))
    assert reason_of(Client(proxy.url, options).select, ALL) == Reason.REJECTED
    assert sum(ALL[:15] in request.query for request in proxy.requests) == 1


def test_the_rate_limit_holds_across_threads(proxy, options):
    client, start = Client(proxy.url, replace(options, rate_limit=20)), time.monotonic()
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(client.select, [ALL] * 6))
    assert max(request.time for request in proxy.requests) - start >= 5 / 20


def test_a_remote_server_gets_one_request_at_a_time():
    pace, inside, overlaps = pacing.Pace(pacing.manners_for("https://example.org/sparql")), threading.Lock(), []

    def request(_):
        with pace.turn(1000):
            overlaps.append(inside.locked())
            with inside:
                time.sleep(0.01)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(request, range(8)))
    assert overlaps == [False] * 8
    assert pace.manners.requests_a_second == 5


def test_a_reply_over_the_size_limit_is_refused(proxy, options, monkeypatch):
    client = probed(proxy, options)
    monkeypatch.setattr(transport, "MAX_REPLY_BYTES", 50)
    assert reason_of(client.select, ALL) == Reason.TOO_LARGE


def test_requests_name_the_miner_and_never_ask_for_anytime_results(proxy, options):
    Client(f"{proxy.url}?timeout=30000&key=1&query=x", options).select(ALL)
    assert {request.path for request in proxy.requests} == {"/sparql?key=1"}
    assert proxy.requests[-1].headers["User-Agent"].startswith("antipattern-miner/")


def test_an_unreachable_endpoint_is_one_clear_error():
    url = f"http://127.0.0.1:{free_port()}/sparql"
    with pytest.raises(MinerError, match=f"cannot query {url}: the connection failed") as caught:
        EndpointSource(f"{url}?key={SECRET}", SourceOptions(retries=1))
    assert SECRET not in str(caught.value) and not isinstance(caught.value, Incomplete)


def test_a_web_page_is_no_endpoint(proxy, options):
    proxy.fault = FAULTS["login page"]
    with pytest.raises(MinerError, match="a web page"):
        EndpointSource(proxy.url, options)


@pytest.mark.parametrize("url", ["http://", "http://127.0.0.1:port/", "http://[::1/", "ftp://127.0.0.1/"])
def test_a_malformed_url_is_an_error(url):
    with pytest.raises(MinerError, match="not valid"):
        Client(url)


def test_credentials_in_the_url_are_refused_and_not_repeated():
    with pytest.raises(MinerError, match="MINER_USER") as caught:
        Client(f"http://user:{SECRET}@127.0.0.1/sparql")
    assert SECRET not in str(caught.value)


@pytest.mark.parametrize(
    ("environment", "header"),
    [
        ({"MINER_USER": "user", "MINER_PASSWORD": SECRET}, f"Basic {b64encode(f'user:{SECRET}'.encode()).decode()}"),
        ({"MINER_TOKEN": f"{SECRET}\n"}, f"Bearer {SECRET}"),
    ],
)
def test_credentials_are_sent_but_never_shown_or_pickled(proxy, options, monkeypatch, environment, header):
    proxy.fault = lambda request, reply: reply if request.headers.get("Authorization") == header else Reply(401)
    with pytest.raises(MinerError, match=r"401.*MINER_USER"):
        EndpointSource(proxy.url, options)
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    source = EndpointSource(proxy.url, options)
    (batch,) = source.batches({Kind(Side.VALUE, ex("p")): Marks(1, 1)})
    proxy.fault = only("VALUES", always(Reply(400, f"you sent {header}, {SECRET}".encode())))
    batch.fetch(source.notes)
    (gap,) = source.notes.gaps
    assert "you sent" in gap.message
    for secret in (SECRET, header.split()[1]):
        assert secret not in gap.message and secret.encode() not in pickle.dumps(batch)


def test_digest_authentication_opens_virtuosos_protected_endpoint(virtuoso, monkeypatch):
    virtuoso.sql(f"""USER_CREATE('reader', '{SECRET}'); grant SPARQL_SELECT to "reader";""")
    client = Client(f"{virtuoso.url}-auth", SourceOptions(graphs=(virtuoso.load_turtle(':a :p "é"@fr .'),)))
    monkeypatch.setenv("MINER_AUTH", "digest")
    monkeypatch.setenv("MINER_USER", "reader")
    monkeypatch.setenv("MINER_PASSWORD", SECRET)
    assert client.select(ALL) == [ROW]
    monkeypatch.setenv("MINER_PASSWORD", "wrong")
    with pytest.raises(MinerError, match="MINER_PASSWORD"):
        client.select(ALL)


@pytest.mark.parametrize("environment", [{"MINER_AUTH": "ntlm"}, {"MINER_AUTH": "digest"}, {"MINER_TOKEN": "a\nb"}])
def test_unusable_credentials_are_an_error(proxy, options, monkeypatch, environment):
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    with pytest.raises(MinerError, match="MINER_"):
        Client(proxy.url, options).select(ALL)
    assert not proxy.requests


def moved_to(location):
    return lambda request, reply: Reply(301, headers={"Location": location}) if request.path == "/sparql" else reply


def test_a_redirect_keeps_the_query_and_the_credentials(proxy, options, monkeypatch):
    monkeypatch.setenv("MINER_TOKEN", SECRET)
    proxy.fault = moved_to("/moved")
    assert Client(proxy.url, options).select(ALL) == [ROW]
    assert proxy.requests[-1].headers["Authorization"] == f"Bearer {SECRET}"


def test_credentials_do_not_follow_a_redirect_to_another_port(proxy, oxigraph, options, monkeypatch):
    monkeypatch.setenv("MINER_TOKEN", SECRET)
    with Proxy(oxigraph.url) as other:
        proxy.fault = moved_to(other.url)
        assert Client(proxy.url, options).select(ALL) == [ROW]
    assert "Authorization" not in other.requests[0].headers


def test_a_redirect_to_another_host_is_named_and_not_followed(proxy, oxigraph, options):
    with Proxy(oxigraph.url) as other:
        proxy.fault = moved_to(other.url.replace("127.0.0.1", "localhost"))
        with pytest.raises(MinerError, match="another host, http://localhost"):
            Client(proxy.url, options).select(ALL)
    assert not other.requests


def test_a_loop_of_redirects_ends(proxy, options):
    proxy.fault = moved_to("/sparql")
    with pytest.raises(MinerError, match="redirected more than"):
        Client(proxy.url, options).select(ALL)
