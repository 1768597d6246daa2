"""Reading back the clock, controls and rules of an open project."""

from wdnd_hpc.epanet import codes
from wdnd_hpc.epanet.project import Project
from wdnd_hpc.epanet.settings import pressure_unit, setting_units
from wdnd_hpc.model import Indices
from wdnd_hpc.model.operation import (
    Action,
    Control,
    LinkStatus,
    Operation,
    Premise,
    Quantity,
    Relation,
    Rule,
    Times,
    Trigger,
)

_TIMES = (
    *(codes.DURATION, codes.HYDRAULIC_STEP, codes.PATTERN_STEP, codes.PATTERN_START),
    *(codes.REPORT_STEP, codes.RULE_STEP, codes.START_CLOCK),
)
_RULE_TOLERANCE = 1e-3


def read_operation(project: Project, junction_count: int, link_kinds: Indices) -> Operation:
    reader = _Reader(project, junction_count, link_kinds)
    return Operation(
        times=Times._make(project.seconds("gettimeparam", each) for each in _TIMES),
        controls=tuple(reader.control(*each) for each in enumerate(project.rows("CONTROLS"), 1)),
        rules=tuple(reader.rule(index + 1) for index in range(project.count(codes.RULE_COUNT))),
    )


class _Reader:
    def __init__(self, project: Project, junction_count: int, link_kinds: Indices) -> None:
        self._project, self._junction_count, self._kinds = project, junction_count, link_kinds
        self._pressure, self._settings, units = pressure_unit(project), setting_units(project), project.units
        self._units = dict.fromkeys((Quantity.DEMAND, Quantity.FLOW), units.flow)
        self._units |= dict.fromkeys((Quantity.HEAD, Quantity.GRADE, Quantity.LEVEL), units.length)
        self._units[Quantity.PRESSURE] = self._pressure

    def _setting_unit(self, link: int) -> float:
        return self._settings.get(int(self._kinds[link]), 1.0)

    def _action(self, link: int, status: LinkStatus | None, setting: float) -> Action:
        if status is None and self._kinds[link] <= codes.PIPE:
            status = LinkStatus.OPEN if setting else LinkStatus.CLOSED
        return Action(link, status, None if status else setting * self._setting_unit(link))

    def control(self, index: int, row: list[str]) -> Control:
        """The row tells an open valve from one that is set to 1, which EPANET 2.2's getter does not."""
        trigger, link, setting, node, value = self._project.several("getcontrol", (index,), "iidid")
        action = self._action(link - 1, LinkStatus.__members__.get(row[2].upper()), setting)
        if not node:
            return Control(action, Trigger(trigger), None, value)
        unit = self._pressure if node <= self._junction_count else self._project.units.length
        return Control(action, Trigger(trigger), node - 1, value * unit)

    def rule(self, index: int) -> Rule:
        premises, then, otherwise, priority = self._project.several("getrule", (index,), "iiid")
        return Rule(
            tuple(self._premise(index, place + 1) for place in range(premises)),
            tuple(self._ruled("getthenaction", index, place + 1) for place in range(then)),
            tuple(self._ruled("getelseaction", index, place + 1) for place in range(otherwise)),
            priority,
        )

    def _premise(self, *place: int) -> Premise:
        answers = self._project.several("getpremise", place, "iiiiiid")
        join, subject, index, quantity, relation, status, value = answers
        quantity = Quantity(quantity)
        unit = (
            self._setting_unit(index - 1) if quantity is Quantity.SETTING else self._units.get(quantity, 1.0)
        )
        return Premise(
            is_alternative=join == codes.OR,
            node=index - 1 if subject == codes.OF_NODE else None,
            link=index - 1 if subject == codes.OF_LINK else None,
            quantity=quantity,
            relation=Relation(relation),
            value=LinkStatus(status) if status > 0 else value * unit,
            tolerance=_RULE_TOLERANCE * unit,
        )

    def _ruled(self, getter: str, *place: int) -> Action:
        link, status, setting = self._project.several(getter, place, "iid")
        return self._action(link - 1, LinkStatus(status) if status > 0 else None, setting)
