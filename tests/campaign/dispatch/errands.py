"""Errands that worker processes can import."""

import os
import sys
import time
from pathlib import Path


def answer(number, stop):
    return number, os.getpid()


def die(stop):
    os._exit(3)


def wait_for(path, stop):
    while not Path(path).exists():
        time.sleep(0.01)


def touch(path, stop):
    Path(path).touch()


def ignore_the_stop(path, stop):
    with stop.reacting(lambda: None):
        Path(path).touch()
        time.sleep(3600)


def has_imported(module, stop):
    return module in sys.modules
