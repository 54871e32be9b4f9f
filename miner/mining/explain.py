"""`miner explain`: the justifications about one individual or class."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from miner.assertions.neighbourhood import neighbourhood
from miner.mining.classes import judge_classes
from miner.mining.context import Context, prepare
from miner.mining.labels import labels_of
from miner.mining.options import DEFAULTS, Options
from miner.owl.forms import Form, Name, Op, Sort, assertion_form, assertion_triple, is_assertion, names
from miner.patterns.generalise import Generaliser
from miner.patterns.order import steps
from miner.patterns.pattern import Pattern
from miner.problems import Gap, MinerError
from miner.rdf.terms import Term, Triple
from miner.reasoning.module import SOMEONE, Module, Part
from miner.sources import Address, open_sources
from miner.sources.addresses import flattened
from miner.sources.protocol import Origin, spellings


class Step(NamedTuple):
    depth: int
    """How many steps lie between this one and the statement that it builds on."""
    statement: Form
    origins: tuple[Origin, ...]


class Justification(NamedTuple):
    pattern: Pattern
    steps: tuple[Step, ...]


@dataclass(frozen=True)
class Explained:
    term: Term
    count: int
    """How many justifications were found: all, unless there are gaps."""
    justifications: tuple[Justification, ...]
    """The smallest of them."""
    gaps: tuple[Gap, ...]
    warnings: tuple[str, ...]
    prefixes: Mapping[str, str]
    labels: Mapping[Term, str]


class _Found(NamedTuple):
    pattern: Pattern
    statements: list[Form]


def explain(
    iri: str, *sources: "Address | Sequence[Address]", limit: int = 10, options: Options = DEFAULTS
) -> Explained:
    """Why a class is unsatisfiable, or which contradictions an individual's module holds. Only that module is fetched.

    `iri` may be a prefixed name. The `limit` smallest justifications are spelled out.
    """
    options.progress("Reading the sources", 0, None)
    with open_sources(flattened(sources), options) as source:
        context = prepare(source, options)
        term = context.prefixes.expand(iri)
        named = {name.sort for name in names(context.schema.axioms) if name.term == term}
        found, missed = _about_individual(context, Name(Sort.INDIVIDUAL, term))
        if Sort.CLASS in named:
            # Assertions count unless those that bear on the class contradict the schema by themselves.
            classes, more = judge_classes(context, with_data=None, only=Name(Sort.CLASS, term))
            found += [_Found(j.pattern, sorted([*j.axioms, *j.assertions])) for c in classes for j in c.justifications]
            missed |= more
        elif not found and Sort.INDIVIDUAL not in named and not source.around([term]) and not source.notes.gaps:
            raise MinerError(
                f"{context.prefixes.short(term)} is neither an individual of this graph nor a class in its axioms."
                " Give the full IRI, or a prefixed name."
            )
        found.sort(key=lambda item: (len(item.statements), item.statements))
        notes, shown = context.notes_with(missed), found[:limit]
        origins = _origins(context, {statement for item in shown for statement in item.statements})
        justifications = tuple(
            Justification(pattern, tuple(Step(d, s, origins[s]) for d, s in steps(statements, Name(Sort.CLASS, term))))
            for pattern, statements in shown
        )
        labels = labels_of(source, [term, *(name.term for name in names(origins))])
        gaps, warnings = tuple(sorted(notes.gaps)), tuple(sorted(notes.warnings))
        return Explained(term, len(found), justifications, gaps, warnings, dict(source.prefixes), labels)


def _about_individual(context: Context, individual: Name) -> tuple[list[_Found], set[Gap]]:
    program, limit, spelled = context.relevance.program, context.options.max_module_size, context.prefixes.short
    context.options.progress("Fetching the module", 0, None)
    triples, is_cut = neighbourhood(context.source, context.relevance, [individual.term], limit)
    if not triples and individual not in program.nominal_set:
        return [], set()
    parts = [Part(statement) for statement in dict.fromkeys(map(assertion_form, triples))]
    context.options.progress("Explaining", 0, None)
    module, generaliser, found = Module(program, parts, [SOMEONE, *program.nominals]), Generaliser(context.reasoner), []
    [explanation], gaps = context.explain([module], context.budgets.reasoning(), "The module")
    for positions, axioms in explanation.supports():
        assertions = [parts[position].assertion for position in positions]
        statements = sorted([*assertions, *axioms], key=lambda statement: (statement.op != Op.TYPE, statement))
        if individual in names(statements) and (pattern := generaliser.pattern_of(axioms, assertions)):
            found.append(_Found(pattern, statements))
    if is_cut:
        gaps.add(
            Gap("module", f"The module of {spelled(individual.term)} has more than {limit:,} assertions and was cut.")
        )
    return found, gaps | context.gaps_of_generalising(generaliser)


def _origins(context: Context, statements: Collection[Form]) -> dict[Form, tuple[Origin, ...]]:
    triples: dict[Form, Sequence[Triple]] = {
        s: spellings(assertion_triple(s)) if is_assertion(s) else context.schema.axioms[s] for s in statements
    }
    places = context.source.origins({triple for some in triples.values() for triple in some})
    return {s: tuple(sorted({o for triple in some for o in places.get(triple, ())})) for s, some in triples.items()}
