"""The labels that a graph gives its terms."""

from collections.abc import Iterable

from miner.rdf.terms import Term, is_iri, split_literal
from miner.rdf.vocabulary import RDFS, is_builtin
from miner.sources.protocol import Kind, Side, Source

LABEL_KINDS = [Kind(Side.VALUE, RDFS.label), Kind(Side.VALUE, "<http://www.w3.org/2004/02/skos/core#prefLabel>")]


def labels_of(source: Source, terms: Iterable[Term]) -> dict[Term, str]:
    """One label for each IRI that has any: in English if there is one, else without a language."""

    def preference(label: Term) -> tuple[bool, bool, Term]:
        language = split_literal(label).language
        return language.partition("-")[0] != "en", bool(language), label

    wanted = {term for term in terms if is_iri(term) and not is_builtin(term)}
    labels: dict[Term, str] = {}
    for subject, _, label in sorted(
        source.around(wanted, LABEL_KINDS) if wanted else (), key=lambda t: preference(t[2])
    ):
        labels.setdefault(subject, split_literal(label).text)
    return dict(sorted(labels.items()))
