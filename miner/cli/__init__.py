"""The command line: arguments, progress, printing and exit status.

Commands import what they run only when they run, so that `--help` answers at once.
"""

import io
import os
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

import click

from miner.cli.check_command import check
from miner.cli.explain_command import explain
from miner.cli.mine_command import mine
from miner.cli.process import tune_process
from miner.cli.publish_command import publish
from miner.cli.repair_command import apply, repair
from miner.cli.shapes_command import shapes
from miner.cli.status import ERROR, INTERRUPTED, PIPE_CLOSED
from miner.cli.suspects_command import suspects
from miner.problems import MinerError


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        """In the order in which one needs them."""
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            # As after `| head`. Click's status would be 1, which here means that a contradiction was found.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return PIPE_CLOSED


@click.group(
    cls=_Commands,
    commands=[mine, explain, check, publish, repair, apply, suspects, shapes],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.version_option(package_name="antipattern-miner", prog_name="antipattern-miner")
def cli() -> None:
    """Find every contradiction in a knowledge graph, and catalogue them as anti-patterns with exact counts.

    A SOURCE is the URL of a SPARQL endpoint, an RDF file, a folder of them, or - for standard input. All sources of a
    call form one graph, so an ontology file can stand beside an endpoint that holds only data.

    \b
      miner mine ontology.owl data.ttl -o out
      miner mine http://localhost:8890/sparql -o out
    """


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    tune_process()
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A pipe on Windows is in a code page such as cp1252, where Ł must be \u0141. Python does this for stderr only.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = cli.main(arguments, prog_name="miner", standalone_mode=False)
    except click.ClickException as error:
        error.show()
        status = ERROR
    except click.Abort as error:
        status = _fail("interrupted.", INTERRUPTED, error.__cause__)
    except MinerError as error:
        status = _fail(str(error), ERROR, error)
    except OSError as error:
        status = _fail(f"{error.filename}: {error.strerror}." if error.filename else f"{error}.")
    except MemoryError:
        status = _fail("out of memory. Try --memory-limit, or a smaller --budget.")
    except Exception as error:
        # Python's own status would be 1, which here means that a contradiction was found.
        if os.environ.get("MINER_DEBUG"):
            raise
        status = _fail(f"a fault in the miner ({error!r}). Please report it, with the output under MINER_DEBUG=1.")
    sys.exit(status)


def _fail(message: str, status: int = ERROR, cause: BaseException | None = None) -> int:
    click.echo("\n".join([f"error: {message}", *getattr(cause, "__notes__", ())]), err=True)
    return status
