"""What a design must keep to."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from wdnd_hpc.model.network import Network
from wdnd_hpc.model.types import Bools, Floats


class Fault(IntEnum):
    """What can go wrong with a node or a link, besides its pressure or speed."""

    # The simulation makes or loses water. Nothing excuses these.
    OVERDRAWN = 0
    """A tank gives water that it does not hold."""
    OVERFILLED = 1
    """A full tank with no overflow goes on taking water."""
    CUT_OFF = 2
    """A junction with a demand has no open way to a source."""
    FALSE_FLOW = 3
    """A valve passes what it could not."""

    # A part does not do its job.
    LOW_AT_END = 4
    STARVED = 5
    """A flow-control valve passes less than its setting."""
    BEYOND_CURVE = 6
    CANNOT_LIFT = 7
    CANNOT_HOLD = 8
    """A pressure valve cannot keep its setting."""

    # Worth a warning.
    DRAINED = 9
    """A tank runs empty. A search avoids it, since what follows differs between EPANET's versions."""
    HUGE_LIFT = 10
    """A pump of constant power lifts more than a real one would. A search avoids that too."""
    SPILLS = 11
    DRY_EMITTER = 12
    """It stands above the grade line, and is kept from drawing water in."""


@dataclass(frozen=True, eq=False)
class Duties:
    """What tanks, pumps and valves must go on doing through the normal day."""

    lowest_end: Floats
    """By tank, the level that it may end at."""
    excused: frozenset[tuple[Fault, int]]
    """The faults, each at a node or link, that the file's own diameters have too."""
    may_starve: Bools
    """(periods, valves): likewise for `Fault.STARVED`."""


@dataclass(frozen=True)
class Easing:
    """A limit that the file's own diameters miss."""

    kind: str
    id: str
    limit: float
    eased_to: float
    case: str | None
    """The case in which they miss it by most. It is eased in all the cases of the same table."""


@dataclass(frozen=True, eq=False)
class Limits:
    """What must hold in every period. An infinite value is no limit."""

    min_pressure: Floats
    """Metres of head above each junction."""
    max_pressure: Floats
    max_velocity: float
    """m/s, in every pipe, fixed ones too."""
    velocity: Floats | None = None
    """By link, in place of `max_velocity`, where that has been eased for some."""
    gradient: Floats | None = None
    """By link: the metres of head that it may lose in a kilometre, if it is laid new."""
    duties: Duties | None = None

    def speeds(self, network: Network) -> Floats:
        """The velocity limit of each link."""
        return np.where(
            network.is_pipe, self.max_velocity if self.velocity is None else self.velocity, np.inf
        )
