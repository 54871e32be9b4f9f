"""The OWL API in owlready2's HermiT.jar, as a writer of each syntax. It follows no import."""

from miner.rdf.vocabulary import BUILTIN_PREFIXES
from miner.reasoning.hermit import jvm

SYNTAXES = {
    "rdf": "org.semanticweb.owlapi.io.RDFXMLOntologyFormat",
    "ttl": "org.coode.owlapi.turtle.TurtleOntologyFormat",
    "owx": "org.semanticweb.owlapi.io.OWLXMLOntologyFormat",
    "ofn": "org.semanticweb.owlapi.io.OWLFunctionalSyntaxOntologyFormat",
    "omn": "org.coode.owlapi.manchesterowlsyntax.ManchesterOWLSyntaxOntologyFormat",
}


def load(path):
    jvm.start()
    from jpype import JClass, JProxy

    # Its order of axioms is not total, which only Java's older sort forgives.
    JClass("java.lang.System").setProperty("java.util.Arrays.useLegacyMergeSort", "true")
    factory = JClass("uk.ac.manchester.cs.owl.owlapi.OWLDataFactoryImpl")()
    manager = JClass("org.semanticweb.owlapi.apibinding.OWLManager").createOWLOntologyManager(factory)
    nowhere = JClass("org.semanticweb.owlapi.model.IRI").create(path.with_name("no-such-import").as_uri())
    mapper = JProxy("org.semanticweb.owlapi.model.OWLOntologyIRIMapper", {"getDocumentIRI": lambda _: nowhere})
    manager.addIRIMapper(mapper)
    manager.setSilentMissingImportsHandling(True)
    return manager.loadOntologyFromOntologyDocument(JClass("java.io.File")(str(path)))


def save(ontology, path):
    """Write the ontology in the syntax that the suffix names, with the prefixes that it was read with."""
    from jpype import JClass

    manager, syntax = ontology.getOWLOntologyManager(), JClass(SYNTAXES[path.suffix[1:]])()
    if (original := manager.getOntologyFormat(ontology)).isPrefixOWLOntologyFormat():
        syntax.copyPrefixesFrom(original.asPrefixOWLOntologyFormat())
        for prefix, base in BUILTIN_PREFIXES.items():  # its RDF/XML writer trusts a document that redefines them
            syntax.setPrefix(f"{prefix}:", base)
    target = JClass("org.semanticweb.owlapi.io.StringDocumentTarget")()
    manager.saveOntology(ontology, syntax, target)
    path.write_text(str(target.toString()), encoding="utf-8", newline="")
    return path


def is_consistent(ontology):
    """What HermiT says."""
    from jpype import JClass

    return bool(JClass("org.semanticweb.HermiT.Reasoner")(ontology).isConsistent())


def load_if_possible(path):
    """None for a file that the OWL API cannot read, which may be one of its own."""
    from jpype import JException

    try:
        return load(path)
    except JException:
        return None
