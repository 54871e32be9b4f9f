"""The expressions of Manchester syntax (https://www.w3.org/TR/owl2-manchester-syntax/, sections 2.1 to 2.4).

`p some T` is spelled alike for object and data properties. The frames of the whole document tell which is meant, and
for a property without a frame, the filler does.
"""

import re
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise

from miner.rdf.terms import Term, literal
from miner.rdf.vocabulary import OWL, RDF, RDFS, XSD, is_builtin_datatype
from miner.sources.files.owl.constructs import Construct, Operand, Unreadable
from miner.sources.files.owl.ontology import Ontology
from miner.sources.files.owl.tokens import END, Tokens

_NUMBER = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_SPECIAL_NUMBER = re.compile(r"(-?)(INF|Infinity|NaN)(f?)")
_FACETS = {"<=": XSD.maxInclusive, "<": XSD.maxExclusive, ">=": XSD.minInclusive, ">": XSD.minExclusive} | {
    name.lower(): getattr(RDF if name == "langRange" else XSD, name)
    for name in ("length", "minLength", "maxLength", "pattern", "langRange", "totalDigits", "fractionDigits")
}
_DATATYPE_KEYWORDS: dict[str, Term] = {name: getattr(XSD, name) for name in ("integer", "decimal", "float", "string")}
_PROTEGE_NAMES = {"Thing": OWL.Thing, "Nothing": OWL.Nothing}
_PROTEGE_DATATYPES = {"Literal": RDFS.Literal, "PlainLiteral": RDF.PlainLiteral, "real": OWL.real} | {
    name: getattr(XSD, name)
    for name in re.findall(
        r"\w+",
        """boolean double long int short byte nonNegativeInteger nonPositiveInteger positiveInteger negativeInteger
        unsignedLong unsignedInt unsignedShort unsignedByte dateTime dateTimeStamp date anyURI""",
    )
}
"""Protégé's editor shows these without a prefix. They mean the same here, unless the document gives them a frame."""
_QUANTIFIERS = {"some": "SomeValuesFrom", "only": "AllValuesFrom"}
_BOUNDS = {"min": "MinCardinality", "max": "MaxCardinality", "exactly": "ExactCardinality"}
_RESTRICTIONS = {*_QUANTIFIERS, *_BOUNDS, "value", "self"}
_AFTER_FILLER = {",", ")", "and", "or", "that", END}


