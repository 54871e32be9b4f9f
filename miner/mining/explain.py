"""`miner explain`: the justifications about one individual, class or property."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from heapq import nsmallest
from typing import NamedTuple

from miner.assertions.growth import grow_around
from miner.mining.confirmation import CountedCause
from miner.mining.context import Context, prepare
from miner.mining.findings import run
from miner.mining.labels import labels_of
from miner.mining.options import DEFAULTS, Options
from miner.mining.unsatisfiable import judge_schema
from miner.owl.forms import Form, Name, Op, Sort, assertion_form, assertion_triple, is_assertion, names
from miner.patterns.order import steps
from miner.patterns.pattern import Pattern
from miner.problems import Gap, MinerError
from miner.rdf.prefixes import with_coined
from miner.rdf.terms import Term, Triple
from miner.sources import Address, flattened, from_triples, open_sources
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
    """Why a class or property is unsatisfiable, or which contradictions an individual's module holds.

    Only that module is fetched. `iri` may be a prefixed name. The `limit` smallest justifications are spelled out.
    """
    options = options.started()
    options.progress("Reading the sources", 0, None)
    with open_sources(flattened(sources), options) as source:
        context = prepare(source, options)
        term = context.prefixes.expand(iri)
        named = {name.sort for name in names(context.schema.axioms) if name.term == term}
        count, found, missed = _about_individual(context, Name(Sort.INDIVIDUAL, term), limit)
        if probed := {Name(sort, term) for sort in named & {Sort.CLASS, Sort.PROPERTY}}:
            # Assertions count unless those that bear on the name contradict the schema by themselves.
            empty, more = judge_schema(context, with_data=None, only=probed)
            found += [_Found(j.pattern, sorted([*j.axioms, *j.assertions])) for c in empty for j in c.justifications]
            count += sum(len(c.justifications) for c in empty)
            missed |= {replace(gap, affects="schema") for gap in more - missed}
        is_named = not named.isdisjoint({Sort.INDIVIDUAL, Sort.CLASS, Sort.PROPERTY})
        if not count and not is_named and not source.around([term]) and not source.notes.gaps:
            raise MinerError(
                f"{context.prefixes.short(term)} is neither an individual of this graph nor a class or property"
                " in its axioms. Give the full IRI, or a prefixed name."
            )
        found.sort(key=lambda item: (len(item.statements), item.statements))
        notes, shown = context.notes_with(missed), found[:limit]
        origins = _origins(context, {statement for item in shown for statement in item.statements})

        def spelled_out(pattern: Pattern, statements: list[Form]) -> Justification:
            start = Name(pattern.unsatisfiable.sort if pattern.unsatisfiable else Sort.CLASS, term)
            return Justification(pattern, tuple(Step(d, s, origins[s]) for d, s in steps(statements, start)))

        justifications = tuple(spelled_out(*item) for item in shown)
        terms = {term, *(name.term for name in names(origins))}
        labels, prefixes = labels_of(source, terms, options.language), with_coined(context.prefixes.declared, terms)
        gaps, warnings = tuple(sorted(notes.gaps)), tuple(sorted(notes.warnings))
        return Explained(term, count, justifications, gaps, warnings, prefixes, labels)


def _about_individual(context: Context, individual: Name, limit: int) -> tuple[int, list[_Found], set[Gap]]:
    """Mine its module alone. Tell how many justifications mention the individual, and the smallest of them."""
    options, most = replace(context.options, scheduler=None), context.budgets.assertions_around
    options.progress("Fetching the module", 0, None)
    triples, is_cut, notes = grow_around(context.source, context.relevance, [individual.term], most)
    if not triples and individual not in context.relevance.program.nominal_set:
        return 0, [], notes.gaps
    with (
        closing(from_triples(triples, options=options)) as module,
        run(replace(context, source=module, options=options), None, classes=False, about=[individual.term]) as findings,
    ):
        counts = findings.counts.with_individual(individual)
        smallest = nsmallest(limit, counts.causes, key=_size)
        found = [
            _Found(counted.pattern, sorted([*map(assertion_form, conflict), *counted.cause.axioms], key=_classes_first))
            for counted, conflicts in counts.examples(smallest, limit).items()
            for conflict in conflicts
        ]
    if is_cut:
        cut = f"The module of {context.prefixes.short(individual.term)} has more than {most:,} assertions, and was cut."
        notes.gap("module", f"{cut} A larger --max-module-size keeps it whole.")
    return sum(counted.support for counted in counts.causes), found, notes.gaps | findings.of_reasoning


def _size(counted: CountedCause) -> tuple[int, list[Form]]:
    statements = sorted([*counted.cause.body.assertions, *counted.cause.axioms], key=_classes_first)
    return len(statements), statements


def _classes_first(statement: Form) -> tuple[bool, Form]:
    return statement.op != Op.TYPE, statement


def _origins(context: Context, statements: Collection[Form]) -> dict[Form, tuple[Origin, ...]]:
    triples: dict[Form, Sequence[Triple]] = {
        s: spellings(assertion_triple(s)) if is_assertion(s) else context.schema.axioms[s] for s in statements
    }
    places = context.source.origins({triple for some in triples.values() for triple in some})
    return {s: tuple(sorted({o for triple in some for o in places.get(triple, ())})) for s, some in triples.items()}
