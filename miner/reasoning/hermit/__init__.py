"""HermiT as a judge of any set of statements, under the forgiving semantics of this project.

What HermiT cannot be told exactly is bounded from both sides. If a weaker ontology is inconsistent, so are the
statements; if a stronger one is consistent, so are they; in between there is no verdict.
"""

from collections.abc import Collection
from time import monotonic

from miner.owl.forms import THING, Form, Name
from miner.owl.schema import Declarations
from miner.reasoning.hermit import jvm
from miner.reasoning.hermit.functional_syntax import Fidelity, translate
from miner.reasoning.hermit.jvm import unavailable

__all__ = ["is_consistent", "satisfiable", "unavailable"]


def is_consistent(statements: Collection[Form], declarations: Declarations, timeout: float) -> bool | None:
    """Whether the statements have a model; None if HermiT refuses them or has not decided in `timeout` seconds."""
    return satisfiable(statements, declarations, [THING], timeout).get(THING)


def satisfiable(
    statements: Collection[Form], declarations: Declarations, classes: Collection[Name], timeout: float
) -> dict[Name, bool]:
    """Whether each class can have an instance, for those that are decided. Inconsistent statements allow none.

    Starting the JVM and translating do not count towards `timeout`.
    """
    jvm.start()
    weaker = translate(statements, declarations, classes, stronger=False)
    deadline = monotonic() + timeout
    verdicts = jvm.satisfiable(weaker.text, weaker.classes, deadline)
    left, refuted = deadline - monotonic(), {cls: False for cls, verdict in verdicts.items() if not verdict}
    if weaker.fidelity == Fidelity.EXACT or verdicts == refuted:
        return verdicts
    if weaker.fidelity == Fidelity.PARTIAL:
        return refuted
    stronger = translate(statements, declarations, [cls for cls in verdicts if verdicts[cls]], stronger=True)
    if stronger.fidelity == Fidelity.PARTIAL:
        return refuted
    verdicts = jvm.satisfiable(stronger.text, stronger.classes, monotonic() + left)
    return refuted | {cls: True for cls, verdict in verdicts.items() if verdict}
