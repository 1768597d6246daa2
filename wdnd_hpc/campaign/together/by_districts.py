"""Workers that share out the districts of each wave. This process tests the whole, and plans the waves."""

import heapq
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from wdnd_hpc.campaign.dispatch.stop import Stop
from wdnd_hpc.campaign.together.resumable import Resumable
from wdnd_hpc.model import Indices
from wdnd_hpc.search.budget import Budget, Stopwatch
from wdnd_hpc.search.districts import Districts
from wdnd_hpc.search.districts.visit import Call, Finding, Visit
from wdnd_hpc.search.run import Run


class Report(NamedTuple):
    finding: Finding
    counters: Indices
    cpu_seconds: float


@dataclass(frozen=True)
class VisitErrand:
    number: int
    call: Call

    def __call__(self, stop: Stop) -> Report:
        with (clock := Stopwatch()).running():
            visit = Visit(self.call)
            while not visit.done:
                visit.advance(1000)
        return Report(visit.finding, visit.engine.counters, clock.cpu_seconds)


class ByDistricts(Resumable):
    """Its clock shows the time that would pass with a core for each process: its own CPU time, and for each
    wave that of the busiest worker. Where workers outnumber districts, each district gets several visits.
    """

    search: Districts

    def _go_on(self, budget: Budget, should_stop: Callable[[], bool], due: float) -> bool:
        budget = replace(budget, max_tests=budget.max_tests and budget.max_tests * self._crew.size)

        def should_pause() -> bool:
            return should_stop() or time.monotonic() >= due

        while not Run.advance(self, budget, lambda: bool(self.search.waves.waiting) or should_pause()):
            if should_pause():
                return False
            self._share_out(budget, should_stop, due)
        return True

    def _share_out(self, budget: Budget, should_stop: Callable[[], bool], due: float) -> None:
        waves, busy, began = self.search.waves, [0.0] * self._crew.size, self.clock.cpu_seconds
        copies, wall = max(1, self._crew.size // waves.district_count), time.monotonic()
        reports: dict[int, dict[tuple[int, ...], Report]] = defaultdict(dict)
        cutting = Stopwatch()

        def errands() -> Iterator[VisitErrand]:
            for place, number in enumerate(list(waves.waiting)):
                if place and (budget.seconds_left(began + busy[0]) <= 0 or time.monotonic() >= due):
                    return
                with cutting.running():
                    call = waves.call(number)
                if call.district.is_empty:
                    waves.take(number, call, call.district.design)
                    continue
                for copy in range(copies):
                    yield VisitErrand(number, call._replace(seed=(*call.seed[:-1], copy)))

        for errand, report in self._crew.replies(errands(), should_stop):
            heapq.heapreplace(busy, busy[0] + report.cpu_seconds)
            self.clock.cpu_seconds = began + cutting.cpu_seconds + max(busy)
            (found := reports[errand.number])[errand.call.seed] = report
            if len(found) == copies:
                best = min((found[seed].finding for seed in sorted(found)), key=lambda finding: finding[:2])
                waves.take(errand.number, errand.call, best.design)
                self.engine.counters += sum(each.counters for each in found.values())
        self.clock.wall_seconds += time.monotonic() - wall
