import pytest
import rdflib

from miner.problems import MinerError
from miner.rdf.vocabulary import RDF
from tests.samples import PREFIXES, triples_of

START = '<TriX xmlns="http://www.w3.org/2004/03/trix/trix-1/" xmlns:e="e:" xml:base="http://example.org/">\n'
SUBJECT_AND_PREDICATE = "<uri> a </uri><qname>e:p</qname>"


def trix(body):
    return f"{START}<graph>{body}</graph></TriX>"


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_trix_is_read_as_rdflib_writes_it(read, write):
    default, named = ':a a :A ; :p " é<&\\n"@en-GB, "", 1, "<b>x</b>"^^rdf:XMLLiteral .', ":a :p :b ."
    dataset = rdflib.Dataset().parse(data=f"{PREFIXES} {default} :g {{ {named} }}", format="trig")
    path = write("data.xml", dataset.serialize(format="trix"))
    assert read(path)[0] == set(triples_of(default + named))
    assert read(path, graphs=("http://example.org/g",))[0] == set(triples_of(named))


@pytest.mark.parametrize(
    ("xml", "term"),
    [
        ("<id>b 1</id>", "_:hex_622031"),
        (f"<triple>{SUBJECT_AND_PREDICATE}<id>b</id></triple>", "<<( <http://example.org/a> <e:p> _:b )>>"),
        (
            f'<typedLiteral datatype="{RDF.base}XMLLiteral">x<b>y</b></typedLiteral>',
            f'"x<b>y</b>"^^{RDF.XMLLiteral}',
        ),
    ],
)
def test_each_sort_of_object_is_read(read, write, xml, term):
    triples, _ = read(write("data.trix", trix(f"<triple>{SUBJECT_AND_PREDICATE}{xml}</triple>")))
    assert triples == {("<http://example.org/a>", "<e:p>", term)}


@pytest.mark.parametrize(
    "body",
    [
        f"<triple>{SUBJECT_AND_PREDICATE}</triple>",
        f"<triple>{SUBJECT_AND_PREDICATE}<typedLiteral/></triple>",
        f"<triple>{SUBJECT_AND_PREDICATE}b</triple>",
        f"<triple><plainLiteral/>{SUBJECT_AND_PREDICATE}</triple>",
        "<tripel/>",
        "<uri>g</uri><uri>h</uri>",
    ],
)
def test_nothing_is_passed_over(read, write, body):
    with pytest.raises(MinerError, match="line 2"):
        read(write("data.trix", trix(body)))


def test_trix_needs_neither_a_declaration_nor_a_namespace(read, write, tmp_path):
    write("data.xml", "<TriX>\n<graph><triple><uri>e:a</uri><uri>e:p</uri><uri>e:b</uri></triple></graph></TriX>")
    assert read(tmp_path)[0] == {("<e:a>", "<e:p>", "<e:b>")}
