"""usage: MINER_DATASETS=FOLDER python -m benchmarks [NAME...]

Prints Markdown. Without a name it runs all benchmarks, which takes about two hours and 30 GB of temporary space.
"""

import os
import platform
import sys
from importlib import import_module

from benchmarks.measuring import datasets

NAMES = (
    "speed",
    "dumps",
    "scale",
    "hubs",
    "endpoint",
    "queries",
    "peers",
    "hard",
    "wild",
    "w3c",
    "syntaxes",
    "plan",
    "plan_cost",
    "repair",
    "learning",
)


def main(names):
    if unknown := set(names) - set(NAMES):
        sys.exit(f"{__doc__}\nThere is no benchmark {', '.join(sorted(unknown))}. The names are {', '.join(NAMES)}.")
    datasets()
    print(f"{os.cpu_count()} cores, {platform.machine()}, {platform.system()}, Python {platform.python_version()}")
    sys.argv[1:] = []
    for name in names or NAMES:
        print(f"\n## {name}\n", flush=True)
        import_module(f"benchmarks.{name}").main()


if __name__ == "__main__":
    main(sys.argv[1:])
