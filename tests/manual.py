"""The pages of the manual: their examples, and stand-ins for the files that those name."""

import gzip
import re
import shutil
from dataclasses import dataclass
from pathlib import Path

import rdflib
from markdown_it import MarkdownIt

import miner

ROOT = Path(__file__).parents[1]
PAGES = [*(ROOT / folder / "README.md" for folder in ("", "catalogue", "queries")), *sorted(ROOT.glob("docs/*.md"))]
HARBOUR = ROOT / "examples/harbour.ttl"
GRAPHS = ("urn:data", "https://example.org/data", "https://example.org/curated")
"""The named graphs that examples speak of."""


@dataclass(frozen=True)
class Example:
    language: str
    text: str
    output: str = ""


def tokens(page):
    for block in MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8")):
        yield block
        yield from block.children or ()


def examples(page):
    """Each Python block, and each command of the shell, in the order of the page."""
    for block in tokens(page):
        if block.type != "fence":
            continue
        content = block.content.replace("\\\n", "")
        if block.info == "python":
            yield Example("python", block.content)
        elif content.startswith("$ "):
            for session in re.split(r"^\$ ", content, flags=re.MULTILINE)[1:]:
                command, _, output = session.partition("\n")
                yield Example("sh", command, output)
        elif block.info == "sh" or (not block.info and re.search(r"\bminer \w", content)):
            lines = content.replace("# or: ", "\n").splitlines()
            yield from (Example("sh", line) for line in lines if line.strip() and not line.startswith("#"))


def write_stand_ins(folder):
    """The harbour under every name that the manual gives to a file."""
    shutil.copytree(HARBOUR.parent, folder / "examples")
    whole = rdflib.Graph().parse(HARBOUR)
    schema = rdflib.Graph().parse(data=HARBOUR.read_text(encoding="utf-8").partition("# Data")[0])
    triples = whole.serialize(format="nt")
    files = {
        "ontology.owl": schema.serialize(format="xml"),
        "ontology.ttl": schema.serialize(),
        "data.trig": "PREFIX dbo: <http://dbpedia.org/ontology/> PREFIX dbr: <http://dbpedia.org/resource/>\n"
        f"<{GRAPHS[1]}> {{ {triples} }} <{GRAPHS[2]}> {{ dbr:Rome a dbo:City }}",
        "reviewed.ttl": "PREFIX : <http://example.org/harbour/> :Seal :tows :Otter .",
        "shop.jsonld": '{"@context": "https://schema.org/", "@id": "urn:shop", "@type": "Store"}',
        "schemaorg-context.jsonld": '{"@context": {"@vocab": "http://schema.org/"}}',
        "queries.rq": "SELECT * { ?x ?p ?y . ?y ?p ?x }",
    }
    files |= dict.fromkeys(("data.ttl", "2025.ttl", "data.nt", "exports/a.nt"), triples)
    files |= dict.fromkeys(("data.nt.gz", "dump.nt.gz", "part-1.nt.gz", "dbpedia15k.nt.gz"), triples)
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(gzip.compress(text.encode()) if name.endswith(".gz") else text.encode())
    (folder / "shared").mkdir()
    for year in ("2024", "2025"):
        miner.mine(HARBOUR, output=folder / "out" / year, name=year)
