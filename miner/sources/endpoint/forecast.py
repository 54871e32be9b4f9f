"""Saying beforehand that a run will be long."""

from math import ceil

from miner.sources.endpoint.pacing import pace_of
from miner.sources.endpoint.paging import Pager

_TRIPLES_A_SECOND = 30_000
_OTHER_REQUESTS = 30
_LONG_SECONDS = 20
_ADVICE = "--sample 100 gives a first look."


def forecast(triples: int | None, pager: Pager) -> str:
    """What to expect of mining so many triples (None: too many to count), or "" if it will be short.

    A run takes about as long as paging through the whole graph: it fetches less, but makes the store search.
    """
    client = pager.client
    if triples is None:
        return f"{client.address} could not count its triples, so a full run may take hours. {_ADVICE}"
    requests = _OTHER_REQUESTS + ceil(triples / pager.page_size)
    rate = client.options.rate_limit or pace_of(client.url).manners.requests_a_second
    seconds = max(triples / _TRIPLES_A_SECOND, requests / rate if rate else 0)
    if seconds < _LONG_SECONDS:
        return ""
    return (
        f"{client.address} has {triples:,} triples. A full run takes roughly {_rounded(requests):,} requests and"
        f" {_duration(seconds)}. {_ADVICE}"
    )


def _rounded(number: float) -> int:
    return round(float(f"{number:.2g}"))


def _duration(seconds: float) -> str:
    """
    >>> [_duration(seconds) for seconds in (33.3, 200, 40_000)]
    ['33 seconds', '3 minutes', '11 hours']
    """
    unit, name = (1, "seconds") if seconds < 120 else (60, "minutes") if seconds < 7200 else (3600, "hours")
    return f"{_rounded(seconds / unit):,} {name}"
