"""Report."""

import argparse


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out")


def run(arguments: argparse.Namespace) -> int:
    raise NotImplementedError
