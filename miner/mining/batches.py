"""What a worker does with one batch. Doing it twice gives the same files, so a lost worker changes no count."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from miner.modules.abstraction import Star
from miner.modules.counting import Counter, Stake, Weights
from miner.modules.local_types import Census, take_census
from miner.modules.stars import Encoding, Stars, encode, read_metadata
from miner.problems import Notes
from miner.sources.protocol import Batch


class Fetched(NamedTuple):
    path: Path
    census: Census
    notes: Notes


def fetch(folder: Path, encoding: Encoding, batch: Batch) -> Fetched:
    """Store a batch in the folder, unless it is there. One with gaps is stored apart, for a later run to try again."""
    path, notes = folder / f"{batch.key}.arrow", Notes()
    with suppress(FileNotFoundError, pa.ArrowInvalid):  # A power cut can leave a file that is not whole.
        stored = read_metadata(path)
        if stored["encoding"] == encoding.digest:
            return Fetched(path, take_census(Stars.load(path)), Notes(warnings=set(stored["warnings"])))
    stars = encode(batch.fetch(notes), encoding)
    path = path.with_suffix(".partial") if notes.gaps else path
    stars.save(path, encoding=encoding.digest, warnings=sorted(notes.warnings))
    return Fetched(path, take_census(stars), notes)


def count(products: Mapping[Star, Stake], path: Path) -> list[int]:
    """The value of each product in a stored batch. The blame is stored beside it."""
    totals, weights = Counter(Stars.load(path)).multiply(products)
    np.savez(path.with_suffix(".npz"), rows=weights.rows, terms=weights.terms)
    return totals


def load_weights(path: Path) -> Weights:
    with np.load(path.with_suffix(".npz")) as stored:
        return Weights(stored["rows"], stored["terms"])
