"""Oxigraph in a process of its own, since nothing stops a query that runs in this one."""

import json
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

from miner.problems import MinerError
from miner.rdf.terms import Triple
from miner.sources.endpoint.replies import Incomplete, Reason, Row

_WORKER = Path(__file__).with_name("oxigraph_process.py")


class Embedded:
    """Answers as an endpoint's `Client` does, from an N-Triples file. After a time-out it loads the file again."""

    def __init__(self, path: Path, timeout: float) -> None:
        self._path, self._timeout = path, timeout
        self._process: subprocess.Popen[str] | None = None

    def select(self, query: str) -> list[Row]:
        process = self._process or self._start()
        assert process.stdin
        assert process.stdout
        start = time.monotonic()
        with suppress(BrokenPipeError):
            print(json.dumps(query), file=process.stdin, flush=True)
        if not (line := process.stdout.readline()).endswith("\n"):
            self.close()
            if time.monotonic() - start >= self._timeout:
                raise Incomplete(Reason.TIMEOUT, f"it did not finish within {self._timeout:g} s")
            raise Incomplete(Reason.BROKEN, "Oxigraph ended, perhaps for lack of memory")
        reply = json.loads(line)
        if "error" in reply:
            raise Incomplete(Reason.REJECTED, reply["error"])
        if reply["is_capped"]:
            raise Incomplete(Reason.CAPPED, "it has too many results to list", reply["rows"])
        return list(reply["rows"])

    def construct(self, query: str) -> list[Triple]:
        return [(row["subject"], row["predicate"], row["object"]) for row in self.select(query)]

    def close(self) -> None:
        if self._process:
            self._process.kill()
            with suppress(BrokenPipeError):
                self._process.communicate()
            self._process = None

    def _start(self) -> "subprocess.Popen[str]":
        # With -P, the worker's neighbours cannot stand in for the modules that it imports.
        command = [sys.executable, "-P", str(_WORKER), str(self._path), str(self._timeout)]
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, encoding="utf-8")
        assert self._process.stdout
        if (reply := json.loads(self._process.stdout.readline() or '{"error": "it ended"}')).get("error"):
            self.close()
            raise MinerError(f"Oxigraph could not load the graph: {reply['error']}. Check a store's endpoint instead.")
        return self._process
