"""Finding the reference networks, which are not part of the project."""

import argparse
import os
import warnings
from contextlib import contextmanager
from pathlib import Path

from wdnd_hpc import InputError, InputWarning

_HELP = "docs/networks.md says where each file comes from."
_DEFAULT = os.environ.get("WDND_NETWORKS") or Path(__file__).resolve().parents[3] / "shared" / "networks"


def parser_with_networks(description):
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False
    )
    meaning = "the folder of reference networks (default: $WDND_NETWORKS, or ../shared/networks)"
    parser.add_argument("--networks", type=Path, default=Path(_DEFAULT), metavar="DIR", help=meaning)
    return parser


def find_networks(parser, folder, names):
    """The files' paths. If any is missing, the script ends and says so."""
    if not folder.is_dir():
        parser.error(f"there is no folder {folder}. Name the networks' folder with --networks. {_HELP}")
    if missing := [name for name in names if not (folder / name).is_file()]:
        parser.error(f"{folder} lacks {', '.join(missing)}. {_HELP}")
    return [folder / name for name in names]


@contextmanager
def plain_errors(parser):
    """A file that cannot be read ends the script with the reason."""
    try:
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            yield
    except InputError as error:
        parser.error(str(error))
