"""`owl:imports`: met by a given source, by a local file, or if that is allowed from the web. Otherwise it is a gap."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from urllib.parse import unquote, urljoin, urlsplit

from miner.problems import MinerError
from miner.rdf.terms import bare, is_iri, is_literal, split_literal
from miner.rdf.vocabulary import BUILTIN_PREFIXES
from miner.sources.files import limits
from miner.sources.files.documents import RDF_SUFFIXES, Document, documents, reading, stem
from miner.sources.files.loader import CATALOGUE, Header, Loader
from miner.sources.files.obo.ids import OBO
from miner.sources.files.term_spelling import excerpt
from miner.sources.protocol import is_url
from miner.sources.source_options import SourceOptions


def follow_imports(loader: Loader, endpoints: Sequence[Header], options: SourceOptions) -> None:
    """Read what the endpoints and the loader's documents import, and what that imports in turn."""
    _Imports(loader, endpoints, options).follow()


class _Imports:
    def __init__(self, loader: Loader, endpoints: Sequence[Header], options: SourceOptions) -> None:
        self._loader = loader
        self._options = options
        self._pending = [*loader.headers, *endpoints]
        self._met = {_key(name) for header in self._pending for name in header.names}
        self._met |= set(map(_key, BUILTIN_PREFIXES.values()))  # their meaning is built in
        self._unmet: dict[tuple[str, str], str] = {}
        self._fetched: set[str] = set()

    def follow(self) -> None:
        # The web comes last, since a local import that is still to be read may bring what another asks for.
        while self._pending:
            while self._pending:
                header = self._pending.pop(0)
                for term in header.imports:
                    address = split_literal(term).text if is_literal(term) else bare(term)
                    if _key(address) not in self._met:
                        self._unmet[header.label, address] = self._read_locally(address, header, is_iri(term))
            if self._options.fetch_imports:
                self._read_from_web()
        for (label, address), why in self._unmet.items():
            if _key(address) not in self._met:
                self._loader.notes.gap("import", f"{label} imports {excerpt(address)}, which was not read: {why}")

    def _read_locally(self, address: str, header: Header, is_an_iri: bool) -> str:
        """Try the files that may meet the import. Returns what to say if none does."""
        why = "give it as a source" + ", allow --fetch-imports" * is_url(address) + ", or use --ignore-imports."
        if header.folder is None or not is_an_iri:
            return why
        try:
            for path in _named_files(address, header.folder):
                if path.is_file():
                    self._read(documents(path, self._loader.workspace, self._loader.notes), address)
                    return why
                why = f"there is no file {excerpt(str(path))}. Give it as a source, or use --ignore-imports."
            for path in _namesakes(address, header.folder):
                if self._read(documents(path, self._loader.workspace, self._loader.notes), address, if_declared=True):
                    break
        except MinerError as error:
            return str(error)
        return why

    def _read_from_web(self) -> None:
        from miner.sources.download import download

        for label, address in self._unmet:
            if _key(address) in self._met | self._fetched or not is_url(address):
                continue
            self._fetched.add(_key(address))
            try:
                if len(self._fetched) > limits.IMPORTS:
                    raise MinerError(f"no more than {limits.IMPORTS} imports are fetched.")
                with reading(address):
                    self._read(download(address, self._options, self._loader.workspace, self._loader.notes), address)
            except MinerError as error:
                self._unmet[label, address] = str(error)

    def _read(self, found: Iterable[Document], address: str, if_declared: bool = False) -> bool:
        for document in found:
            if _key(document.base) in self._met:
                if not if_declared:
                    self._met.add(_key(address))
            elif content := self._loader.read(document):
                header = self._loader.header(content, document)
                if if_declared and _key(address) not in map(_key, header.names):
                    content.discard()
                    continue
                if not content.segments:
                    raise MinerError(f"{document.label} holds no triples.")
                self._loader.accept(content, header)
                self._pending.append(header)
                self._met |= {_key(address), *map(_key, header.names)}
        return _key(address) in self._met


def _key(address: str) -> str:
    key = unquote(address).rstrip("#/")
    # The OBO Foundry serves each ontology in both formats, and both declare the name that ends in .owl.
    return f"{key.removesuffix('.obo')}.owl" if key.startswith(OBO) and key.endswith(".obo") else key


def _named_files(address: str, folder: Path) -> Iterator[Path]:
    """The files that a catalogue gives for the address, and the one that it names itself."""
    from urllib.request import url2pathname

    for target in (*_catalogue_entries(address, folder / CATALOGUE), address):
        if target.startswith("file:") and urlsplit(target).netloc in ("", "localhost"):
            yield folder / url2pathname(urlsplit(target).path)


def _catalogue_entries(address: str, catalogue: Path) -> Iterator[str]:
    """Look the address up in an OASIS XML catalogue, as Protégé writes them."""
    from xml.etree import ElementTree

    def search(element: ElementTree.Element, base: str) -> Iterator[str]:
        base = urljoin(base, element.get("{http://www.w3.org/XML/1998/namespace}base", ""))
        start = element.get("uriStartString")
        if element.tag.endswith("uri") and _key(element.get("name", "")) == _key(address):
            yield urljoin(base, element.get("uri", ""))
        elif start and address.startswith(start):
            yield urljoin(base, element.get("rewritePrefix", "") + address.removeprefix(start))
        for child in element:
            yield from search(child, base)

    if catalogue.is_file():
        try:
            yield from search(ElementTree.parse(catalogue).getroot(), catalogue.as_uri())
        except (ElementTree.ParseError, OSError, ValueError, RecursionError) as error:
            raise MinerError(f"cannot read {catalogue}: {error}.") from None


def _namesakes(address: str, folder: Path) -> list[Path]:
    """The RDF files beside the importer that are named like the end of the address."""
    name = stem(_key(address).rpartition("/")[2])
    with reading(str(folder)):
        files = [path for path in sorted(folder.iterdir()) if stem(path.name) == name and path.is_file()]
    return [path for path in files if not RDF_SUFFIXES.isdisjoint(path.suffixes)]
