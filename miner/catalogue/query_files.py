"""The queries that a catalogue publishes, each under a comment that says what it is."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache

from miner.catalogue.model import Catalogue, Cause, Graph
from miner.catalogue.plan_model import spelled
from miner.catalogue.totals import FamilyTotal
from miner.catalogue.wording import abridged_axioms, reader_of
from miner.owl.text import describe
from miner.patterns.families import family_query, meaning, virtuoso_query
from miner.patterns.sparql import cause_query, construct_query, select_query
from miner.patterns.sparql.syntax import comment_lines
from miner.problems import MinerError
from miner.rdf.labelled import labelled


@dataclass(frozen=True)
class Queries:
    """Each is rendered once, for all the files that hold it. The keys are ids, or the names of graphs."""

    selects: Mapping[str, str]
    constructs: Mapping[str, str]
    families: Mapping[str, str]
    variants: Mapping[str, str]
    """The queries of families for Virtuoso."""
    causes: Mapping[str, list[str]]
    """For each graph by name, the query of each cause."""
    steps: Mapping[str, Mapping[int, str]]
    """For each graph by name, the queries of its plan, by the numbers of their steps."""


def queries_of(catalogue: Catalogue, totals: list[FamilyTotal]) -> Queries:
    selects, constructs, families, variants = {}, {}, {}, {}
    for family, members, support in totals:
        if query := family_query(family):
            comment = [f"Family {family.id}: {family.title}", family.explanation, *_supports(support)]
            families[family.id] = _under(comment, query)
            if variant := virtuoso_query(family):
                variants[family.id] = _under(comment, variant)
        for member in members:
            pattern = member.pattern
            comment = [f"Anti-pattern {pattern.id}", meaning(pattern), *_supports(member.support)]
            rows = [f"Each justification gives {pattern.symmetries:,} rows."] * (pattern.symmetries > 1)
            selects[pattern.id] = select_query(pattern, comment + rows)
            constructs[pattern.id] = construct_query(pattern, comment)
    for plain in catalogue.queries:
        selects[plain.id] = _under([f"Anti-pattern {plain.id}", plain.title, *_supports(plain.support)], plain.text)
    causes = {graph.name: list(_of_causes(graph)) for graph in catalogue.graphs}
    steps = {graph.name: _of_plan(graph) for graph in catalogue.graphs}
    return Queries(selects, constructs, families, variants, causes, steps)


def files_of(queries: Queries) -> dict[str, str]:
    """Each query by its path in `queries/`. A graph goes by its number there, since its name may be anything."""
    files = {f"{id}.select.rq": text for id, text in queries.selects.items()}
    files |= {f"{id}.construct.rq": text for id, text in queries.constructs.items()}
    files |= {f"families/{id}.rq": text for id, text in queries.families.items()}
    files |= {f"families/virtuoso/{id}.rq": text for id, text in queries.variants.items()}
    for number, texts in enumerate(queries.causes.values(), 1):
        files |= {f"causes/{number}-{rank}.rq": text for rank, text in enumerate(texts, 1)}
    for number, steps in enumerate(queries.steps.values(), 1):
        files |= {f"plan/{number}-{rank}.rq": text for rank, text in steps.items()}
    return files


def _supports(support: Mapping[str, int | None]) -> Iterator[str]:
    for name, count in support.items():
        yield f"Support in {name}: {'not counted' if count is None else count}"


def _under(comment: list[str], query: str) -> str:
    return "\n".join([*comment_lines(comment), query.rstrip("\n"), ""])


def _of_plan(graph: Graph) -> dict[int, str]:
    read = reader_of(graph)
    return {
        rank: _under(
            [f"Step {rank} of the plan for {graph.name}", spelled(step.action, read), spelled(step.evidence, read)],
            step.select,
        )
        for rank, step in enumerate(graph.plan, 1)
        if step.select
    }


def _of_causes(graph: Graph) -> Iterator[str]:
    spell = labelled(graph.prefixes, graph.labels)
    line = cache(lambda axiom: f"  {describe(axiom, spell)}")

    def query(rank: int, cause: Cause) -> str:
        comment = [f"Cause {rank}, of anti-pattern {cause.anti_pattern}", *_supports({graph.name: cause.support})]
        comment += ["Each match contradicts these axioms:", *map(line, abridged_axioms(cause))]
        try:
            return cause_query([*cause.axioms, *cause.assertions], cause.conditions, comment=comment)
        except (ValueError, AssertionError, LookupError) as error:
            raise MinerError(
                f"cause {rank} of {graph.name!r} has no query ({error}). Mine that graph again."
            ) from error

    return (query(rank, cause) for rank, cause in enumerate(graph.causes, 1))
