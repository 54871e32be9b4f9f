"""SPARQL endpoints: a client that tells whole replies from partial ones, and a source on top of it."""

from miner.sources.endpoint.client import Client
from miner.sources.endpoint.replies import Incomplete, Reason, Row
from miner.sources.endpoint.source import EndpointSource

__all__ = ["Client", "EndpointSource", "Incomplete", "Reason", "Row"]
