# The repair. undo.ru reverses it.
# Each piece is a request of its own. Send them in order; one that is sent twice does no harm.

# piece 1 of 3
DELETE DATA {
  GRAPH <http://example.org/released> {
    <http://example.org/ann> <http://example.org/age> "12" .
    <http://example.org/ann> <http://example.org/age> "12"^^<http://www.w3.org/2001/XMLSchema#string> .
  }
} ;

# piece 2 of 3
DELETE {
  GRAPH <http://example.org/released> {
    ?b1 <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://example.org/Person> .
  }
}
WHERE {
  { SELECT ?b1 WHERE {
    GRAPH <http://example.org/released> {
      ?b1 <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://example.org/Person> .
      ?b1 <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://example.org/Place> .
    }
    FILTER (isBlank(?b1))
    FILTER NOT EXISTS {
      GRAPH <http://example.org/released> { ?b1 ?p ?end }
      FILTER (!(?p = <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> && (sameTerm(?end, <http://example.org/Person>) || COALESCE(?end = <http://example.org/Person>, false))))
      FILTER (!(?p = <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> && (sameTerm(?end, <http://example.org/Place>) || COALESCE(?end = <http://example.org/Place>, false))))
    }
    FILTER NOT EXISTS {
      GRAPH <http://example.org/released> { ?end ?p ?b1 }
    }
  } LIMIT 1 }
} ;

# piece 3 of 3
INSERT DATA {
  GRAPH <http://example.org/released> {
    <http://example.org/ann> <http://example.org/age> "12"^^<http://www.w3.org/2001/XMLSchema#integer> .
    <urn:antipattern-miner:fresh:e5f78a08879ca478069e> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://example.org/Person> .
  }
}
