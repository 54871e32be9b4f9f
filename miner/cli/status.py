"""Exit statuses."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from miner.catalogue.model import Graph

OK, FOUND, ERROR, GAPS = 0, 1, 2, 3
INTERRUPTED, PIPE_CLOSED = 130, 141  # as a shell reports SIGINT and SIGPIPE


def status_of(graph: "Graph", fail_on: str) -> int:
    if fail_on == "never":
        return OK
    if fail_on == "new":
        is_worse = graph.comparison and graph.comparison.is_worse
        return FOUND if is_worse else GAPS if is_worse is None or graph.gaps else OK
    has_unsatisfiable = graph.unsatisfiable_classes or graph.unsatisfiable_properties
    if graph.verdict == "inconsistent" or (fail_on == "unsatisfiable" and has_unsatisfiable):
        return FOUND
    return GAPS if graph.gaps else OK
