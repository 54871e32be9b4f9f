"""The result: its model, its files, and rerunning it on another graph."""
