"""What the site's scripts know of a catalogue. Its queries come apart, since they are most of its size."""

from collections.abc import Iterator, Mapping, Sequence
from hashlib import sha256

from miner.catalogue.grouping import grouped
from miner.catalogue.model import Catalogue, Cause, Graph, UnsatisfiableClass, UnsatisfiableProperty
from miner.catalogue.site.statements import Speller, Tables
from miner.catalogue.totals import FamilyTotal
from miner.catalogue.wording import abridged, abridged_axioms
from miner.owl.forms import Name, Tree, assertion_form
from miner.patterns.families import type_of
from miner.rdf.printable import printable

Record = dict[str, object]


class Data:
    def __init__(self, catalogue: Catalogue, totals: Sequence[FamilyTotal], query_files: Mapping[str, str]) -> None:
        self.tables = Tables()
        self.spellers = [Speller(self.tables, graph) for graph in catalogue.graphs]
        self.queries: list[str] = []
        self._catalogue, self._totals, self._query_files = catalogue, totals, query_files

    def records(self) -> Record:
        """The content of `data.js`. Call this last: it includes the terms and statements spelled so far."""
        graphs = list(enumerate(self._catalogue.graphs))
        return {
            "graphs": [
                {
                    "name": printable(graph.name),
                    "justifications": graph.justifications,
                    "causeCount": graph.cause_count,
                    "checked": graph.check is not None,
                }
                for _, graph in graphs
            ],
            "families": list(self._families()),
            "patterns": [*self._patterns(), *self._plain_queries()],
            "causes": [record for number, graph in graphs for record in self._causes(number, graph)],
            "equivalences": [
                {
                    "graph": number,
                    "members": list(map(self.spellers[number].text, found.members)),
                    "axioms": self.spellers[number].numbers(map(abridged, found.axioms)),
                }
                for number, graph in graphs
                for found in graph.equivalences
            ],
            "classes": [record for number, graph in graphs for record in self._classes(number, graph)],
            "checks": [self._check(number, graph) for number, graph in graphs],
            "terms": self.tables.terms,
            "statements": self.tables.statements,
        }

    def _families(self) -> Iterator[Record]:
        for family, _, support in self._totals:
            yield {
                "id": family.id,
                "title": family.title,
                "explanation": family.explanation,
                "remedy": family.remedy,
                "support": [support.get(graph.name) for graph in self._catalogue.graphs],
                "query": self._query(f"families/{family.id}.rq"),
            }

    def _patterns(self) -> Iterator[Record]:
        speller = Speller(self.tables)
        for number, total in enumerate(self._totals):
            for member in total.members:
                pattern = member.pattern
                yield {
                    "id": pattern.id,
                    "family": number,
                    "type": type_of(pattern),
                    "size": len(pattern.statements),
                    "symmetries": pattern.symmetries,
                    "support": [member.support.get(graph.name) for graph in self._catalogue.graphs],
                    "statements": speller.numbers([*pattern.statements, *pattern.conditions]),
                    "root": pattern.unsatisfiable and speller.node(pattern.unsatisfiable),
                    "query": self._query(f"{pattern.id}.select.rq"),
                    "construct": self._query(f"{pattern.id}.construct.rq"),
                }

    def _plain_queries(self) -> Iterator[Record]:
        for plain in self._catalogue.queries:
            yield {
                "id": plain.id,
                "title": printable(plain.title),
                "support": [plain.support.get(graph.name) for graph in self._catalogue.graphs],
                "statements": [],
                "query": self._query(f"{plain.id}.select.rq"),
            }

    def _causes(self, number: int, graph: Graph) -> Iterator[Record]:
        """The routes of a group share its `rank`. The detours of 3 are 3.1, 3.2 and so on."""
        places = {id(cause): place for place, cause in enumerate(graph.causes, 1)}
        for rank, direct in enumerate(grouped(graph.causes), 1):
            for nth, group in enumerate((direct, *direct.detours)):
                ranks = {"rank": f"{rank}.{nth}", "detourOf": str(rank)} if nth else {"rank": str(rank)}
                yield from (self._cause(number, places[id(route)], route) | ranks for route in group.routes)

    def _cause(self, number: int, place: int, cause: Cause) -> Record:
        speller = self.spellers[number]
        return {
            "id": _cause_id(self._catalogue.graphs[number], cause),
            "graph": number,
            "pattern": cause.anti_pattern,
            "support": cause.support,
            "assertions": speller.numbers([*cause.assertions, *cause.conditions]),
            "axioms": speller.numbers(abridged_axioms(cause)),
            "examples": [[speller.text(assertion_form(triple)) for triple in example] for example in cause.examples],
            "query": self._query(f"causes/{number + 1}-{place}.rq"),
        }

    def _classes(self, number: int, graph: Graph) -> Iterator[Record]:
        """The unsatisfiable classes and properties."""
        speller = self.spellers[number]
        listed: list[tuple[str, UnsatisfiableClass | UnsatisfiableProperty]]
        listed = [("class", found) for found in graph.unsatisfiable_classes]
        listed += [("property", found) for found in graph.unsatisfiable_properties]
        for sort, found in listed:
            yield {
                "id": _digest(graph.name, found.term, *[sort] * (sort != "class")),
                "sort": sort,
                "graph": number,
                "name": speller.term(found.term),
                "root": found.root,
                "support": found.justifications,
                "examples": [(example.anti_pattern, speller.numbers(example.statements)) for example in found.examples],
            }

    def _check(self, number: int, graph: Graph) -> Record | None:
        if (check := graph.check) is None:
            return None
        speller = self.spellers[number]
        examples = {id: [list(map(speller.text, found)) for found in some] for id, some in check.examples.items()}
        for id, rows in check.rows.items():
            examples[id] = [[f"?{printable(name)} = {speller.term(row[name])}" for name in row] for row in rows]
        changes = [(change.anti_pattern, change.direction, change.before, change.after) for change in check.changes]
        return {"examples": list(examples.items()), "changes": changes}

    def _query(self, file: str) -> int | None:
        """The number of a published query. The site shows the very text of its file."""
        if file not in self._query_files:
            return None
        self.queries.append(self._query_files[file].encode(errors="replace").decode())
        return len(self.queries) - 1


def _cause_id(graph: Graph, cause: Cause) -> str:
    """Unlike its rank, this stays when the graph is mined again, and so do links to the cause."""
    return _digest(graph.name, *sorted(map(_spelled, (*cause.axioms, *cause.assertions, *cause.conditions))))


def _spelled(tree: Tree) -> str:
    return tree.term if isinstance(tree, Name) else f"{tree.op}({' '.join(map(_spelled, tree.args))})"


def _digest(*texts: str) -> str:
    return sha256("\n".join(texts).encode(errors="replace")).hexdigest()[:12]
