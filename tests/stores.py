"""Real SPARQL stores on loopback, for tests and benchmarks.

    with Virtuoso(max_rows=10_000) as store:
        graph = store.load(Path("data.nt.gz"), Path("ontology.owl"))
        EndpointSource(store.url, SourceOptions(graphs=(graph,)))

A store is slow to start, so tests share one and load each graph under a name of its own.
"""

import gzip
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.parse
import urllib.request
import uuid
import zipfile
from pathlib import Path

from tests.samples import PREFIXES

DEFAULT_GRAPH = ""
_START_SECONDS = 180
_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


class Unavailable(Exception):
    """The store is not installed on this machine."""


class Store:
    """A server in a temporary folder. `url` takes queries, and `update_url` SPARQL Update."""

    name = url = update_url = ""
    _process = None

    def __enter__(self):
        self.folder = Path(tempfile.mkdtemp(prefix=f"miner-{self.name}-"))
        try:
            # Another process may take a free port before the server does.
            for attempts_left in (2, 1, 0):
                try:
                    self._start()
                    break
                except ChildProcessError:
                    if not attempts_left:
                        raise
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self._kill()
        shutil.rmtree(self.folder, ignore_errors=True)

    def load(self, *files, graph=None):
        """Load .nt, .ttl or RDF/XML files, gzipped or not, into a graph (by default a new one) and return its IRI."""
        graph = f"http://example.org/graph/{uuid.uuid4().hex}" if graph is None else graph
        for file in map(Path, files):
            suffix = Path(file.name.removesuffix(".gz")).suffix
            copy = self.folder / f"{uuid.uuid4().hex}{suffix if suffix in ('.nt', '.ttl') else '.rdf'}"
            with (gzip.open if file.suffix == ".gz" else open)(file, "rb") as source, copy.open("wb") as target:
                shutil.copyfileobj(source, target)
            self._load(copy, graph)
            copy.unlink()
        return graph

    def load_turtle(self, turtle, graph=None):
        """Load Turtle that may use the prefixes of `tests.samples`."""
        file = self.folder / f"{uuid.uuid4().hex}.ttl"
        file.write_text(PREFIXES + turtle, encoding="utf-8")
        return self.load(file, graph=graph)

    def settle(self):
        """Call this after loading and before queries that join `*` paths. Only Virtuoso needs it."""

    def _spawn(self, command, ready):
        """Start the server, and return the match of `ready` in its output."""
        log = self.folder / "output.log"
        with log.open("wb") as output:
            self._process = subprocess.Popen(
                command, cwd=self.folder, stdin=subprocess.DEVNULL, stdout=output, stderr=output
            )
        deadline = time.monotonic() + _START_SECONDS
        while self._process.poll() is None and time.monotonic() < deadline:
            if match := re.search(ready, log.read_text(errors="replace"), re.DOTALL):
                return match
            time.sleep(0.02)
        self._kill()
        raise ChildProcessError(f"{self.name} did not start:\n{log.read_text(errors='replace')[-2000:]}")

    def _kill(self):
        if self._process:
            self._process.kill()
            self._process.wait()


class Oxigraph(Store):
    name = "oxigraph"

    def __init__(self, *, on_disk=False, union_default_graph=False, timeout=None):
        self._flags = ["--location", "store"] * on_disk + ["--union-default-graph"] * union_default_graph
        self._flags += ["--timeout-s", str(timeout)] if timeout else []

    def _start(self):
        address = f"127.0.0.1:{free_port()}"
        self._spawn([_program("oxigraph"), "serve", "--bind", address, *self._flags], "Listening for requests")
        self.url, self.update_url, self._store_url = (f"http://{address}/{p}" for p in ("query", "update", "store"))

    def _load(self, file, graph):
        types = {".nt": "application/n-triples", ".ttl": "text/turtle", ".rdf": "application/rdf+xml"}
        target = urllib.parse.urlencode({"graph": graph}) if graph else "default"
        _post(f"{self._store_url}?{target}&lenient&no_transaction", file.read_bytes(), types[file.suffix])


