"""A store that cannot pick out odd literals, live aliases or repeated values is scanned, and so hides nothing."""

import re
from dataclasses import replace

import pytest

from miner.owl.datatypes import ILL_TYPED, value_of
from miner.problems import Notes
from miner.rdf.terms import literal, split_literal
from miner.rdf.vocabulary import OWL, XSD
from miner.sources.endpoint.everyday_spellings import FORMS
from miner.sources.protocol import ALIASES, Kind, Marks, Side, rows_of
from tests.literals import LITERALS
from tests.proxy import FAULTS, Proxy, Reply, always, only
from tests.samples import ex, triples_of
from tests.sources import reference
from tests.sources.endpoint.test_source import gap_kinds, opened
from tests.sources.reference import fetched

pytestmark = pytest.mark.usefixtures("no_back_off")

VALUE = Kind(Side.VALUE, ex("d"))
TURTLE = """:a :d "2001-02-30"^^xsd:date, "2001-02-03"^^xsd:date ; owl:sameAs :b, :dead .
    :b :d "2002-02-03"^^xsd:date . :c :d "2003-02-03"^^xsd:date, "2004-02-03"^^xsd:date ."""


def nothing_found(request, reply):
    """The count and the page agree, and both are wrong."""
    is_graph = "CONSTRUCT" in request.query
    return replace(reply, body=b"" if is_graph else re.sub(rb'("value" ?: ?")[0-9]+', rb"\g<1>0", reply.body))


TROUBLES = {
    "none": lambda _, reply: reply,
    "refusal": always(Reply(400, b"Unsupported")),
    "time-out": FAULTS["Virtuoso's time-out"],
    "silent cut": FAULTS["silent cut"],
    "wrong answer": nothing_found,
}


def rows(scan):
    return {row for triples in scan for row in rows_of(triples)}


@pytest.mark.parametrize("trouble", TROUBLES)
class TestTrouble:
    @pytest.fixture
    def source(self, oxigraph, proxy):
        source = opened(oxigraph, TURTLE, proxy.url)
        yield source
        assert not source.notes.gaps

    def test_odd_literals(self, source, proxy, trouble):
        proxy.fault = only("REGEX", TROUBLES[trouble])
        found = rows(source.odd_literals({VALUE: [XSD.date]}))
        assert (ex("a"), ex("d"), literal("2001-02-30", XSD.date)) in found
        assert len(found) == (1 if trouble == "none" else 5)

    def test_aliases(self, source, proxy, trouble):
        proxy.fault = only("EXISTS", TROUBLES[trouble])
        found = rows(source.aliases({VALUE, *ALIASES}))
        assert (ex("a"), OWL.sameAs, ex("b")) in found
        assert len(found) == (1 if trouble == "none" else 2)

    def test_repeating(self, source, proxy, trouble):
        proxy.fault = only("GROUP BY", TROUBLES[trouble])
        assert set(source.repeating([[VALUE]]).to_pylist()) == {ex("a"), ex("c")}


def test_a_grouped_query_that_loses_one_group_is_caught(oxigraph, proxy):
    def without_c(request, reply):
        if "CONSTRUCT" in request.query:
            return replace(reply, body=re.sub(rb"(?m)^%s.*\n" % ex("c").encode(), b"", reply.body))
        return FAULTS["low count"](request, reply)

    proxy.fault = only("HAVING", without_c)
    assert set(opened(oxigraph, TURTLE, proxy.url).repeating([[VALUE]]).to_pylist()) == {ex("a"), ex("c")}


def test_if_the_scan_fails_too_there_is_a_gap(oxigraph, proxy):
    source, proxy.fault = opened(oxigraph, TURTLE, proxy.url), only(ex("d"), FAULTS["Virtuoso's time-out"])
    assert not rows(source.odd_literals({VALUE: [XSD.date]}))
    assert gap_kinds(source.notes) == {"timeout"}


