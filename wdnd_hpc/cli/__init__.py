"""The `wdnd-hpc` command.

Each subcommand is a module with `configure(parser)` and `run(arguments) -> int`. The first line of its
docstring is its summary. It imports the rest of the package inside `run`, so that `--help` is quick.
"""

import argparse
import io
import logging
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import version

from wdnd_hpc.cli.exit_status import ExitStatus
from wdnd_hpc.errors import InputError, InputWarning

COMMANDS = ("solve", "check", "bound", "sweep", "status", "export", "report", "generate", "slurm")


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="wdnd-hpc",
        description="Size the pipes of a water network at least cost, and compare algorithms that do.",
        epilog="example:\n  wdnd-hpc solve town.inp --out town-sized.inp",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {version('wdnd-hpc')}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in COMMANDS:
        module = import_module(f"wdnd_hpc.cli.{name}")
        summary = str(module.__doc__).splitlines()[0]
        # No abbreviations: a flag added later would break the scripts that used them.
        command = commands.add_parser(
            name,
            help=summary,
            description=summary,
            formatter_class=parser.formatter_class,
            allow_abbrev=False,
        )
        module.configure(command)
        command.set_defaults(run=module.run)
    return parser


def _prepare_process() -> None:
    # One rank is one core: no library may start a pool of threads.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    if isinstance(sys.stdout, io.TextIOWrapper):  # an ID that the terminal cannot show is no reason to fail
        sys.stdout.reconfigure(errors="backslashreplace")
    log = logging.getLogger("wdnd_hpc")
    log.handlers = [logging.StreamHandler()]
    log.setLevel(logging.INFO)
    warnings.simplefilter("default", InputWarning)
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"


def main(argv: Sequence[str] | None = None) -> int:
    _prepare_process()
    arguments = build_parser().parse_args(argv)
    try:
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return ExitStatus.BAD_INPUT
    except BrokenPipeError:  # as in `export | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return ExitStatus.DONE
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print(f"error: {place}{error.strerror or error}", file=sys.stderr)
        return ExitStatus.BAD_INPUT
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return ExitStatus.STOPPED
    return status
