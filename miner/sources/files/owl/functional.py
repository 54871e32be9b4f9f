"""OWL's functional syntax (https://www.w3.org/TR/owl2-syntax/, section 13), with the OWL API's rules."""

from miner.sources.files.owl.constructs import Construct, Operand, Unreadable
from miner.sources.files.owl.ontology import Ontology
from miner.sources.files.owl.ordering import with_sorted_sets
from miner.sources.files.owl.tokens import END, Tokens

_TOKEN = r'\^\^|[()=]|(?:[^\s()<>="#^\\]|\\.)++'
_OLDER_NAMES = {"SameAsAtom": "SameIndividualAtom", "DifferentFromAtom": "DifferentIndividualsAtom"}


def read_functional(ontology: Ontology) -> None:
    """What is malformed between matching parentheses is left out. An unclosed parenthesis is an error."""
    tokens = Tokens(ontology, _TOKEN)
    while tokens.peek() != END:
        start = tokens.position
        if tokens.peek() == "Ontology" and tokens.peek(1) == "(":
            _read_ontology(tokens)
        elif tokens.peek() == "Prefix" and tokens.peek(1) == "(":
            _read_prefix(tokens)
        else:
            while tokens.peek() != END and not (tokens.peek() in ("Prefix", "Ontology") and tokens.peek(1) == "("):
                tokens.take()
            tokens.leave_out(start, "it stands outside Ontology(…). Does a parenthesis before it close too much?")


def _read_prefix(tokens: Tokens) -> None:
    start = tokens.position
    _skip(tokens)
    match tokens.all[start + 2 : tokens.position - 1]:
        case [name, "=", address]:
            try:
                tokens.declare_prefix(name, address)
            except Unreadable as reason:
                tokens.leave_out(start, reason)
        case _:
            tokens.leave_out(start, "a prefix is declared as in Prefix(ex:=<http://example.org/>)")


def _read_ontology(tokens: Tokens) -> None:
    opening = tokens.position
    tokens.position += 2
    names: list[Operand] = []
    try:
        while len(names) < 2 and tokens.peek(1) != "(" and ":" in tokens.peek():
            names.append(tokens.name())
        tokens.ontology.add(Construct("Ontology", tuple(names)))
    except Unreadable:
        tokens.position = opening + 2  # the loop below reports the name
    is_shuffled = tokens.ontology.is_from_old_owl_api()
    while not tokens.accept(")"):
        start = tokens.position
        if tokens.peek() == END:
            raise tokens.error(opening, "Ontology( is never closed. Is the file cut short, or does an axiom lack a )?")
        try:
            if not _starts_construct(tokens):
                raise Unreadable("this is no axiom")
            axiom = _construct(tokens)
            tokens.ontology.add(with_sorted_sets(axiom) if is_shuffled else axiom)
        except Unreadable as reason:
            tokens.position = start
            _skip(tokens)
            if tokens.position == len(tokens.all) - 1 and tokens.all[tokens.position - 1] == ")":
                raise tokens.error(start, f"{tokens.all[start]}( is not closed before the ontology is") from None
            tokens.leave_out(start, reason)


def _starts_construct(tokens: Tokens) -> bool:
    return tokens.peek(1) == "(" and tokens.peek().isalpha()


def _skip(tokens: Tokens) -> None:
    """Pass over one construct, or over the text before the next."""
    start, depth = tokens.position, 0
    while True:
        token = tokens.take()
        depth += (token == "(") - (token == ")")
        if depth and token == END:
            raise tokens.error(start, f"{tokens.all[start]}( is never closed. Is the file cut short?")
        if not depth and (token == ")" or tokens.peek() in (")", END) or _starts_construct(tokens)):
            return


def _construct(tokens: Tokens) -> Construct:
    name = tokens.take()
    parts = _parenthesised(tokens, is_key=name == "HasKey")
    annotations = tuple(part for part in parts if isinstance(part, Construct) and part.name == "Annotation")
    operands = [part for part in parts if part not in annotations]
    if name == "DatatypeRestriction":
        facets = (tuple(operands[at : at + 2]) for at in range(1, len(operands), 2))
        operands[1:] = [Construct("FacetRestriction", facet) for facet in facets]
    return Construct(_OLDER_NAMES.get(name, name), tuple(operands), annotations)


def _parenthesised(tokens: Tokens, is_key: bool = False) -> list[Operand]:
    parts: list[Operand] = []
    groups = ["ObjectProperty", "DataProperty"] if is_key else []
    with tokens.nested():
        tokens.expect("(")
        while not tokens.accept(")"):
            token = tokens.peek()
            if token == "(" and groups:
                kind = groups.pop(0)
                parts += [Construct(kind, (p,)) if isinstance(p, str) else p for p in _parenthesised(tokens)]
            elif _starts_construct(tokens):
                parts.append(_construct(tokens))
            elif token.startswith('"'):
                parts.append(tokens.quoted_literal())
            elif token.isdigit():
                parts.append(tokens.take())
            elif ":" in token or token.startswith("<"):
                parts.append(tokens.name())
            else:
                raise tokens.unexpected("an IRI, a prefixed name, a literal or an expression")
    return parts