@pytest.mark.parametrize(
    "value", ['"P1Y"^^xsd:duration', '"-0044"^^xsd:gYear', '"-0044-03-15"^^xsd:date', '"4294967295"^^xsd:unsignedInt']
)
def test_a_garbled_literal_of_a_harmless_datatype_is_a_gap(virtuoso, value):
    ((_, _, term),) = triples_of(turtle := f":a :d {value} .")
    source = opened(virtuoso, turtle)
    assert not rows(source.odd_literals({VALUE: [split_literal(term).datatype]}))
    assert gap_kinds(source.notes) == {"literal"}


@pytest.mark.parametrize("is_forbidden", [False, True])
def test_virtuoso_tells_datatypes_by_its_own_function_unless_that_is_forbidden(virtuoso, is_forbidden):
    with Proxy(virtuoso.url, only("bif:", TROUBLES["refusal" if is_forbidden else "none"])) as proxy:
        found = rows(opened(virtuoso, TURTLE, proxy.url).odd_literals({VALUE: [XSD.date]}))
    assert found == {(ex("a"), ex("d"), literal("2001-02-30", XSD.date))}
    assert any("REGEX" in request.query and "bif:" in request.query for request in proxy.requests) != is_forbidden


def test_every_everyday_spelling_is_well_formed():
    texts = {split_literal(term).text for term in LITERALS}
    texts |= {sign + "9" * digits for sign in ("", "-") for digits in range(1, 22)} | {"PT1H2M3S", "PT2M", "P1Y2M"}
    texts |= {f"{year}{month:02}-{day:02}" for year in ("2001-", "--") for month in range(14) for day in range(33)}
    for datatype, form in FORMS.items():
        matching = [literal(text, datatype) for text in texts if re.fullmatch(form, text)]
        assert matching and not [term for term in matching if value_of(term) is ILL_TYPED], datatype


class TestCopy:
    SCREEN = {VALUE: Marks(1, 1)}  # noqa: RUF012
    CROWD = "".join(f':x{n} :d "{n}" . ' for n in range(1000))

    def test_where_most_of_a_kind_is_wanted_it_is_downloaded_once(self, oxigraph, proxy):
        source = opened(oxigraph, self.CROWD, proxy.url)
        expected = reference.modules_of(triples_of(self.CROWD), self.SCREEN)
        assert fetched(source.batches(self.SCREEN), self.SCREEN) == expected
        assert not any(ex("x1") in request.query for request in proxy.requests)
        proxy.requests.clear()
        assert len(rows(source.scan([VALUE]))) == len(rows(source.odd_literals({VALUE: [XSD.date]}))) == 1000
        assert not source.repeating([[VALUE]]) and not proxy.requests

    def test_a_download_that_fails_leaves_the_roots_to_be_asked_for(self, oxigraph, proxy):
        def no_scans(request, reply):
            return FAULTS["Virtuoso's time-out"](request, reply) if "VALUES ?p" in request.query else reply

        source, proxy.fault = opened(oxigraph, self.CROWD, proxy.url), no_scans
        assert len(fetched(source.batches(self.SCREEN), self.SCREEN)) == 1000
        assert any("VALUES ?p" in request.query for request in proxy.requests) and not source.notes.gaps

    def test_a_batch_from_the_copy_has_the_gaps_of_the_copy(self, virtuoso):
        source, notes = opened(virtuoso, self.CROWD + ':x1 :d "P1Y"^^xsd:duration .'), Notes()
        assert len(fetched(source.batches(self.SCREEN), self.SCREEN, notes)) == 1000
        assert gap_kinds(notes) == {"literal"}

    def test_a_sample_from_a_store_that_cannot_search_is_small_too(self, oxigraph, proxy):
        def no_searches(request, reply):
            return FAULTS["Virtuoso's time-out"](request, reply) if re.search(r"GROUP|\?term", request.query) else reply

        proxy.fault = no_searches
        source = opened(oxigraph, self.CROWD, proxy.url, sample=7)
        source.client.page_size = 10
        assert len(fetched(source.batches(self.SCREEN), self.SCREEN)) == 7
        assert len(proxy.requests) < 20
