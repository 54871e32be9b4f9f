"""Listing the justifications of a small graph in full, by the whole route and without it."""

import random

from miner.mining.findings import find
from miner.mining.options import Options
from miner.owl.forms import Name, Op, Sort, assertion_form, form, is_assertion, renamed
from miner.owl.writing import to_triples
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


def listed(findings):
    """Every justification. It is a list, so that one that is found twice shows."""
    return [
        finding.cause.axioms | set(map(assertion_form, conflict))
        for conflict, causes in findings.conflicts()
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
    return {axioms | {module.parts[at].assertion for at in positions} for positions, axioms in explanation.supports()}
