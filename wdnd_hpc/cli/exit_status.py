"""What the command's exit status means."""

from enum import IntEnum


class ExitStatus(IntEnum):
    DONE = 0
    FAILED = 1
    """A task failed, no feasible design was found, or `check` found a violation."""
    BAD_INPUT = 2
    STOPPED = 75
    """Stopped on request, with work left."""
