"""OWL's functional and Manchester syntax, which Horned-OWL turns into OWL/XML."""

import re
from collections.abc import Iterator
from typing import Literal

from miner.extras import install_command
from miner.problems import MinerError
from miner.rdf.terms import Term
from miner.sources.files import limits
from miner.sources.files.documents import Document
from miner.sources.files.owlxml import owl_rows
from miner.sources.files.spelling import printable

_NAMES = {"ofn": "OWL's functional syntax", "omn": "Manchester syntax"}
_TOKEN = re.compile(r'"(?:[^"\\]++|\\.)*+"|<[^\s>]*>|#.*|[()]')


def owl_text_rows(
    syntax: Literal["ofn", "omn"], document: Document, prefixes: dict[str, str]
) -> Iterator[tuple[Term, ...]]:
    try:
        import pyhornedowl
    except ImportError:
        raise MinerError(
            f"{document.label} is in {_NAMES[syntax]}. That needs the extra syntaxes: install it with "
            f"`{install_command('syntaxes')}`, or save the file as Turtle or RDF/XML in Protégé."
        ) from None
    with document.open() as stream:
        text = stream.read().decode()
    _check_nesting(text)
    try:
        ontology = pyhornedowl.open_ontology_from_string(text, syntax)
        for prefix, base in list(ontology.prefix_mapping):
            prefixes[prefix] = base
            ontology.prefix_mapping.remove_prefix(prefix)  # or it would write prefixed names where IRIs belong
        xml = ontology.save_to_string("owx")
    except ValueError as error:
        if line := re.search(r"line_col: \w+\(\((\d+)", str(error)):
            raise MinerError(f"{document.label}, line {line[1]}: this is not {_NAMES[syntax]}. Mend it.") from None
        raise MinerError(f"{document.label} cannot be read as {_NAMES[syntax]}: {printable(str(error))}") from None
    return owl_rows(iter([xml.encode()]), document.label, document.base, prefixes)


def _check_nesting(text: str) -> None:
    """The parser is recursive, and a stack overflow would end the process."""
    depth = 0
    for token in _TOKEN.finditer(text):
        depth += (token[0] == "(") - (token[0] == ")")
        if depth > limits.TREE_NESTING:
            raise limits.Exceeded(f"its expressions are nested more than {limits.TREE_NESTING} deep")
