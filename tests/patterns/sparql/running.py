"""Run queries on a graph in a real store, or in pyoxigraph."""

import json
import urllib.error
import urllib.parse
import urllib.request

import pyoxigraph

from miner.rdf.sparql import with_dataset
from tests.samples import PREFIXES

_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


class Embedded:
    def __init__(self, turtle=""):
        self.store = pyoxigraph.Store()
        self.store.load(PREFIXES + turtle, pyoxigraph.RdfFormat.TURTLE, lenient=True)

    def rows(self, query):
        found = self.store.query(query)
        return [{name.value: row[name].value for name in found.variables} for row in found]

    def triples(self, query):
        return self.store.query(query).serialize(format=pyoxigraph.RdfFormat.N_TRIPLES).decode()


class Served:
    def __init__(self, store, graph):
        self._url, self._graph = store.url, graph

    def rows(self, query):
        found = json.loads(self._ask(query, "application/sparql-results+json"))["results"]["bindings"]
        return [{name: term["value"] for name, term in row.items()} for row in found]

    def triples(self, query):
        return self._ask(query, "application/n-triples")

    def _ask(self, query, accept):
        form = urllib.parse.urlencode({"query": with_dataset(query, f"FROM <{self._graph}>\n")})
        try:
            with _DIRECT.open(
                urllib.request.Request(self._url, form.encode(), {"Accept": accept}), timeout=120
            ) as reply:
                return reply.read().decode()
        except urllib.error.HTTPError as error:
            raise AssertionError(f"{error.read().decode()[:300]}\n{query}") from None


def served(store, turtle):
    return Served(store, store.load_turtle(turtle))
