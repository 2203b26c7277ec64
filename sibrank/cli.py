"""The command line: finds the command, and turns what the user can put right into a message."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from analytics.errors import InputError
from sibrank import __version__
from sibrank.layers import own_layers
from sibrank.threads import limit_this_process

COMMANDS = (
    "serve",
    "check",
    "run",
    "report",
    "analyses",
    "sets",
    "lists",
    "decisions",
    "fetch",
    "user",
    "team",
    "warm",
    "worker",
)
FAULT = 1
BAD_INPUT = 2
INTERRUPTED = 130


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="sibrank",
        description="Which banks are systemically important, and how sure anyone can be of it.",
    )
    parser.add_argument("--version", action="version", version=f"sibrank {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in COMMANDS:
        module = import_module(f"sibrank.commands.{name}")
        summary = (module.__doc__ or "").partition("\n")[0]
        command = commands.add_parser(name, help=summary, description=summary)
        module.configure(command)
        command.set_defaults(execute=module.execute)
    return parser


@own_layers()
def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may lack Δ, or a bank's letters
    arguments = build_parser().parse_args(argv)
    limit_this_process()
    try:
        status = arguments.execute(arguments)
        sys.stdout.flush()
    except InputError as error:
        return _refuse(str(error))
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        place = f" '{error.filename}'" if error.filename else " a file"
        return _refuse(
            f"Cannot use{place}: {error.strerror or error}. Check the path, its permissions and the disk."
        )
    except MemoryError:
        return _refuse("There is not enough memory. Choose fewer banks or a shorter span.")
    except KeyboardInterrupt:
        return INTERRUPTED
    except Exception as error:
        if os.environ.get("SIBRANK_DEBUG"):
            raise
        _refuse(f"A fault in sibrank: {type(error).__name__}: {error}. Set SIBRANK_DEBUG=1 to see where.")
        return FAULT
    return status


def _refuse(message: str) -> int:
    print(f"sibrank: {message}", file=sys.stderr)
    return BAD_INPUT
