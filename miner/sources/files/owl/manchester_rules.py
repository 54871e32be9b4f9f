"""SWRL rules in Manchester syntax, as the OWL API writes them: `Ship(?x), calls(?x, ?y) -> Port(?y)`."""

import re

from miner.rdf.terms import iri, is_literal
from miner.sources.files.owl.constructs import Construct, Operand
from miner.sources.files.owl.manchester_expressions import Descriptions

_EQUALITY_ATOMS = {"sameas": "SameIndividualAtom", "differentfrom": "DifferentIndividualsAtom"}
_BUILT_INS = ("<http://www.w3.org/2003/11/swrlb#", "<http://swrl.stanford.edu/", "<http://sqwrl.stanford.edu/")


def read_rule(tokens: Descriptions, annotations: tuple[Construct, ...]) -> Construct:
    body = _atoms(tokens, is_head=False)
    tokens.expect("->")
    head = _atoms(tokens, is_head=True)
    return Construct("DLSafeRule", (Construct("Body", body), Construct("Head", head)), annotations)


def _atoms(tokens: Descriptions, is_head: bool) -> tuple[Operand, ...]:
    atoms = [] if tokens.peek() == "->" or tokens.at_keyword() else [_atom(tokens)]
    while not (is_head and _before_another_rule(tokens)) and tokens.accept(",", "^"):
        atoms.append(_atom(tokens))
    return tuple(atoms)


def _before_another_rule(tokens: Descriptions) -> bool:
    """The OWL API parts both rules and atoms by commas, but gives each rule a line."""
    start = tokens.position
    if tokens.peek() != "," or tokens.line(start + 1) == tokens.line(start):
        return False
    while not tokens.at_keyword() and tokens.peek() != "->":
        tokens.take()
    found, tokens.position = tokens.peek() in ("->", "Annotations:"), start
    return found


def _atom(tokens: Descriptions) -> Operand:
    if name := _EQUALITY_ATOMS.get(tokens.peek().lower()):
        tokens.take()
        return Construct(name, _arguments(tokens))
    data = tokens.at_data_range()
    predicate = tokens.property() if tokens.peek() == "inverse" else tokens.expression(data)
    arguments, kinds = _arguments(tokens), tokens.kinds(predicate)
    if isinstance(predicate, str) and not kinds and (predicate.startswith(_BUILT_INS) or len(arguments) > 2):
        name = "BuiltInAtom"
    elif len(arguments) == 1:
        name = "DataRangeAtom" if data else "ClassAtom"
    elif tokens.takes_literals(predicate) or (isinstance(arguments[1], str) and is_literal(arguments[1])):
        name = "DataPropertyAtom"
    else:
        name = "ObjectPropertyAtom"
    return Construct(name, (predicate, *arguments))


def _arguments(tokens: Descriptions) -> tuple[Operand, ...]:
    tokens.expect("(")
    arguments = tokens.listed(lambda: _variable(tokens) if tokens.accept("?") else tokens.value())
    tokens.expect(")")
    return arguments


def _variable(tokens: Descriptions) -> Operand:
    is_simple = re.fullmatch(r"[\w-]+", tokens.peek())
    return Construct("Variable", (iri(f"urn:swrl:var#{tokens.take()}") if is_simple else tokens.name(),))
