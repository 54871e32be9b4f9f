"""The fixes decided so far."""

from dataclasses import dataclass, field

from miner.rdf.terms import Term, Triple
from miner.rdf.vocabulary import RDF
from miner.repairing.repair_result import Action, Change, Fix, Witness
from miner.sources import Source, patched
from miner.sources.protocol import spellings


def canonical(triple: Triple) -> Triple:
    """The one triple by which an assertion is known, whichever of its mirrors is stated."""
    return min(spellings(triple))


def class_or_property(triple: Triple) -> Term:
    return triple[2] if triple[1] == RDF.type else triple[1]


@dataclass
class Draft:
    """An assertion that a fix made can be fixed in turn, at its other position. All keys are `canonical`."""

    steps: dict[Triple, tuple[Fix, Witness]] = field(default_factory=dict)
    pinned: dict[Triple, frozenset[int]] = field(default_factory=dict)
    """The positions that have been fixed, and so are immutable."""

    def copy(self) -> "Draft":
        return Draft(dict(self.steps), dict(self.pinned))

    def record(self, fixes: list[Fix], witness: Witness) -> None:
        """Record fixes of one assertion, of which each starts from what the one before it made."""
        first, last = fixes[0], fixes[-1]
        reason = "; ".join(dict.fromkeys(fix.reason for fix in fixes if fix.reason))
        self.steps[first.old] = last._replace(old=first.old, reason=reason), witness
        if last.new is not None:
            positions = self.pinned.get(first.old, frozenset()) | {f.position for f in fixes if f.position is not None}
            key = canonical(last.new)
            turned = positions if key == last.new else {2 - position for position in positions}
            self.pinned[key] = self.pinned.get(key, frozenset()) | turned

    def view(self, source: Source) -> Source:
        """The source as it would be. Close it after use."""
        removed = [spelling for triple in self.steps for spelling in spellings(triple)]
        return patched(source, removed, {new for triple in self.steps if (new := self._outcome(triple).new)})

    def changes(self, source: Source) -> list[Change]:
        """What becomes of each triple that the source states."""
        stated = source.origins([spelling for triple in self.steps for spelling in spellings(triple)])
        changes = []
        for old, origins in sorted(stated.items()):
            action, _, new, reason, _ = self._outcome(canonical(old))
            if new is not None:
                new = max(spellings(new), key=lambda spelling: (spelling[0] == old[0]) + (spelling[2] == old[2]))
            changes.append(Change(action, old, new, reason, self.steps[canonical(old)][1], tuple(origins)))
        return changes

    def _outcome(self, triple: Triple) -> Fix:
        """All fixes that an assertion goes through, as one."""
        fix, seen = self.steps[triple][0], {triple}
        while fix.new is not None and (key := canonical(fix.new)) in self.steps:
            if key in seen:
                return Fix(Action.DELETE, triple, reason="its fixes undo each other: fell back to deletion")
            seen.add(key)
            later = self.steps[key][0]
            reasons = [later.reason] if later.new is None else [fix.reason, later.reason]
            fix = later._replace(old=triple, reason="; ".join(dict.fromkeys(filter(None, reasons))))
        return fix
