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

__all__ = ["is_consistent", "unavailable", "unsatisfiable_classes"]


def is_consistent(statements: Collection[Form], declarations: Declarations, timeout: float) -> bool | None:
    """Whether the statements have a model; None if HermiT refuses them or has not decided in `timeout` seconds."""
    unsatisfiable = unsatisfiable_classes(statements, declarations, [THING], timeout)
    return None if unsatisfiable is None else not unsatisfiable


def unsatisfiable_classes(
    statements: Collection[Form], declarations: Declarations, classes: Collection[Name], timeout: float
) -> set[Name] | None:
    """Those of the classes that can have no instance, which is all if the statements are inconsistent.

    None unless every class is decided. The first call starts the JVM, which does not count towards `timeout`.
    """
    jvm.start()
    deadline = monotonic() + timeout
    weaker = translate(statements, declarations, classes, stronger=False)
    found = jvm.unsatisfiable(weaker.text, weaker.classes, deadline)
    if found is None or weaker.fidelity == Fidelity.EXACT or found == set(classes):
        return found
    if weaker.fidelity == Fidelity.PARTIAL:
        return None
    stronger = translate(statements, declarations, set(classes) - found, stronger=True)
    if stronger.fidelity == Fidelity.PARTIAL:
        return None
    return found if jvm.unsatisfiable(stronger.text, stronger.classes, deadline) == set() else None
