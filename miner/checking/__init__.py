"""Looking for the anti-patterns of a catalogue, and for the rows of plain queries, in another graph."""
