"""Judging stored designs again, where the rules have become stricter since they passed."""

from collections.abc import Callable
from functools import lru_cache

from wdnd_hpc.campaign.store.records import Identity
from wdnd_hpc.campaign.store.run_file import RULES, Figures
from wdnd_hpc.errors import InputError
from wdnd_hpc.model import Design, Problem
from wdnd_hpc.model.sizes import Sizes

FAILS = "The stored design fails under the present rules"
UNKNOWN = "The stored design cannot be judged under the present rules"


class Rejudge:
    """The first rules were too lax only for networks with more than pipes and reservoirs."""

    def __init__(self, problem: Callable[[str], Problem]) -> None:
        self._problem = lru_cache(maxsize=1)(problem)
        self._is_plain: dict[str, bool] = {}
        self._flags: dict[tuple[str, bytes], str] = {}

    def is_in_doubt(self, identity: Identity, figures: Figures) -> bool:
        # Under the first rules, the native engine took no other networks than plain ones.
        if not figures.feasible or figures.rules >= RULES or identity.engine == "native":
            return False
        if (instance := identity.instance) not in self._is_plain:
            try:
                self._is_plain[instance] = not self._problem(instance).network.extras
            except InputError:
                self._is_plain[instance] = False
        return not self._is_plain[instance]

    def flag(self, instance: str, design: Design) -> str:
        """Why the design cannot be trusted, or nothing if it holds."""
        key = instance, design.tobytes()
        if key not in self._flags:
            self._flags[key] = self._judge(instance, design)
        return self._flags[key]

    def _judge(self, instance: str, design: Design) -> str:
        from wdnd_hpc.hydraulics.verdict import assess  # most folders are read without Numba

        try:
            problem = self._problem(instance)
            assessment = assess(problem, Sizes.of_design(problem, design))
        except InputError as error:
            return f"{UNKNOWN}: {error}"
        return "" if assessment.feasible else f"{FAILS}: {assessment.violations()[0]}."
