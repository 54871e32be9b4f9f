"""What is said about a triple follows it: its reifiers go when it is deleted, and point to what replaces it.

An `owl:Axiom` node that stayed behind would undo the repair, since the OWL API reads the triple from it.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from typing import NamedTuple

from miner.mining.findings import find
from miner.mining.options import Options
from miner.problems import Notes
from miner.rdf.prefixes import Prefixes
from miner.rdf.terms import Term, Triple, ntriples_line
from miner.rdf.vocabulary import OWL, RDF
from miner.repairing.draft import canonical
from miner.repairing.patching.edits import replacements
from miner.repairing.patching.reifiers import POINTER_PREDICATES, Reification, by_node, reifiers_of
from miner.repairing.protection import Protection
from miner.repairing.repair_result import Action, Change
from miner.sources import Source, patched
from miner.sources.protocol import spellings

_REIFIER_CLASSES = OWL.terms("Axiom Annotation") | {RDF.Statement}


class Followed(NamedTuple):
    changes: list[Change]
    """The given changes, in their order. A fix of an assertion about a reifier that goes has become a deletion."""
    annotations: list[Change]
    notes: Notes


def with_annotations(
    changes: Sequence[Change], source: Source, endpoints: Collection[str], protection: Protection, options: Options
) -> Followed:
    """The changes to assertions, and those that they entail for the triples of their reifiers."""
    followed = _Follower(changes, replacements(changes, source, endpoints), source, protection).follow()
    if _brings_conflict(followed, source, options):
        followed = _Follower(changes, {}, source, protection).follow()
        followed.notes.warn("The annotations of replaced triples were deleted: moving them would bring new conflicts.")
    return followed


def _brings_conflict(followed: Followed, source: Source, options: Options) -> bool:
    """The rounds did not see the moved pointers. Those matter only if the schema speaks of their predicates.

    The gaps of this check are added to the notes.
    """
    moved = {change.old[1] for change in followed.annotations if change.new}
    if not moved or moved.isdisjoint(term for triple in source.schema() for term in triple):
        return False
    changes = followed.changes + followed.annotations
    view = patched(source, [change.old for change in changes], [change.new for change in changes if change.new])
    with closing(view), find(view, options, classes=False) as findings:
        followed.notes.gaps |= findings.notes.gaps
        return findings.counts.is_inconsistent


class _Follower:
    """`successors` has, for a changed triple, the one to which its reifiers move. Any other's reifiers go."""

    def __init__(
        self, changes: Sequence[Change], successors: Mapping[Triple, Triple], source: Source, protection: Protection
    ) -> None:
        self._source, self._protection, self._notes = source, protection, Notes()
        self._assertions = [change.old for change in changes]
        self._changes = {change.old: change for change in changes}
        self._successors = dict(successors)

    def follow(self) -> Followed:
        latest = list(self._changes)
        while latest:  # An annotation can be annotated in turn.
            latest = self._record(self._entailed(latest))
        changes = [self._changes.pop(triple) for triple in self._assertions]
        return Followed(changes, [change for _, change in sorted(self._changes.items())], self._notes)

    def _entailed(self, changed: Collection[Triple]) -> Iterator[Change]:
        """The changes to the reifiers of these triples, as yet without their origins."""
        reifiers = reifiers_of({spelling for triple in changed for spelling in spellings(triple)}, self._source)
        stated = by_node(self._source.around(reifiers.keys()) if reifiers else ())
        # Protecting rdf:type is meant for the data, and must not leave an empty owl:Axiom behind.
        self._protection.look_at([canonical(t) for node in reifiers for t in stated[node] if not _is_declaration(t)])
        for node, reifications in reifiers.items():
            changes = list(self._of_reifier(reifications, stated[node]))
            held = {change.old for change in changes if canonical(change.old) in self._protection.held}
            if any(predicate in POINTER_PREDICATES for _, predicate, _ in held):
                self._warn_of_staying(node, "is protected")
                continue
            if held:
                self._notes.warn("Protected triples about the reifier of a deleted triple were kept.")
            yield from (change for change in changes if change.old not in held)

    def _of_reifier(self, reifications: Sequence[Reification], triples: Sequence[Triple]) -> Iterator[Change]:
        fates = {one: fate for one in reifications if (fate := self._fate(one.triple))}
        uses = Counter(pointer for one in reifications for pointer in one.pointers)
        # A node with, say, two values of rdf:object has pointers that serve two triples, and cannot move for one.
        moves = {one: fate.new for one, fate in fates.items() if fate.new and all(uses[p] == 1 for p in one.pointers)}
        needed = {pointer for one in reifications if one not in fates for pointer in one.pointers}
        if not moves and not needed:
            yield from (_following(next(iter(fates.values())), triple, None) for triple in triples)
            return
        for one, fate in fates.items():
            if one in moves:
                pairs = zip(one.pointers, one.pointers_to(moves[one]), strict=True)
                yield from (_following(fate, old, new) for old, new in pairs if old != new)
            elif needed.issuperset(one.pointers):
                self._warn_of_staying(one.pointers[0][0], "stands for other triples too")
            else:
                yield from (_following(fate, old, None) for old in one.pointers if old not in needed)

    def _fate(self, triple: Triple) -> Change | None:
        """The change of a triple as its reifier spells it, which for `owl:sameAs` may be the other way round."""
        if change := self._changes.get(triple):
            return replace(change, new=self._successors.get(triple))
        if change := self._changes.get(spellings(triple)[-1]):
            new = self._successors.get(change.old)
            return replace(change, old=triple, new=new and spellings(new)[-1])
        return None

    def _record(self, entailed: Iterator[Change]) -> list[Triple]:
        """Keep the changes that are news, and return their triples. A deletion overrides any other change."""
        news = {
            change.old: change
            for change in entailed
            if (known := self._changes.get(change.old)) is None or (known.new and not change.new)
        }
        origins = self._source.origins(news.keys()) if news else {}
        for triple, places in origins.items():
            self._changes[triple] = change = replace(news[triple], origins=tuple(places))
            self._successors.pop(triple, None)
            self._successors |= {triple: change.new} if change.new else {}
        return list(origins)

    def _warn_of_staying(self, node: Term, why: str) -> None:
        self._notes.warn(
            f"{Prefixes(self._source.prefixes).short(node)} {why}, so it still stands for a triple that was changed."
            " If it is an owl:Axiom, the OWL API will read that triple from it."
        )


def _following(fate: Change, old: Triple, new: Triple | None) -> Change:
    reason = f"annotates {ntriples_line(fate.old).removesuffix(' .')}"
    return Change(fate.action if new else Action.DELETE, old, new, reason, fate.witness, ())


def _is_declaration(triple: Triple) -> bool:
    return triple[1] == RDF.type and triple[2] in _REIFIER_CLASSES
