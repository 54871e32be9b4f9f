"""The optional libraries, and how to get them."""

import shlex

EXTRAS = {
    "cluster": ("distributed>=2025.1",),
    "dl": ("JPype1>=1.5",),
    "learn": ("rapidfuzz>=3.9", "scikit-learn>=1.6", "threadpoolctl>=3.5"),
}
"""As in pyproject.toml."""


def install_command(extra: str) -> str:
    """It names the libraries themselves: the miner is on no package index, so its own name could fetch anything."""
    return shlex.join(["pip", "install", *EXTRAS[extra]])
