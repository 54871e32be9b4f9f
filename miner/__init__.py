"""Find every contradiction in a knowledge graph."""
