"""The one counter: how often each template occurs, on whom that falls, and its matches on request."""
