"""The assertions and axioms that a repair must leave as they are."""

import os
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import pyoxigraph

from miner.counting.listing import Product
from miner.owl.axiom_reading import read_schema
from miner.owl.forms import SYMMETRIC_OPS, Form
from miner.problems import MinerError, Notes
from miner.rdf.prefixes import Prefixes
from miner.rdf.terms import Term, Triple, bare, is_blank
from miner.rdf.vocabulary import BUILTIN_PREFIXES, RDF
from miner.repairing.draft import canonical
from miner.sources import Source, SourceOptions, open_sources
from miner.sources.protocol import rows_of, spellings

Protected: TypeAlias = "str | os.PathLike[str] | Triple"
"""The IRI of a predicate or a graph, a triple (as terms, or as text), or an RDF file of triples."""

_ABSOLUTE = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:\S*")


class Protection:
    def __init__(self, given: Iterable[Protected], source: Source, options: SourceOptions) -> None:
        self._source, self._prefixes = source, Prefixes(source.prefixes)
        self._iris: dict[Term, str] = {}
        self._triples: dict[Triple, str] = {}
        self._axioms: dict[Form, str] = {}
        self._files: dict[Path, str] = {}
        self._unused: set[str] = set()
        for item in given:
            label = " ".join(item) if isinstance(item, tuple) else os.fspath(item)
            self._unused.add(label)
            if isinstance(item, tuple):
                self._triples[canonical(item)] = label
            elif isinstance(item, os.PathLike) or os.path.exists(item):
                self._files[Path(item).resolve()] = label
                triples, axioms = _read(label, options)
                self._triples |= dict.fromkeys(triples, label)
                self._axioms |= dict.fromkeys(axioms, label)
            elif len(item.split()) > 1:
                self._triples[canonical(self._triple(item))] = label
            elif _ABSOLUTE.fullmatch(bare(term := self._prefixes.expand(item))):
                self._iris[term] = label
            else:
                raise MinerError(f"cannot protect {item!r}: it is neither a file, nor an IRI, nor a triple.")
        self.held: set[Triple] = set()
        """The protected ones among the assertions that were looked at."""

    def look_at(self, assertions: Collection[Triple]) -> None:
        found = [(t, label) for t in assertions if (label := self._triples.get(t) or self._iris.get(t[1]))]
        if self._iris or self._files:
            stated = self._source.origins([spelling for triple in assertions for spelling in spellings(triple)])
            # A file that is also a source protects what it states about its blank nodes too.
            names = {name for origins in stated.values() for name, _ in origins}
            files = {name: self._files.get(Path(name).resolve()) for name in names}
            found += [
                (canonical(triple), label)
                for triple, origins in stated.items()
                for name, graph in origins
                if (label := self._iris.get(graph) or files[name])
            ]
        self.held.update(triple for triple, _ in found)
        self._unused.difference_update(label for _, label in found)

    def axioms_among(self, axioms: Mapping[Form, Collection[Triple]]) -> set[Form]:
        """The protected ones. Each is given with its triples."""
        mirrors = {axiom: [(o, p, s) for s, p, o in axioms[axiom] if axiom.op in SYMMETRIC_OPS] for axiom in axioms}
        self.look_at([triple for some in (*axioms.values(), *mirrors.values()) for triple in some])
        self._unused.difference_update(self._axioms.get(axiom) for axiom in axioms)
        return {a for a in axioms if a in self._axioms or not self.held.isdisjoint([*axioms[a], *mirrors[a]])}

    def changeable(self, product: Product) -> Product:
        """The groups of a product that may be changed."""
        return tuple(group for group in product if self.held.isdisjoint(group)) if self.held else product

    def warn_of_unused(self, notes: Notes) -> None:
        for label in self._unused:
            notes.warn(f"Protecting {label} made no difference: it covers no assertion of a conflict.")

    def _triple(self, text: str) -> Triple:
        words = text.strip().removesuffix(" .").split(maxsplit=2)
        if len(words) < 3:
            raise MinerError(f"cannot protect {text!r}: a triple has a subject, a predicate and an object.")
        predicate = RDF.type if words[1] == "a" else self._prefixes.expand(words[1])
        return self._prefixes.expand(words[0]), predicate, self._object(words[2], text)

    def _object(self, word: str, text: str) -> Term:
        if not re.match(r"[\"'0-9+.-]|true$|false$", word):
            return self._prefixes.expand(word)
        bases = BUILTIN_PREFIXES | dict(self._source.prefixes)
        turtle = "".join(f"PREFIX {name}: <{base}>\n" for name, base in bases.items() if f"^^{name}:" in word)
        try:
            [quad] = pyoxigraph.parse(f"{turtle}[] a {word} .", pyoxigraph.RdfFormat.TURTLE)
        except (SyntaxError, ValueError):
            raise MinerError(f"cannot protect {text!r}: write its literal as in Turtle.") from None
        return str(quad.object)


def _read(path: str, options: SourceOptions) -> tuple[list[Triple], list[Form]]:
    """The assertions of a file, less those with blank nodes, whose labels mean nothing outside it; and its axioms."""
    with open_sources([path], replace(options, graphs=(), ignore_imports=True, strict=True)) as file:
        triples = (triple for rows in file.scan() for triple in rows_of(rows))
        named = [canonical(triple) for triple in triples if not any(map(is_blank, triple))]
        return named, list(read_schema(file.schema(), Notes()).axioms)
