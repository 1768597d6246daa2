"""The periods and cases that the map offers. A large network has room for only some of its steps."""

from typing import NamedTuple

import numpy as np

from wdnd_hpc.text.clock import clock
from wdnd_hpc.write.views.scene import Scene, State

MOST_VALUES = 1_500_000
"""For the steps of one design. Each takes five bytes of the file."""
FEWEST_STEPS, MOST_STEPS = 4, 200


class Moment(NamedTuple):
    """With neither a time nor a case, the worst of all."""

    label: str
    time: int | None = None
    case: str | None = None

    def state_in(self, scene: Scene) -> State | None:
        """None if that design's simulation did not get so far."""
        record = scene.record
        if self.case is not None:
            return scene.state(record.cases.index(self.case)) if self.case in record.cases else None
        if self.time is None:
            return scene.worst
        times = record.times[: scene.steps]
        return (
            scene.state(int(times.searchsorted(self.time, "right")) - 1) if self.time <= times[-1] else None
        )


def moments(scene: Scene) -> list[Moment]:
    record = scene.record
    cases = [Moment(case, case=case) for case in record.cases if case is not None]
    steps = [Moment(clock(time), time) for time in record.times[_steps(scene)].tolist()]
    return [Moment("the worst at each place"), *steps, *cases] if len(record.cases) > 1 else steps


def _steps(scene: Scene) -> list[int]:
    """Evenly spread, and always those of the tightest junction and the fastest pipe."""
    network, record, count = scene.problem.network, scene.record, scene.steps
    room = MOST_VALUES // (2 * network.junction_count + 3 * network.link_count)
    if count <= (room := int(np.clip(room, FEWEST_STEPS, MOST_STEPS))):
        return list(range(count))
    times = record.times[:count]
    stride = 3600 * np.ceil(times[-1] / 3600 / room) if times[-1] > 3600 * FEWEST_STEPS else times[-1] / room
    even = times.searchsorted(np.arange(0, times[-1] + 1, stride), "right") - 1
    spare = np.nan_to_num(scene.pressure[:count] - record.min_pressure[:count], nan=np.inf).min(axis=1)
    speed = np.nan_to_num(record.velocity[:count, network.is_pipe]).max(axis=1)
    return sorted({*even.tolist(), int(spare.argmin()), int(speed.argmax())})