class Descriptions(Tokens):
    def __init__(self, ontology: Ontology, keywords: list[str]) -> None:
        super().__init__(
            ontology,
            rf"""(?:{"|".join(keywords)}):|\^\^|->|[<>]=?|[()\[\]{{}},^?]|'[^'\r\n]*'"""
            r"""|(?:(?!->)[^\s()\[\]{},<>"#^\\]|\\.)++""",
        )
        self._keywords = {f"{keyword}:" for keyword in keywords}
        self._kinds: dict[Term, set[str]] = defaultdict(set)
        self.fraction_type = XSD.decimal
        """The datatype of a bare number such as 1.5."""

    def find_frames(self) -> None:
        """Note the kinds of all entities. The prefixes must be known."""
        for keyword, token in pairwise(self.all):
            if keyword in self._keywords and (keyword.endswith("Property:") or keyword in ("Class:", "Datatype:")):
                with suppress(Unreadable):  # reported with its frame
                    if name := self.resolve(token):
                        self._kinds[name].add(keyword[:-1])

    def kinds(self, entity: Operand) -> set[str]:
        """The keywords of the entity's frames."""
        return self._kinds.get(entity, set()) if isinstance(entity, str) else {"ObjectProperty"}

    def at_keyword(self) -> bool:
        """Whether a frame or a section begins, even with a keyword that is misspelt, or the file ends."""
        token = self.peek()
        if token in self._keywords or token == END:
            return True
        return token[-1] == ":" and token[:-1].isalpha() and not self.ontology.has_prefix(token[:-1])

    def name(self) -> Term:
        if self.at_keyword():
            raise self.unexpected("a name")
        return super().name()

    def datatype(self) -> Term:
        if name := _DATATYPE_KEYWORDS.get(self.peek()):
            self.take()
            return name
        word, name = self.peek(), self._entity(_PROTEGE_DATATYPES)
        if word.isalnum() and not is_builtin_datatype(name) and not self.kinds(name):
            self.ontology.notes.warn(
                f"{self.ontology.document.label}: the datatype {word} has no frame and is not built in, so no literal "
                "is outside it. The keywords are string, integer, decimal and float; others are named as in xsd:date."
            )
        return name

    def property(self) -> Operand:
        word, following = self.peek().lower(), self.peek(1)
        if word not in ("inverse", "inv") or (following != "(" and self._is_framed(self.peek())):
            return self.name()
        self.take()
        with self.nested():
            return Construct("ObjectInverseOf", (self._enclosed(self.property) if following == "(" else self.name(),))

    def expression(self, data: bool = False) -> Operand:
        """A class expression, or a data range."""
        sort = "Data" if data else "Object"
        with self.nested():
            disjuncts = [[self._primary(data)]]
            while (word := self.peek().lower()) in ("or", "and", "that"):
                self.take()
                if word == "or":
                    disjuncts.append([])
                disjuncts[-1].append(self._primary(data))
        return _joined(f"{sort}UnionOf", [_joined(f"{sort}IntersectionOf", conjuncts) for conjuncts in disjuncts])

    def at_literal(self) -> bool:
        token = self.peek()
        return token[:1] == '"' or token in ("true", "false") or bool(re.fullmatch(f"{_NUMBER}[fF]?", token))

    def value(self, data: bool | None = None) -> Term:
        """A literal or an individual. Where that is not known, what looks like a literal is one."""
        if data is False or (data is None and not self.at_literal()):
            return self.name()
        if self.peek()[:1] == '"':
            return self.quoted_literal()
        if special := _SPECIAL_NUMBER.fullmatch(self.peek()):
            self.take()
            return literal(special[1] + special[2].replace("Infinity", "INF"), XSD.float if special[3] else XSD.double)
        if not self.at_literal():
            raise self.unexpected("a literal")
        token = self.take()
        if token in ("true", "false"):
            return literal(token, XSD.boolean)
        if token[-1] in "fF":
            return literal(token[:-1], XSD.float)
        return literal(
            token, XSD.double if "e" in token.lower() else self.fraction_type if "." in token else XSD.integer
        )

    def takes_literals(self, prop: Operand) -> bool | None:
        """Whether it is a data property; None if its frames do not tell."""
        kinds = self.kinds(prop) & {"DataProperty", "ObjectProperty"}
        return kinds == {"DataProperty"} if len(kinds) == 1 else None

    def at_data_range(self) -> bool:
        """Whether the first name or value that follows is a datatype or a literal."""
        start = self.position
        try:
            while self.accept("(", "{", "not"):
                pass
            if self.at_literal() or self.peek(1) == "[":
                return True
            if self.peek() in _DATATYPE_KEYWORDS | _PROTEGE_DATATYPES and not self._is_framed(self.peek()):
                return True
            name = self.resolve(self.peek()) or ""
            return is_builtin_datatype(name) or self.kinds(name) == {"Datatype"}
        except Unreadable:
            return False
        finally:
            self.position = start

    def listed(self, read: Callable[[], Operand], separator: str = ",") -> tuple[Operand, ...]:
        items = [read()]
        while self.accept(separator):
            items.append(read())
        return tuple(items)

    def _is_framed(self, token: str) -> bool:
        return self.ontology.has_prefix("") and bool(self.kinds(self.ontology.expand(token)))

    def _entity(self, short_names: dict[str, Term]) -> Term:
        if self.peek() in short_names and not self._is_framed(self.peek()):
            return short_names[self.take()]
        return self.name()

    def _enclosed(self, read: Callable[[], Operand]) -> Operand:
        self.expect("(")
        inner = read()
        self.expect(")")
        return inner

    def _primary(self, data: bool) -> Operand:
        sort, word = "Data" if data else "Object", self.peek()
        if word == "not" or (word.lower() == "not" and not self._is_framed(word)):
            self.take()
            with self.nested():
                return Construct(f"{sort}ComplementOf", (self._primary(data),))
        if word == "(":
            return self._enclosed(lambda: self.expression(data))
        if self.accept("{"):
            members = self.listed(lambda: self.value(data))
            self.expect("}")
            return Construct(f"{sort}OneOf", members)
        if data:
            return self._restricted_datatype()
        if self.peek(1).lower() in _RESTRICTIONS or word == "inverse" or (word == "inv" and self.peek(1) == "("):
            with self.nested():
                return self._restriction()
        return self._entity(_PROTEGE_NAMES)

    def _restricted_datatype(self) -> Operand:
        datatype = self.datatype()
        if not self.accept("["):
            return datatype
        facets = self.listed(self._facet)
        self.expect("]")
        return Construct("DatatypeRestriction", (datatype, *facets))

    def _facet(self) -> Operand:
        facet = _FACETS[self.take().lower()] if self.peek().lower() in _FACETS else None
        if not facet and ":" not in self.peek():
            raise self.unexpected("a facet")
        return Construct("FacetRestriction", (facet or self.name(), self.value(True)))

    def _restriction(self) -> Operand:
        prop = self.property()
        if (word := self.peek().lower()) not in _RESTRICTIONS:
            raise self.unexpected("some, only, value, min, max, exactly or Self")
        self.take()
        if word == "self" or (word == "some" and not self._is_framed("Self") and self.peek() == "Self" and self.take()):
            return Construct("ObjectHasSelf", (prop,))
        data = self.takes_literals(prop)
        if word == "value":
            value = self.value(data)
            return Construct("DataHasValue" if value[0] == '"' else "ObjectHasValue", (prop, value))
        number: tuple[str, ...] = ()
        if word in _BOUNDS:
            if not self.peek().isdigit():
                raise self.unexpected("a cardinality")
            number = (self.take(),)
        qualified = not number or not (self.at_keyword() or self.peek().lower() in _AFTER_FILLER)
        data = (qualified and self.at_data_range()) if data is None else data
        filler = (self._primary(data),) if qualified else ()
        name = ("Data" if data else "Object") + (_QUANTIFIERS | _BOUNDS)[word]
        return Construct(name, (*number, prop, *filler))


def _joined(name: str, operands: list[Operand]) -> Operand:
    return operands[0] if len(operands) == 1 else Construct(name, tuple(operands))
