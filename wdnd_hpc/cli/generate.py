"""Make synthetic networks like the paper's, or towns with pressure zones."""

import argparse
from pathlib import Path

from wdnd_hpc.cli.exit_status import ExitStatus
from wdnd_hpc.errors import InputError

DEFAULT_PIPES, DEFAULT_MESHEDNESS, DEFAULT_SEED = 100, 0.15, 1

EXAMPLES = """\
examples:
  wdnd-hpc generate --pipes 200 2000 --out networks
  wdnd-hpc generate --pipes 600 --zones 4
  wdnd-hpc generate --suite
  wdnd-hpc generate --names SYN-MP-2-1 SYN-MP-30-3"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EXAMPLES
    what = parser.add_mutually_exclusive_group()
    what.add_argument(
        "--pipes",
        type=int,
        nargs="+",
        metavar="N",
        help=f"one network of each size (default: {DEFAULT_PIPES})",
    )
    what.add_argument("--suite", action="store_true", help="the 150 stand-ins for the paper's instances")
    what.add_argument("--names", nargs="+", metavar="NAME", help="generated networks again, by their names")
    parser.add_argument(
        "--meshedness",
        type=float,
        metavar="M",
        help=f"with --pipes: from 0, a tree, to 0.4 (default: {DEFAULT_MESHEDNESS})",
    )
    parser.add_argument(
        "--zones",
        type=int,
        metavar="Z",
        help="with --pipes: a town of so many pressure zones, with tanks, pumps and valves",
    )
    parser.add_argument(
        "--seed",
        type=int,
        metavar="N",
        help=f"with --pipes: which network of that kind (default: {DEFAULT_SEED})",
    )
    parser.add_argument(
        "--out", type=Path, default=Path("instances"), metavar="DIR", help="where to (default: instances)"
    )


def run(arguments: argparse.Namespace) -> int:
    from wdnd_hpc.generate.network import generate_network
    from wdnd_hpc.generate.recipe import SUITE, recipe_named, recipe_of_size
    from wdnd_hpc.write.atomic import write_atomically

    meshedness, seed = arguments.meshedness, arguments.seed
    if arguments.suite or arguments.names:
        if meshedness is not None or seed is not None or arguments.zones is not None:
            raise InputError("--meshedness, --zones and --seed go with --pipes. A named network has its own.")
        recipes = [recipe_named(name) for name in arguments.names or SUITE]
    else:
        kind = (
            DEFAULT_MESHEDNESS if meshedness is None else meshedness,
            DEFAULT_SEED if seed is None else seed,
            arguments.zones,
        )
        recipes = [recipe_of_size(pipes, *kind) for pipes in arguments.pipes or [DEFAULT_PIPES]]

    files = {arguments.out / f"{recipe.name}.inp": generate_network(recipe).encode() for recipe in recipes}
    for path, text in files.items():
        if path.exists() and path.read_bytes() != text:
            raise InputError(f"{path} exists and holds another network. Move it, or choose another --out.")
    arguments.out.mkdir(parents=True, exist_ok=True)
    for path, text in files.items():
        write_atomically(path, text)
        print(path)
    return ExitStatus.DONE