class Virtuoso(Store):
    """Its default graph is the union of all graphs, so `DEFAULT_GRAPH` is just one more named graph."""

    name = "virtuoso"
    _INI = """\
[Database]
DatabaseFile = virtuoso.db
TempStorage = TempDatabase
[TempDatabase]
DatabaseFile = temp.db
[Parameters]
ServerPort = {sql}
DisableUnixSocket = 1
DirsAllowed = {folder}
NumberOfBuffers = 40000
MaxDirtyBuffers = 30000
[HTTPServer]
ServerPort = {http}
ServerThreads = 8
[SPARQL]
ResultSetMaxRows = {max_rows}
MaxQueryExecutionTime = {timeout}
MaxQueryCostEstimationTime = {max_cost}
"""

    def __init__(self, *, max_rows=10_000, timeout=0, max_cost=0):
        self.max_rows, self._timeout, self._max_cost = max_rows, timeout, max_cost

    def _start(self):
        self._sql_address, http = f"127.0.0.1:{free_port()}", f"127.0.0.1:{free_port()}"
        (self.folder / "virtuoso.ini").write_text(
            self._INI.format(
                sql=self._sql_address,
                http=http,
                folder=self.folder,
                max_rows=self.max_rows,
                timeout=self._timeout,
                max_cost=self._max_cost,
            )
        )
        self._boot()
        self.url = self.update_url = f"http://{http}/sparql"
        self.sql("""grant SPARQL_UPDATE to "SPARQL"; DB.DBA.RDF_DEFAULT_USER_PERMS_SET('nobody', 7);""")

    def _boot(self):
        command = [_program("virtuoso-t"), "+foreground", "+configfile", "virtuoso.ini"]
        self._spawn(command, r"(?=.*HTTP[^\n]* online at)(?=.*Server online at)\A")

    def sql(self, statements):
        """Run statements that print nothing unless they fail: isql exits with 0 even then."""
        command = [_program("isql-vt"), self._sql_address, "dba", "dba", "VERBOSE=OFF", "BANNER=OFF"]
        done = subprocess.run([*command, f"exec={statements}"], capture_output=True, text=True, check=True)
        if output := (done.stdout + done.stderr).strip():
            raise RuntimeError(output)

    def _load(self, file, graph):
        graph = (graph or "http://example.org/graph/default").replace("'", "''")
        self.sql(
            f"ld_add('{file}', '{graph}'); rdf_loader_run();"
            f"select ll_error from DB.DBA.LOAD_LIST where ll_file = '{file}' and ll_error is not null;"
        )

    def settle(self):
        # Until it is restarted after loading, a new database loses rows on joined property paths.
        self.sql("checkpoint;")
        self._kill()
        (self.folder / "virtuoso.lck").unlink(missing_ok=True)
        self._boot()


class Jena(Store):
    """Jena's query engine, which is Fuseki's, from Debian's jars."""

    name = "jena"
    _JAR_FOLDER = Path("/usr/share/java")
    _JARS = """jena-arq jena-core jena-base jena-iri commons-lang3 commons-io commons-codec commons-compress commons-csv
        guava gson slf4j-api slf4j-nop httpclient httpcore jsonld-java jackson-core jackson-databind jackson-annotations
        protobuf dexx.collection jakarta.json-api thrift titanium-json-ld"""

    def __init__(self, *, optimised=False):
        """Java's optimising compiler, which a server has by default, pays off only on long queries."""
        self._flags = [] if optimised else ["-XX:TieredStopAtLevel=1"]

    def _start(self):
        jars = [self._JAR_FOLDER / f"{name}.jar" for name in self._JARS.split()]
        if not all(jar.exists() for jar in jars):
            raise Unavailable("Jena is missing: install libapache-jena-java")
        _program("javac")  # Java runs a source file only where a JDK is installed
        # Debian's jena-core.jar keeps its message files under the wrong package.
        with zipfile.ZipFile(self._JAR_FOLDER / "jena-core.jar") as core:
            core.extractall(self.folder, [name for name in core.namelist() if name.endswith(".properties")])
        classpath = ":".join(map(str, [*jars, self.folder / "org/apache/jena/ext"]))
        source = Path(__file__).with_name("ArqServer.java")
        command = [_program("java"), "-XX:+UseSerialGC", *self._flags, "-cp", classpath, source]
        port = self._spawn(command, r"listening on (\d+)\n")[1]
        self.url = self.update_url = f"http://127.0.0.1:{port}/sparql"

    def _load(self, file, graph):
        form = {"file": file} | ({"graph": graph} if graph else {})
        _post(self.url, urllib.parse.urlencode(form).encode(), "application/x-www-form-urlencoded")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def _program(name):
    path = shutil.which(name, path=Path(sys.executable).parent) or shutil.which(name)
    if not path:
        raise Unavailable(f"the program {name} is not installed")
    return path


def _post(url, body, media_type):
    try:
        _DIRECT.open(urllib.request.Request(url, body, {"Content-Type": media_type})).close()
    except urllib.request.HTTPError as error:
        raise RuntimeError(error.read().decode(errors="replace")) from error
