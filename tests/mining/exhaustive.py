"""Listing the justifications of a small graph in full, by the whole route and without it."""

import random

from miner.mining.findings import find
from miner.mining.options import Options
from miner.owl.axiom_writing import to_triples
from miner.owl.forms import Form, Name, Op, Sort, assertion_form, form, is_assertion, names, renamed
from miner.rdf.terms import literal
from miner.rdf.vocabulary import XSD
from miner.reasoning.budget import Budget
from miner.reasoning.module import Module
from miner.reasoning.reasoner import Reasoner
from miner.sources import from_triples
from tests.random_graphs import BEYOND_DL, DECLARATION_TRIPLES, GENERATORS
from tests.samples import ex
from tests.statements import statements_of


def random_triples(language, seed):
    return [*to_triples(sorted((GENERATORS | BEYOND_DL)[language](seed))), *DECLARATION_TRIPLES]


def dense_triples(language, seed):
    """A random schema with the assertions of several graphs, spread over more individuals, so that modules differ."""
    generate, chance = (GENERATORS | BEYOND_DL)[language], random.Random(seed)
    individuals = [Name(Sort.INDIVIDUAL, ex(name)) for name in "uvwxyz"]
    statements = {statement for statement in generate(seed) if not is_assertion(statement)}
    for other in range(3):
        for statement in filter(is_assertion, sorted(generate(1000 * other + seed))):
            moved = renamed(statement, lambda n: chance.choice(individuals) if n.sort == Sort.INDIVIDUAL else n)
            if moved.op != Op.TYPE or chance.random() < 0.5:
                statements.add(form(moved.op, *moved.args))
    return [*to_triples(sorted(statements)), *DECLARATION_TRIPLES]


def crowded_triples(language, seed):
    """A random graph in which one individual has several copies, and one literal several siblings: a small hub."""
    statements, chance = set((GENERATORS | BEYOND_DL)[language](seed)), random.Random(seed)
    assertions = sorted(filter(is_assertion, statements))
    individuals = sorted({name for name in names(assertions) if name.sort == Sort.INDIVIDUAL})
    originals = chance.sample(individuals, min(len(individuals), chance.choice((1, 1, 2))))
    for copy in range(chance.randint(4, 6)):
        twins = {name: Name(name.sort, ex(f"twin{copy}-{at}")) for at, name in enumerate(originals)}
        for statement in (s for s in assertions if not twins.keys().isdisjoint(names([s]))):
            if statement.op != Op.TYPE or chance.random() < 0.8:
                moved = renamed(statement, lambda name, twins=twins: twins.get(name, name))
                statements.add(form(moved.op, *moved.args))
    if values := [statement for statement in assertions if statement.args[-1][0] == Sort.LITERAL]:
        *link, _ = chance.choice(values).args
        siblings = (Name(Sort.LITERAL, literal(str(10 + n), XSD.integer)) for n in range(chance.choice((0, 6))))
        statements.update(Form(Op.LINK, (*link, sibling)) for sibling in siblings)
    return [*to_triples(sorted(statements)), *DECLARATION_TRIPLES]


def aliased_triples(language, seed):
    """A random graph whose assertions are dealt out among other names of their individuals, with a cycle or two."""
    statements, chance = set(), random.Random(seed)
    for statement in sorted((GENERATORS | BEYOND_DL)[language](seed)):
        if is_assertion(statement):

            def alias(name):
                return name._replace(term=name.term[:-1] + chance.choice(("", "-a", "-b")) + ">")

            moved = renamed(statement, lambda name: alias(name) if name.sort == Sort.INDIVIDUAL else name)
            for name in (name for name in names([statement]) if name.sort == Sort.INDIVIDUAL):
                statements.update(form(Op.SAME, alias(name), alias(name)) for _ in range(chance.choice((0, 1, 2))))
            statement = form(moved.op, *moved.args)
        statements.add(statement)
    return [*to_triples(sorted(statements)), *DECLARATION_TRIPLES]


def listed(findings):
    """Every justification. It is a list, so that one that is found twice shows."""
    return [
        finding.cause.axioms | set(map(assertion_form, conflict))
        for conflict, causes in findings.counts.conflicts()
        for finding in causes
    ]


def mined(triples, **options):
    options = Options(**options)
    return find(from_triples(triples, options=options), options)


def unsplit(triples):
    """The justifications of the graph taken as one module, or None if the own engine cannot finish it."""
    statements, declarations = statements_of(triples)
    module = Module.of(sorted(statements), declarations)
    [explanation] = Reasoner(declarations, "own").explain([module], Budget(300_000))
    if not explanation.is_complete:
        return None
    return {
        axioms | {module.parts[at].assertion for at in positions} for positions, axioms in explanation.justifications()
    }
