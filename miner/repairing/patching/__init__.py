"""From changes to a patch, its undo and the repaired graph; and sending a patch to a store."""
