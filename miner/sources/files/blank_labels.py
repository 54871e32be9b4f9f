"""Labels for blank nodes that keep documents apart, and are the same in every run."""

from collections.abc import Sequence
from hashlib import blake2b

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from miner.indexing import Mask, mask, matches, positions
from miner.sources.files.arrays import Hashes, hashes, strings
from miner.sources.files.segment import Segment
from miner.sources.files.triple_terms import inner_parts

_RANDOM_LABEL = "_:[a-f][0-9a-f]{19,31}"
_LEGAL_LABEL = r"_:[\pL0-9_](?:\.*[\pL0-9_\-])*"


class Labels:
    """The labels of one document. Its own stay as they are, unless an earlier document has them too."""

    def __init__(self, taken: Hashes, number: int, head: bytes) -> None:
        self._taken = taken
        # A document cannot contain its own digest, so no label that is made with it can meet one that is there.
        self._stamp = blake2b(b"%d %b" % (number, head), digest_size=4).hexdigest()
        self._anonymous: dict[str, str] = {}

    @staticmethod
    def alone(head: bytes = b"") -> "Labels":
        """For a document that a cluster reads without knowing the earlier ones. `take_over` later relabels it."""
        return Labels(np.empty(0, np.uint64), -1, head)

    def take_over(self, terms: pa.Array, earlier: "Labels") -> pa.Array:
        numbered = mask(pc.ends_with(terms, f"_{earlier._stamp}")) & mask(pc.starts_with(terms, "_:n"))
        restamped = pc.replace_substring(terms.filter(numbered), f"_{earlier._stamp}", f"_{self._stamp}")
        return self.keep_apart(_replace(terms, numbered, restamped))

    def number_anonymous(self, terms: pa.Array) -> pa.Array:
        """Number the nodes that pyoxigraph labelled at random, and those whose label N-Triples could not spell."""
        random = matches(terms, _RANDOM_LABEL) | (mask(pc.starts_with(terms, "_")) & ~matches(terms, _LEGAL_LABEL))
        known = self._anonymous
        labels = [known.setdefault(old, f"_:n{len(known)}_{self._stamp}") for old in terms.filter(random).to_pylist()]
        return _replace(terms, random, labels)

    def forget(self) -> None:
        """Number from the start, as the document is read again."""
        self._anonymous.clear()

    def keep_apart(self, terms: pa.Array) -> pa.Array:
        if not len(self._taken):
            return terms
        taken = mask(pc.starts_with(terms, "_")).copy()
        taken[taken] = positions(self._taken, hashes(terms.filter(taken))) >= 0
        return _replace(terms, taken, pc.binary_join_element_wise(terms.filter(taken), self._stamp, "_"))


def with_labels_of(segments: Sequence[Segment], taken: Hashes) -> Hashes:
    """Add the hashes of the segments' blank nodes to those that are taken, in order."""
    parts = []
    for segment in segments:
        columns = segment.columns()
        parts.append(columns.hashes[mask(pc.starts_with(columns.terms, "_"))])
        for others in (strings(segment.graphs), inner_parts(columns.terms)):
            parts.append(hashes(others.filter(pc.starts_with(others, "_"))))
    return np.sort(np.concatenate([taken, *parts]), kind="stable") if any(map(len, parts)) else taken


def _replace(terms: pa.Array, which: Mask, labels: object) -> pa.Array:
    return pc.replace_with_mask(terms, pa.array(which), strings(labels)) if which.any() else terms
