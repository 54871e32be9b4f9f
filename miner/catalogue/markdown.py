"""A summary that fits a ticket or a comment of a CI run. What a graph or a catalogue says stands in code spans."""

from collections.abc import Iterable, Iterator, Sequence

from miner.catalogue import wording
from miner.catalogue.model import Catalogue, Check, Graph
from miner.catalogue.totals import FamilyTotal
from miner.catalogue.wording import abridged, abridged_axioms
from miner.owl.forms import Form, assertion_form
from miner.owl.text import describe
from miner.rdf.prefixes import Prefixes

_ROWS = 10
_CAUSES = 5
_LONGEST = 400


def summary_of(catalogue: Catalogue, totals: list[FamilyTotal]) -> str:
    return "\n\n".join(block for graph in catalogue.graphs for block in _blocks(catalogue, graph, totals)) + "\n"


def code(text: str) -> str:
    """A code span of one short line."""
    line = wording.printable(text if len(text) <= _LONGEST else text[:_LONGEST] + "…")
    return wording.code_span(line.strip() or " ")


def _blocks(catalogue: Catalogue, graph: Graph, totals: list[FamilyTotal]) -> Iterator[str]:
    short = Prefixes(graph.prefixes).short

    def spelled(statements: Iterable[Form]) -> str:
        return ", ".join(code(describe(statement, short)) for statement in statements) or "none"

    def share(count: int) -> str:
        return f"{count:,} ({count / graph.justifications:.0%})"

    yield f"## {code(graph.name)}: {graph.verdict}"
    yield " ".join([f"{wording.coverage(graph).capitalize()}.", *wording.findings(catalogue, graph)])
    yield from _list("Gaps", [code(gap.message) + wording.reach(gap) for gap in graph.gaps])
    if graph.check:
        yield from _changes(graph.check, wording.titles(catalogue))
    families = sorted(totals, key=lambda total: (total.kind, -(total.support[graph.name] or 0)))
    yield from _table(
        "Families",
        ("Justifications", "Family", "Usual remedy"),
        [(f"{n:,}", total.family.title, total.family.remedy) for total in families if (n := total.support[graph.name])],
    )
    queries = sorted(catalogue.queries, key=lambda query: -(query.support.get(graph.name) or 0))
    yield from _table(
        "Queries",
        ("Rows", "Query"),
        [(f"{n:,}", code(query.title)) for query in queries if (n := query.support.get(graph.name))],
    )
    causes = [
        f"{share(cause.support)}, anti-pattern `{cause.anti_pattern}`\n  - Axioms: {spelled(abridged_axioms(cause))}"
        + "".join(f"\n  - Example: {spelled(map(assertion_form, example))}" for example in cause.examples[:1])
        for cause in graph.causes[:_CAUSES]
    ]
    yield from _list("Top causes", causes)
    yield from _table(
        "Axioms in most justifications",
        ("Justifications", "Axiom"),
        [(share(count), spelled([abridged(axiom)])) for axiom, count in graph.blame.axioms[:_CAUSES]],
    )
    yield from _list(
        "Unsatisfiable classes",
        [code(short(found.term)) + " (mend first)" * found.root for found in graph.unsatisfiable_classes],
    )
    yield from _list(
        "Unsatisfiable properties",
        [code(short(found.term)) + " (mend first)" * found.root for found in graph.unsatisfiable_properties],
    )
    yield from _list("Warnings", list(map(code, graph.warnings)))


def _changes(check: Check, titles: dict[str, str]) -> Iterator[str]:
    if check.baseline is not None:
        yield f"Against {code(check.baseline)} in {code(check.catalogue)}: {wording.tally(check.changes)}."
    rows = [
        (f"{c.after - c.before:+,}", c.direction, f"{c.after:,}", f"`{c.anti_pattern}`", code(titles[c.anti_pattern]))
        for c in check.changes
    ]
    yield from _table("Changes", ("By", "Change", "Now", "Anti-pattern", "Title"), rows)


def _list(heading: str, items: Sequence[str]) -> Iterator[str]:
    if items:
        yield from (f"### {heading}", "\n".join(f"- {item}" for item in items[:_ROWS]), *_more(items))


def _table(heading: str, columns: Sequence[str], rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """The first column holds numbers."""
    if rows:
        lines = [columns, ["--:", *["---"] * (len(columns) - 1)], *rows[:_ROWS]]
        yield f"### {heading}"
        # A bar ends a cell even inside a code span, and renderers disagree on escaping it after a backslash.
        yield "\n".join(f"| {' | '.join(cell.replace('|', '¦') for cell in line)} |" for line in lines)
        yield from _more(rows)


def _more(items: Sequence[object]) -> list[str]:
    return [f"And {len(items) - _ROWS:,} more."] if len(items) > _ROWS else []
