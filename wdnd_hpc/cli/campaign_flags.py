"""The arguments that say which campaign, or which results folder, is meant."""

import argparse
import logging
import re
import tomllib
from pathlib import Path
from typing import Any

log = logging.getLogger(__name__)

_KEYS = (
    "instances",
    "algorithms",
    "seeds",
    "time_limits",
    "max_tests",
    "engine",
    "results",
    "checkpoint_every",
    "variants",
    "bound_time",
)
_DURATION = re.compile(r"(?:(\d+)-(?=\d+:\d+:))?(?:(\d+):(?=\d+:))?(?:(\d+):)?(\d+(?:\.\d*)?)")


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def duration(text: str) -> float:
    """Seconds, from S, M:S, H:M:S or D-H:M:S."""
    if match := _DURATION.fullmatch(text):
        days, hours, minutes, seconds = map(float, match.groups("0"))
        if 0 < (total := ((days * 24 + hours) * 60 + minutes) * 60 + seconds) < 1e9:
            return total
    raise argparse.ArgumentTypeError(f"{text!r} is not a time: give seconds, MM:SS, HH:MM:SS or D-HH:MM:SS")


def _variant(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        raise argparse.ArgumentTypeError(
            f'{text!r} is not like wide={{algorithm="ils+",alpha=0.1}}'
        ) from None


def add_campaign_file(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "campaign",
        nargs="?",
        type=Path,
        metavar="CAMPAIGN.toml",
        help="default: ./campaign.toml, or else the paper's protocol on ./instances",
    )


def add_campaign_keys(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("campaign keys, which override the file").add_argument
    add("--instances", nargs="+", metavar="PATH", help=".inp files, problem files, patterns or folders")
    add("--algorithms", nargs="+", metavar="NAME", help="built-in names, variants or package.module:Class")
    add("--seeds", nargs="+", type=int, metavar="N", help="one number for the seeds 1 to N, or several seeds")
    add("--time-limits", nargs="+", type=float, metavar="S", help="CPU seconds")
    add("--max-tests", nargs="+", type=int, metavar="N", help="designs tested, which is reproducible")
    add("--bound-time", type=float, metavar="S", help="CPU seconds for a lower bound on each instance")
    add("--engine", metavar="NAME", help="auto (default), native or epanet")
    add("--results", metavar="DIR", help="the results folder (default: results)")
    add("--checkpoint-every", type=float, metavar="S", help="seconds between checkpoints (default: 30)")
    add(
        "--variants", nargs="+", type=_variant, metavar="TOML", help="""'wide={algorithm="ils+",alpha=0.1}'"""
    )


def campaign_keys(arguments: argparse.Namespace) -> dict[str, Any]:
    """The flags that were given, as the keys of a campaign file."""
    keys = {key: value for key in _KEYS if (value := getattr(arguments, key)) is not None}
    if len(keys.get("seeds", ())) == 1:
        keys["seeds"] = keys["seeds"][0]
    if "variants" in keys:
        keys["variants"] = {name: table for each in keys["variants"] for name, table in each.items()}
    return keys


def add_results_folder(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "results",
        nargs="?",
        type=Path,
        metavar="RESULTS",
        help="a results folder or a campaign file (default: ./campaign.toml, or else ./results)",
    )


def results_folder(arguments: argparse.Namespace) -> Path:
    """The folder that is meant, which is also named on standard error."""
    from wdnd_hpc.campaign.plan.campaign_file import find_results

    folder, campaign_file = find_results(arguments.results)
    log.info("Reading %s%s.", folder, f", the results folder of {campaign_file}" if campaign_file else "")
    return folder
