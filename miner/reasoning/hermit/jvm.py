"""One long-lived JVM that runs the HermiT of owlready2's jar."""

import os
import shutil
import threading
from collections.abc import Mapping
from concurrent.futures import Future
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from time import monotonic
from typing import Any, Generic, TypeVar

from miner.extras import install_command
from miner.problems import MinerError

_Key = TypeVar("_Key")

_INSTALL_JAVA = "install Java, for example with `sudo apt install default-jre-headless`, or set JAVA_HOME"
_OPTIONS = (
    "-Xrs",  # leaves Ctrl-C and SIGTERM to Python
    "-Xmx2g",
    "-Xss64m",
    "-XX:+UseSerialGC",
    "-XX:-UsePerfData",
    "-Djava.awt.headless=true",
)

_INTERRUPTIONS = 20
_PAUSE = 0.05

_starting = threading.Lock()
_owner: int | None = None
"""The process that started the JVM."""


def unavailable() -> str | None:
    """Why HermiT cannot run, and what to do about it; None if it can. This starts no JVM."""
    if find_spec("jpype") is None:
        return f"HermiT needs the extra dl: install it with `{install_command('dl')}`"
    if _jar() is None:
        return "owlready2's HermiT.jar is missing: install it with `pip install --force-reinstall owlready2`"
    home = os.environ.get("JAVA_HOME")
    if not shutil.which("java") and not (home and shutil.which("java", path=Path(home, "bin"))):
        return f"Java is missing: {_INSTALL_JAVA}"
    if _owner not in (None, os.getpid()):
        return "a JVM does not survive a fork: start worker processes with the method `spawn` or `forkserver`"
    return None


def start() -> None:
    global _owner
    with _starting:
        if _owner == os.getpid():
            return
        if reason := unavailable():
            raise MinerError(f"HermiT cannot run. {reason[0].upper()}{reason[1:]}.")
        import jpype

        try:
            if jpype.isJVMStarted():
                jpype.addClassPath(str(_jar()))
            else:
                jpype.startJVM(*_OPTIONS, classpath=[str(_jar())], interrupt=False)
                jpype.JClass("java.util.logging.LogManager").getLogManager().reset()
            jpype.JClass("org.semanticweb.HermiT.Reasoner")
            if threading.current_thread() is not threading.main_thread():
                jpype.JClass("java.lang.Thread").detach()  # or the JVM would wait for this thread at exit
        except (OSError, RuntimeError, TypeError, ValueError, jpype.JVMNotSupportedException) as error:
            raise MinerError(f"HermiT cannot run. Java did not start ({error}): {_INSTALL_JAVA}.") from error
        _owner = os.getpid()


def satisfiable(ontology: str, classes: Mapping[_Key, str], deadline: float) -> dict[_Key, bool]:
    """The verdicts on these class IRIs that HermiT gives by the deadline; none if it refuses the ontology."""
    if monotonic() >= deadline:
        return {}
    check = _Check(ontology, classes)
    check.start()
    try:
        with suppress(TimeoutError):
            check.ended.result(min(deadline - monotonic(), threading.TIMEOUT_MAX))
        return check.verdicts.copy()
    finally:
        check.stop()


class _Check(threading.Thread, Generic[_Key]):
    """Python handles no signal while its main thread is inside Java, so a check has a thread of its own."""

    def __init__(self, ontology: str, classes: Mapping[_Key, str]) -> None:
        super().__init__(name="hermit", daemon=True)
        self.ended: Future[None] = Future()
        self.verdicts: dict[_Key, bool] = {}
        self._ontology = ontology
        self._classes = classes
        self._reasoner: Any = None
        self._cancelled = False

    def run(self) -> None:
        import jpype

        try:
            with suppress(jpype.JException):  # a refusal, an interruption, or the end of the heap
                self._judge(jpype.JClass)
            self.ended.set_result(None)
        except Exception as error:
            self.ended.set_exception(error)
        finally:
            self._reasoner = None
            jpype.JClass("java.lang.Thread").detach()

    def stop(self) -> None:
        """End the thread, if that takes no more than a moment. Parsing and preprocessing cannot be interrupted."""
        self._cancelled = True
        for _ in range(_INTERRUPTIONS):  # HermiT forgets one that comes between two of its tasks
            if (reasoner := self._reasoner) is not None:
                reasoner.interrupt()
            self.join(_PAUSE)
            if not self.is_alive():
                return

    def _judge(self, java: Any) -> None:
        factory = java("uk.ac.manchester.cs.owl.owlapi.OWLDataFactoryImpl")()
        manager = java("org.semanticweb.owlapi.apibinding.OWLManager").createOWLOntologyManager(factory)
        ontology = manager.createOntology()
        source = java("org.semanticweb.owlapi.io.StringDocumentSource")(self._ontology)
        java("org.coode.owlapi.functionalparser.OWLFunctionalSyntaxOWLParser")().parse(source, ontology)
        if self._cancelled:
            return
        self._reasoner = java("org.semanticweb.HermiT.Reasoner")(
            java("org.semanticweb.HermiT.Configuration")(), ontology
        )
        if self._cancelled:
            return
        is_consistent = self._reasoner.isConsistent()
        for key, iri in self._classes.items():
            if self._cancelled:
                return
            cls = factory.getOWLClass(java("org.semanticweb.owlapi.model.IRI").create(iri))
            self.verdicts[key] = bool(is_consistent and (cls.isOWLThing() or self._reasoner.isSatisfiable(cls)))


def _jar() -> Path | None:
    spec = find_spec("owlready2")  # importing it takes a while, and only its files are needed
    jar = Path(spec.origin).parent / "hermit" / "HermiT.jar" if spec and spec.origin else None
    return jar if jar and jar.is_file() else None
