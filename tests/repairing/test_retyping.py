import pytest

from miner.rdf.vocabulary import XSD
from miner.repairing.fixing.retyping import retyped
from tests.samples import triples_of


@pytest.mark.parametrize(
    ("old", "datatype", "text"),
    [
        ('"12"', "integer", "12"),
        ('" 12 "', "integer", "12"),
        ('"12"@en', "integer", "12"),
        ("1.0E3", "short", "1000"),
        ("1.5E-1", "decimal", "0.15"),
        ('"0.1"^^xsd:float', "double", "0.1"),
        ("12", "double", "12"),
        ("1999", "gYear", "1999"),
        ('"-1"^^xsd:nonNegativeInteger', "integer", "-1"),
        ('"2020-02-03"', "date", "2020-02-03"),
        ('"2020-02-03"^^xsd:date', "string", "2020-02-03"),
        ('"1999"^^xsd:date', "gYear", "1999"),
        ("12.5", "integer", None),
        ("-1", "nonNegativeInteger", None),
        ("1", "boolean", None),
        ("1.23456789012345E0", "float", None),
        ("1E300", "float", None),
        ("9007199254740993", "double", None),
        ('"INF"^^xsd:double', "decimal", None),
        ('"1E999999999999"', "integer", None),
        ('"2020-02-03"^^xsd:date', "gYear", None),
        ('"2020-02-03"^^xsd:date', "dateTime", None),
        ('"twelve"', "integer", None),
        ('"12"^^:metre', "integer", None),
    ],
)
def test_a_literal_is_retyped_only_where_its_value_is_kept(old, datatype, text):
    [(_, _, literal)] = triples_of(f":x :p {old} .")
    wanted = text and triples_of(f':x :p "{text}"^^xsd:{datatype} .')[0][2]
    assert retyped(literal, getattr(XSD, datatype)) == wanted
