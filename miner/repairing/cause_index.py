"""From a product back to the causes behind it."""

from collections import defaultdict
from collections.abc import Container, Hashable, Iterable
from itertools import combinations, islice

from miner.counting.listing import Product
from miner.mining.confirmation import CountedCause
from miner.owl.forms import assertion_form, assertion_triple
from miner.owl.schema import Declarations
from miner.patterns.causes import Body, Cause, Traits, body_of, traits_of
from miner.rdf.terms import Term, Triple
from miner.rdf.vocabulary import RDF
from miner.relevance.cells import Cells
from miner.repairing.outlines import outline
from miner.repairing.repair_result import Witness

_SUBSETS_TRIED = 1_000


class Causes:
    """The causes of all rounds so far, indexed by the classes and properties of their assertions."""

    def __init__(self, declarations: Declarations) -> None:
        self._declarations = declarations
        self._index: dict[tuple[Term, ...], dict[Traits, dict[Body, list[CountedCause]]]] = defaultdict(dict)
        self._indexed: set[Cause] = set()
        self._constants: set[Term] = set()
        self._cells = Cells((), declarations.guarded_properties)
        self._found: dict[Hashable, list[CountedCause]] = {}

    def add(self, causes: Iterable[CountedCause]) -> None:
        for counted in causes:
            if counted.cause not in self._indexed:
                self._indexed.add(counted.cause)
                axioms, body = counted.cause
                traits = traits_of(axioms)
                vocabulary = tuple(sorted(_word(assertion_triple(statement)) for statement in body.assertions))
                self._index[vocabulary].setdefault(traits, {}).setdefault(body, []).append(counted)
        self._found.clear()
        traits = traits_of({axiom for cause in self._indexed for axiom in cause.axioms})
        self._constants = {name.term for name in traits.constants}
        self._cells = traits.cells(self._declarations)

    def of(self, conflict: Iterable[Triple]) -> list[CountedCause]:
        """The causes of the justifications that have exactly these assertions, the simplest first."""
        triples = sorted(set(conflict), key=_word)
        key = outline(triples, self._constants, self._cells)
        if key not in self._found:
            forms = frozenset(map(assertion_form, triples))
            found = [
                counted
                for traits, bodies in self._index.get(tuple(map(_word, triples)), {}).items()
                for counted in bodies.get(body_of(forms, traits, self._declarations), ())
            ]
            self._found[key] = sorted(found, key=lambda f: (len(f.cause.axioms), sorted(map(repr, f.cause.axioms))))
        return self._found[key]

    def witness(self, product: Product, triple: Triple, gone: Container[Triple] = ()) -> Witness:
        """A conflict of the product that has this assertion, and as far as possible none that is `gone`."""
        others = sorted(
            {next((t for t in group if t not in gone), group[0]) for group in product if triple not in group}
        )
        subsets = (some for size in range(len(others), -1, -1) for some in combinations(others, size))
        for some in islice(subsets, _SUBSETS_TRIED):
            if found := self.of([triple, *some]):
                return Witness((triple, *some), found[0].cause.axioms, found[0].pattern.id)
        return Witness((triple, *others))


def _word(triple: Triple) -> Term:
    """The class or the property of an assertion."""
    return triple[2] if triple[1] == RDF.type and triple[2][0] not in '"?' else triple[1]
