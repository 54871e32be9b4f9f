"""Phrases that the terminal and the Markdown summary share."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator

from miner.catalogue.model import Catalogue, Cause, Change, Graph
from miner.owl.forms import NARY_OPS, Form, Name, Sort, Tree, names
from miner.owl.text import describe
from miner.patterns.families import family_of
from miner.problems import Gap, may_hide_names
from miner.rdf.labelled import labelled

ONLY_MINE = "Only `miner mine` gives a verdict of consistency."
RENAMED = "Another graph is called"
_MAX_MEMBERS, _FIRST_MEMBERS = 100, 5


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def percent(part: int, whole: int, digits: int = 1) -> str:
    """A share that is never rounded to 0% or 100%: one in a million is "<0.1%"."""
    share, least = 100 * part / whole if whole else 0, 10**-digits
    if 0 < share < least or 100 - least < share < 100:
        return f"<{least}%" if share < 50 else f">{100 - least}%"
    return f"{share:.{digits}f}%"


def abridged(statement: Form, beside: Iterable[Form] = ()) -> Form:
    """For reading: a very long n-ary axiom keeps its first members, and those that the statements `beside` it name."""
    node, *members = statement.args
    if statement.op not in NARY_OPS or len(members) <= _MAX_MEMBERS:
        return statement
    used = set(names(other for other in beside if other.op not in NARY_OPS))
    later = members[_FIRST_MEMBERS:]
    kept = members[:_FIRST_MEMBERS]
    kept += [m for m in later if (m in used if isinstance(m, Name) else not used.isdisjoint(names([m])))]
    more = [Name(Sort.CONSTANT, f"… {len(members) - len(kept):,} more")] * (len(kept) < len(members))
    return Form(statement.op, (node, *kept, *more))


def abridged_axioms(cause: Cause) -> list[Form]:
    return [abridged(axiom, (*cause.axioms, *cause.assertions)) for axiom in cause.axioms]


def reader_of(graph: Graph) -> Callable[[Tree], str]:
    """Spells a name or a statement for a person: with the graph's prefixes and labels, and abridged."""
    spell = labelled(graph.prefixes, graph.labels)
    return lambda tree: describe(abridged(tree) if isinstance(tree, Form) else tree, spell)


def code_span(text: str) -> str:
    """A code span, in which nothing is taken for Markdown, HTML, a link or a mention."""
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence} {text} {fence}" if "`" in text else f"`{text}`"


def coverage(graph: Graph) -> str:
    if graph.gaps:
        which = "counts for classes and properties" if all(g.affects == "schema" for g in graph.gaps) else "counts"
        return f"{counted(len(graph.gaps), 'gap')}: {which} are lower bounds"
    return "every catalogued anti-pattern was counted" if graph.check else "complete"


def reach(gap: Gap) -> str:
    """The sentence to add to the message of a gap that can hide only findings about the schema."""
    return " This hides no contradiction." if gap.affects == "schema" else ""


def gap_texts(gaps: Iterable[Gap]) -> list[str]:
    """Those that may hide a contradiction come first."""
    return [gap.message + reach(gap) for gap in sorted(gaps, key=lambda gap: gap.affects)]


def supports_in(catalogue: Catalogue, graph: Graph) -> dict[str, int | None]:
    """The support of each anti-pattern and plain query, by id."""
    supports = {entry.id: entry.support.get(graph.name) for entry in catalogue.anti_patterns}
    return supports | {query.id: query.support.get(graph.name) for query in catalogue.queries}


def findings(catalogue: Catalogue, graph: Graph) -> Iterator[str]:
    """The sentences that follow the verdict."""
    if graph.check:
        supports = list(supports_in(catalogue, graph).values())
        found, unknown = sum(map(bool, supports)), supports.count(None)
        if found:
            yield f"{found:,} of {counted(len(supports), 'catalogued anti-pattern')} {'occur' + 's' * (found == 1)}."
        elif not unknown:
            yield "No catalogued anti-pattern occurs."
        if unknown:
            yield f"{counted(unknown, 'anti-pattern')} could not be counted."
        if graph.verdict != "inconsistent":
            yield ONLY_MINE
    if graph.justifications:
        occurring = sum(bool(a.support.get(graph.name)) for a in catalogue.anti_patterns if a.kind == "contradiction")
        totals = {
            "justification" if graph.cause_count or occurring else "row": graph.justifications,
            "conflict": graph.conflicts,
            "cause": graph.cause_count,
            "anti-pattern": 0 if graph.check else occurring,
        }
        yield ", ".join(counted(number, noun) for noun, number in totals.items() if number) + "."
    elif graph.has_all_contradictions and graph.verdict != "inconsistent":
        missing = "unsatisfiable classes and properties" if may_hide_names(graph.gaps) else "justifications"
        yield "No contradiction exists." + f" Only {missing} may be missing." * bool(graph.gaps)
    if not graph.classes_judged:
        yield "Classes and properties were not judged."


def tally(changes: tuple[Change, ...]) -> str:
    counts = Counter(change.direction for change in changes)
    return ", ".join(f"{counts[way]:,} {way}" for way in ("new", "gone", "up", "down") if counts[way]) or "no change"


def titles(catalogue: Catalogue) -> dict[str, str]:
    """A few words for each anti-pattern and plain query, by id."""
    words = {entry.id: family_of(entry.pattern).title for entry in catalogue.anti_patterns}
    return words | {query.id: query.title for query in catalogue.queries}
