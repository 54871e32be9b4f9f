"""A summary that fits a ticket or a comment of a CI run. What a graph or a catalogue says stands in code spans."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from typing import TypeAlias

from miner.catalogue import changes_text, outlook, wording
from miner.catalogue.changes import Comparison
from miner.catalogue.grouping import CauseGroup, grouped
from miner.catalogue.model import Catalogue, Check, Graph, Unsatisfied
from miner.catalogue.plan_model import Sentence
from miner.catalogue.totals import FamilyTotal
from miner.catalogue.wording import abridged, abridged_axioms, counted
from miner.owl.forms import Name, Sort, Tree, assertion_form
from miner.patterns.order import steps
from miner.rdf.labelled import listed
from miner.rdf.printable import printable

_ROWS = 10
_CAUSES = 5
_ROUTES = 3
_LONGEST = 600
_DEEPEST = 12
_HARMLESS_WORD = re.compile(r"\(?(?:[^\W_]+(?:['’-][^\W_]+|[.,]\d+)*%?)?[).,;:?]*")

_Reader: TypeAlias = Callable[[Tree], str]


def summary_of(catalogue: Catalogue, totals: list[FamilyTotal]) -> str:
    blocks: list[str] = []
    for graph in catalogue.graphs:
        own = list(_blocks(catalogue, graph, totals))
        blocks += [*own, *_prefixes(graph, own)]
    return "\n\n".join(blocks) + "\n"


def code(text: str) -> str:
    """A code span of one short line."""
    line = printable(text if len(text) <= _LONGEST else text[:_LONGEST] + "…")
    return wording.code_span(line.strip() or " ")


def _blocks(catalogue: Catalogue, graph: Graph, totals: list[FamilyTotal]) -> Iterator[str]:
    read = wording.reader_of(graph)
    yield f"## {code(graph.name)}: {graph.verdict}"
    yield " ".join([f"{wording.coverage(graph).capitalize()}.", *wording.findings(catalogue, graph)])
    if graph.comparison:
        yield from _comparison(graph.comparison, read)
    yield from _plan(graph, catalogue.graphs.index(graph) + 1, read)
    yield from _list("Gaps", [code(gap.message) + wording.reach(gap) for gap in graph.gaps])
    if graph.check:
        yield from _changes(graph.check, wording.titles(catalogue))
    equivalences = [
        f"{_spelled(found.members, read)}\n  - Because of: {_spelled(found.axioms, read, 3 * _ROWS)}"
        for found in graph.equivalences
    ]
    yield from _list("Unintended equivalences", equivalences)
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
    yield from _list("Top causes", [_cause(group, graph, read) for group in grouped(graph.causes)[:_CAUSES]])
    yield from _table(
        "Axioms in most justifications",
        ("Justifications", "Axiom"),
        [(_share(count, graph.justifications), code(read(axiom))) for axiom, count in graph.blame.axioms[:_CAUSES]],
    )
    yield from _unsatisfiable("Unsatisfiable classes", graph.unsatisfiable_classes, Sort.CLASS, read)
    yield from _unsatisfiable("Unsatisfiable properties", graph.unsatisfiable_properties, Sort.PROPERTY, read)
    yield from _list("Warnings", list(map(code, graph.warnings)))


def _prefixes(graph: Graph, blocks: Iterable[str]) -> Iterator[str]:
    """A line that defines the prefixes in the blocks, since the miner may have made some of them up."""
    used = set(re.findall(r"[`( {^]([\w.-]*):[^\s`]", "\n".join(blocks)))
    if pairs := [code(f"{prefix}: <{graph.prefixes[prefix]}>") for prefix in sorted(used & graph.prefixes.keys())]:
        yield f"Prefixes: {', '.join(pairs)}"


def _plan(graph: Graph, number: int, read: _Reader) -> Iterator[str]:
    if not graph.plan:
        return
    yield "### The plan"
    yield f"{outlook.headline(graph)}. Each counts only what those before it leave. {outlook.caveat(graph)}".rstrip()
    whole = outlook.whole(graph)
    for rank, step in enumerate(graph.plan, 1):
        evidence = _sentence(step.evidence, read) + " (uncertain)" * (not step.is_certain)
        yield f"#### {rank}. {_sentence(step.action, read)}"
        if reasons := f"{evidence} {_sentence(step.alternative, read)}".strip():
            yield f"Why: {reasons}"
        some = counted(step.assertions, "assertion") + ", such as" * (step.assertions > len(step.examples))
        facts = {
            "Remove": _spelled(step.axioms, read) * outlook.has_more_axioms(step),
            "Add": _spelled(step.replacements, read) * outlook.has_more_axioms(step),
            some: _spelled(map(assertion_form, step.examples), read),
            "Query": f"`queries/plan/{number}-{rank}.rq`" if step.select else "",
            "Clears": f"{_share(step.cleared, whole)}, and leaves {f'{step.left:,}' if step.left else 'none'}",
        }
        yield "\n".join(f"- {name}: {text}" for name, text in facts.items() if text)


def _sentence(sentence: Sentence, read: _Reader) -> str:
    """A loaded catalogue may have any words, so those that could be more than text stand in code spans too."""
    text = ""
    for is_words, parts in groupby(filter(None, sentence), key=lambda part: isinstance(part, str)):
        if is_words:
            words = printable("".join(map(str, parts))).split(" ")
            piece = " ".join(word if _HARMLESS_WORD.fullmatch(word) else code(word) for word in words)
        else:
            piece = " ".join(code(read(part)) for part in parts if not isinstance(part, str))
        text += " " * (text.endswith("`") and piece.startswith("`")) + piece  # Two fences would run together.
    return text


def _cause(group: CauseGroup, graph: Graph, read: _Reader) -> str:
    cause, others = group.first, group.routes[1:]
    lines = [f"{_share(group.total, graph.justifications)}, anti-pattern `{cause.anti_pattern}`"]
    lines += [f"  - Example: {_spelled(map(assertion_form, example), read)}" for example in cause.examples[:1]]
    lines += [f"  - Axioms: {_spelled(abridged_axioms(cause), read, len(cause.axioms)) or 'none'}"]
    if others:
        lines += [f"  - {counted(len(others), 'other route')}{', such as' * (len(others) > _ROUTES)}:"]
        lines += [f"    - {_spelled(group.turns(route), read) or 'with fewer axioms'}" for route in others[:_ROUTES]]
    if group.detours:
        lines += [f"  - Detours: {group.total - group.support:,} of these go the long way, over more assertions"]
    return "\n".join(lines)


def _unsatisfiable(heading: str, found: Sequence[Unsatisfied], sort: Sort, read: _Reader) -> Iterator[str]:
    """Every root is explained by its smallest justification."""
    if found:
        yield f"### {heading}"
    for root in (one for one in found if one.root):
        name = Name(sort, root.term)
        lines = [f"- {code(read(name))} (mend first)"]
        for statements in (example.statements for example in root.examples[:1]):
            for depth, statement in steps(statements, name):
                lines.append(f"{'  ' * (1 + min(depth, _DEEPEST))}- {code(read(abridged(statement, statements)))}")
        yield "\n".join(lines)
    if others := [Name(sort, one.term) for one in found if not one.root]:
        yield f"By way of others: {_spelled(others, read)}."


def _spelled(trees: Iterable[Tree], read: _Reader, most: int = _ROWS) -> str:
    return listed([code(read(tree)) for tree in trees], most)


def _share(count: int, whole: int) -> str:
    return f"{count:,} ({wording.percent(count, whole, digits=0)})"


def _comparison(comparison: Comparison, read: _Reader) -> Iterator[str]:
    yield f"Since {code(comparison.baseline)} in {code(comparison.catalogue)}: **{changes_text.headline(comparison)}**."
    yield from _list("Limits of the comparison", list(map(code, comparison.caveats)))
    changed = [
        text + "".join(f"\n  - {label.capitalize()}: {_spelled(trees, read, 3 * _ROWS)}" for label, trees in parts)
        for text, parts in changes_text.lines(comparison)
    ]
    yield from _list("What changed", changed)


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
