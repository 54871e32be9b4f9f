"""How sources are read."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

from miner.deadlines import NEVER, Deadline


@dataclass(frozen=True)
class SourceOptions:
    graphs: tuple[str, ...] = ()
    """Read only these named graphs of endpoints and of files of quads."""
    strict: bool = False
    """Stop at a line, or at a file of a folder or archive, that cannot be read, instead of reporting a gap."""
    ignore_imports: bool = False
    fetch_imports: bool = False
    """Allow `owl:imports` to be fetched from the web."""
    timeout: float = 120.0
    """Seconds that one request may take."""
    retries: int = 4
    rate_limit: float | None = None
    """Requests a second. By default there is no limit on loopback, and a polite one elsewhere."""
    sample: int | None = None
    """Look at no more than this many candidates of an endpoint, bound all other work by it, and report a gap."""
    batch_size: int | None = None
    """Candidates in one batch. By default each source picks what suits it."""
    workers: int | None = None
    """Cores to use; by default all."""
    memory_limit: int | None = None
    """Bytes to stay within, by spilling to `scratch`."""
    scratch: Path | None = None
    """Where temporary folders are made. On a cluster it must be storage that every worker sees."""
    contexts: Mapping[str, str | PathLike[str]] = field(default_factory=dict, kw_only=True, hash=False)
    """For the URL of a JSON-LD context, the file that holds it. No context is fetched."""
    tell: Callable[[str], None] | None = field(default=None, kw_only=True)
    """Is told, before a long run on an endpoint, roughly how many requests and how long it will take."""
    deadline: Deadline = field(default=NEVER, kw_only=True, metadata={"internal": True})
    """Of the whole run. Files are read for half of the time, and the rest of them is a gap."""
