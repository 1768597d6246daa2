"""check"""

import argparse


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("problem")


def run(arguments: argparse.Namespace) -> int:
    raise NotImplementedError
