"""Stores that are not packaged, imitated on an embedded Oxigraph in the one or two ways in which they differ.

with Proxy(store := Rdf4j(trig)) as proxy:
    miner.mine(proxy.url)
"""

import re

import pyoxigraph as ox

from tests.proxy import Reply
from tests.samples import PREFIXES

INFERRED = "urn:inferred"


class Imitation:
    """A store that keeps to the standards, and does not say what it is."""

    functions = None

    def __init__(self, trig):
        self.store = ox.Store()
        self.store.extend(ox.parse(PREFIXES + trig, ox.RdfFormat.TRIG))

    @property
    def quads(self):
        return sorted(map(str, self.store))

    def view(self, request):
        """The store that a query sees, and how."""
        return self.store, {}

    def rewritten(self, query):
        return query

    def update(self, text):
        self.store.update(text)
        return Reply(204)

    def __call__(self, request):
        if "update" in request.form:
            return self.update(request.query)
        store, dataset = self.view(request)
        dataset = {} if re.search(r"(?m)^FROM ", request.query) else dataset
        try:
            result = store.query(self.rewritten(request.query), custom_functions=self.functions, **dataset)
        except RuntimeError as error:  # such as an unknown function
            return Reply(500, str(error).encode())
        syntax = ox.RdfFormat.N_TRIPLES if isinstance(result, ox.QueryTriples) else ox.QueryResultsFormat.JSON
        return Reply(200, result.serialize(format=syntax), {"Content-Type": syntax.media_type})


class LosesGroups(Imitation):
    """Every grouped query finds nothing, and says so with status 200."""

    def rewritten(self, query):
        return re.sub(
            r"(GROUP BY[ ?\w]+)(\nHAVING \()?", lambda m: m[1] + "\nHAVING (false" + (" && " if m[2] else ")"), query
        )


class Rdf4j(LosesGroups):
    """Its default graph is the union of all graphs, with inferences: here, the triples given in the graph `INFERRED`.

    The real one loses groups only after a VALUES of one row.
    """

    def __init__(self, trig):
        super().__init__(trig)
        self.inferred = list(self.store.quads_for_pattern(None, None, None, ox.NamedNode(INFERRED)))
        self.store.remove_graph(ox.NamedNode(INFERRED))

    def view(self, request):
        view = ox.Store()
        view.extend(self.store)
        view.extend(() if request.form.get("infer") == "false" else (ox.Quad(*quad.triple) for quad in self.inferred))
        return view, {"default_graph": [ox.DefaultGraph(), *view.named_graphs()]}

    def update(self, text):
        if text.startswith("DELETE DATA"):
            for triple in re.findall(r"(?m)^  (<.*) \.$", text):  # those without GRAPH
                self.store.update(f"DELETE WHERE {{ GRAPH ?g {{ {triple} }} }}")
        return super().update(text)


class FusekiUnion(Imitation):
    """With `unionDefaultGraph`, queries do not see the stored default graph, to which updates without GRAPH go."""

    functions = {  # noqa: RUF012
        ox.NamedNode("java:org.apache.jena.sparql.function.library.FN_StrUpperCase"): lambda text: ox.Literal(
            text.value.upper()
        )
    }

    def view(self, request):
        view, stored, named = ox.Store(), ox.NamedNode("urn:x-arq:DefaultGraph"), list(self.store.named_graphs())
        view.extend(q if q.graph_name in named else ox.Quad(*q.triple, stored) for q in self.store)
        view.extend(ox.Quad(*q.triple) for q in self.store if q.graph_name in named)
        return view, {"named_graphs": [stored] if stored.value in request.query else named}


class QLever(Imitation):
    """It returns floats and doubles as xsd:decimal, and all integers as xsd:int."""

    def __call__(self, request):
        reply = super().__call__(request)
        body = re.sub(rb"#(?:double|float)\b", b"#decimal", reply.body).replace(b"#integer", b"#int")
        return Reply(reply.status, body, reply.headers)


class Blazegraph(Imitation):
    def update(self, text):
        super().update(text)
        page = b"<html><body><p>totalElapsed=1ms</p><hr><p>COMMIT: totalElapsed=9ms, mutationCount=1</p></body></html>"
        return Reply(200, page, {"Content-Type": "text/html"})
