"""Prove that no design costs less than some figure, or check such a proof."""

import argparse
import logging
import math
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from wdnd_hpc.cli.bound_summary import sentence
from wdnd_hpc.cli.exit_status import ExitStatus
from wdnd_hpc.cli.json_output import print_json
from wdnd_hpc.cli.problem_flags import add_problem_flags, number, problem_from
from wdnd_hpc.errors import InputError

if TYPE_CHECKING:
    from wdnd_hpc.model import Problem

log = logging.getLogger(__name__)

_AGREEMENT = 1e-5
"""The share by which another machine's check may fall short of a claim: it may halve other spans of flow."""

EXAMPLES = """\
examples:
  wdnd-hpc bound town.toml --time-limit 600 --certificate proof.npz
  wdnd-hpc bound town.toml --verify proof.npz

Ctrl-C ends the work early, and keeps the bound so far."""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EXAMPLES
    add_problem_flags(parser)
    add = parser.add_argument_group("the bound").add_argument
    add("--time-limit", type=number, metavar="S", help="CPU seconds (default: 30)")
    add("--certificate", type=Path, metavar="FILE", help="save the proof")
    add("--verify", type=Path, metavar="FILE", help="check a saved proof, in place of making one")
    add("--json", action="store_true", help="print one JSON object in place of the summary")


def run(arguments: argparse.Namespace) -> int:
    if arguments.verify is None:
        return _prove(arguments)
    if arguments.certificate is not None or arguments.time_limit is not None:
        raise InputError("--verify only checks a proof. Leave out --certificate and --time-limit.")
    return _verify(arguments, problem_from(arguments))


def _prove(arguments: argparse.Namespace) -> int:
    from wdnd_hpc.cli.bound_progress import watch_bound

    if arguments.certificate is not None:
        from wdnd_hpc.cli.output_paths import refuse_bad_outputs

        refuse_bad_outputs(arguments)
    bound, stopped = watch_bound(
        problem_from(arguments), arguments.time_limit, certificate=arguments.certificate
    )
    if arguments.certificate is not None:
        log.info(f"Wrote {arguments.certificate}")
    if arguments.json:
        print_json({**asdict(bound), "infeasible": bound.lower_bound == math.inf})
    else:
        print(sentence(bound.lower_bound), *["A design that holds costs just that."] * bound.optimal)
    return ExitStatus.STOPPED if stopped else ExitStatus.DONE


def _verify(arguments: argparse.Namespace, problem: "Problem") -> int:
    from tqdm import tqdm

    from wdnd_hpc.bound.api import verify

    with tqdm(
        total=1.0, bar_format="{percentage:3.0f}%|{bar:25}| checking", leave=False, disable=None
    ) as bar:
        proved, claim = verify(problem, arguments.verify, lambda share: bar.update(share - bar.n))
    verified = proved >= claim * (1 - _AGREEMENT)
    if arguments.json:
        print_json(
            {"lower_bound": proved, "infeasible": proved == math.inf, "claimed": claim, "verified": verified}
        )
    elif verified:
        print("The proof is sound.", sentence(proved))
    else:
        print(f"The proof does not support its claim of {claim:,.2f}. It shows only this:", sentence(proved))
    return ExitStatus.DONE if verified else ExitStatus.FAILED
