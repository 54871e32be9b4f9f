"""Changing assertions until no conflict is left, and writing the changes as a patch that can be undone."""
