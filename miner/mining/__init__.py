"""The route from sources to a catalogue."""
