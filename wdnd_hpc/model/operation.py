"""How a network is run: its clock, controls and rules, in SI units. The enums' values are EPANET's."""

from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple


class Times(NamedTuple):
    """Seconds. A step also ends at each change of pattern, report, tank event and control."""

    duration: int = 0
    hydraulic_step: int = 3600
    pattern_step: int = 3600
    pattern_start: int = 0
    report_step: int = 3600
    rule_step: int = 360
    start_clock: int = 0


class LinkStatus(Enum):
    OPEN = 1
    CLOSED = 2
    ACTIVE = 3


class Action(NamedTuple):
    """Gives a link a status or else a setting: a pump's speed, or as in `Valve.setting`."""

    link: int
    status: LinkStatus | None
    setting: float | None


class Trigger(Enum):
    BELOW = 0
    ABOVE = 1
    TIME = 2
    CLOCK_TIME = 3


class Control(NamedTuple):
    action: Action
    trigger: Trigger
    node: int | None
    value: float
    """A tank's level or a junction's pressure, or else seconds."""


class Quantity(Enum):
    DEMAND = 0
    HEAD = 1
    GRADE = 2
    LEVEL = 3
    PRESSURE = 4
    FLOW = 5
    STATUS = 6
    SETTING = 7
    TIME = 9
    CLOCK_TIME = 10
    FILL_TIME = 11
    DRAIN_TIME = 12


class Relation(Enum):
    EQUAL = 0
    UNEQUAL = 1
    AT_MOST = 2
    AT_LEAST = 3
    BELOW = 4
    ABOVE = 5


class Premise(NamedTuple):
    """About a node, a link, or with neither the whole system."""

    is_alternative: bool
    """Whether OR joins it to those before."""
    node: int | None
    link: int | None
    quantity: Quantity
    relation: Relation
    value: float | LinkStatus
    tolerance: float
    """Within which EPANET takes two values for equal: a thousandth of the file's unit."""


class Rule(NamedTuple):
    premises: tuple[Premise, ...]
    then: tuple[Action, ...]
    otherwise: tuple[Action, ...]
    priority: float


@dataclass(frozen=True, eq=False)
class Operation:
    times: Times = Times()  # noqa: RUF009 (a tuple)
    controls: tuple[Control, ...] = ()
    rules: tuple[Rule, ...] = ()

    @property
    def actions(self) -> list[Action]:
        """All that a control or a rule may do."""
        ruled = (action for rule in self.rules for action in (*rule.then, *rule.otherwise))
        return [*(control.action for control in self.controls), *ruled]
