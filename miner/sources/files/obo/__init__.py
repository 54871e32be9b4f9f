"""OBO format (https://owlcollab.github.io/oboformat/doc/obo-syntax.html): its frames, and their mapping to OWL."""
