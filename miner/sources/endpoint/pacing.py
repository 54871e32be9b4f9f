"""How often, and how many at once. All threads of a process that talk to one server share its pace."""

import ipaddress
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from urllib.parse import urlsplit

from miner.deadlines import NEVER, Deadline


@dataclass(frozen=True)
class Manners:
    at_once: int
    requests_a_second: float | None
    first_back_off: float
    """Seconds before the first retry. Each further one waits twice as long."""


LOCAL = Manners(at_once=8, requests_a_second=None, first_back_off=0.05)
REMOTE = Manners(at_once=1, requests_a_second=5, first_back_off=2)


def is_loopback(url: str) -> bool:
    host = urlsplit(url).hostname or ""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def manners_for(url: str) -> Manners:
    return LOCAL if is_loopback(url) else REMOTE


class Pace:
    def __init__(self, manners: Manners) -> None:
        self.manners = manners
        self._slots = threading.Semaphore(manners.at_once)
        self._lock = threading.Lock()
        self._next_start = 0.0

    @contextmanager
    def turn(self, requests_a_second: float | None, deadline: Deadline = NEVER) -> Iterator[None]:
        """Wait until a request may start, or the deadline has passed, and hold its slot until it ends."""
        rate = self.manners.requests_a_second if requests_a_second is None else requests_a_second
        with self._slots:
            while deadline.left > 0 and (wait := self._claim(1 / rate if rate else 0)) > 0:
                time.sleep(max(min(wait, deadline.left), 0))
            yield

    def pause(self, seconds: float) -> None:
        """Let no thread start a request for this long."""
        with self._lock:
            self._next_start = max(self._next_start, time.monotonic() + seconds)

    def _claim(self, interval: float) -> float:
        with self._lock:
            now = time.monotonic()
            wait = self._next_start - now
            if wait <= 0:
                self._next_start = now + interval
            return wait


_paces: dict[str, Pace] = {}


def pace_of(url: str) -> Pace:
    return _paces.setdefault(urlsplit(url).netloc.lower(), Pace(manners_for(url)))
