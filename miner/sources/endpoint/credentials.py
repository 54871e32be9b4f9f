"""Credentials. They are read from the environment for each request, so that no object holds or pickles them."""

import os
from base64 import b64encode
from dataclasses import dataclass, field

from miner.problems import MinerError

ADVICE = "Set MINER_USER and MINER_PASSWORD (and MINER_AUTH=digest if the server asks for that), or MINER_TOKEN"


@dataclass(frozen=True)
class Credentials:
    scheme: str
    user: str = field(repr=False)
    secret: str = field(repr=False)

    @property
    def header(self) -> str:
        """The `Authorization` header that is sent unasked. Digest has none: it answers a challenge."""
        if self.scheme == "basic":
            return "Basic " + b64encode(os.fsencode(f"{self.user}:{self.secret}")).decode()
        return f"Bearer {self.secret}" if self.scheme == "bearer" else ""


def from_environment() -> Credentials | None:
    user, password, token, scheme = (os.environ.get(f"MINER_{x}", "") for x in ("USER", "PASSWORD", "TOKEN", "AUTH"))
    token = token.strip()
    scheme = scheme.lower() or ("bearer" if token else "basic" if user or password else "")
    if not scheme:
        return None
    if scheme not in ("basic", "digest", "bearer"):
        raise MinerError("MINER_AUTH must be basic, digest or bearer.")
    if scheme == "bearer":
        if not (token and token.isascii() and token.isprintable()):
            raise MinerError("bearer authentication needs a token of printable ASCII characters in MINER_TOKEN.")
        return Credentials(scheme, "", token)
    if not (user and user.isprintable()):
        raise MinerError(f"{scheme} authentication needs a name of printable characters in MINER_USER.")
    return Credentials(scheme, user, password)


def redacted(text: str) -> str:
    """A server's words, without any credentials that it echoes."""
    if credentials := from_environment():
        for secret in (credentials.header.partition(" ")[2], credentials.secret, credentials.user):
            if secret:
                text = text.replace(secret, "***")
    return text
