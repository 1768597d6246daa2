"""Searches that misbehave. The tests copy this file beside their campaigns, as a user would."""

import os
import signal
import sys
from pathlib import Path

import numpy as np


class Faulty:
    """Repeats one test. After `after` tests it has its `fault`, unless a file "mended" exists."""

    def __init__(self, problem, engine, rng, fault="raise", after=150):
        self.engine, self.fault, self.after = engine, fault, after
        self.best = self.current = problem.uniform(len(problem.catalogue) - 1)
        self.iterations = 0

    def advance(self, work):
        for _ in range(work):
            if self.iterations == self.after and not Path("mended").exists():
                getattr(self, f"_{self.fault}")()
            self.engine.test(self.current)
            self.iterations += 1

    def save(self):
        return {"iterations": np.array(self.iterations)}

    def restore(self, state):
        self.iterations = int(state["iterations"])

    def _raise(self):
        raise ZeroDivisionError("the pool is empty")

    def _exit(self):
        sys.exit(0)

    def _announce(self):
        Path(f"announced-{os.getpid()}").touch()

    def _crash(self):
        with Path("crashes").open("a") as crashes:
            crashes.write("x")
        os.kill(os.getpid(), signal.SIGKILL)


class Unsavable(Faulty):
    def save(self):
        return {"moves": np.array([{"pipe": 1}])}
