"""Loading a problem from a network file, a problem file or a wntr model."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from wdnd_hpc.model import Problem
from wdnd_hpc.read.problem import read_problem
from wdnd_hpc.read.source import PathLike, open_source
from wdnd_hpc.text.messages import collected_warnings

if TYPE_CHECKING:
    from wntr.network import WaterNetworkModel


def load_problem(
    source: "PathLike | WaterNetworkModel",
    *,
    catalogue: PathLike | None = None,
    min_pressure: float | str | None = None,
    max_velocity: float | str | None = None,
    pressure_limits: PathLike | None = None,
    fixed_pipes: Iterable[str] | None = None,
    pressure_at: str | None = None,
    allow_existing: bool | None = None,
    tank_levels: str | None = None,
    time_step: str | None = None,
    min_diameter: float | str | None = None,
    max_gradient: float | str | None = None,
) -> Problem:
    """Read a sizing problem. An argument that is given overrides the problem file.

    A quantity may be text with its unit, such as "35 psi".

    Args:
        source: An EPANET `.inp` file, a `.toml` problem file, or a wntr `WaterNetworkModel`.
        catalogue: A CSV file of diameters and prices. The default is the paper's.
        min_pressure: Metres of head above every junction; 20 by default.
        max_velocity: Metres a second in every pipe; 2 by default, and `math.inf` for no limit.
        pressure_limits: A CSV file of limits for single junctions.
        fixed_pipes: The IDs of pipes that are kept as they are, and not costed.
        pressure_at: "all", or "customers": a junction with no demand then needs only 0, or what it has today.
        allow_existing: Ease each limit that the file's own diameters miss to what they reach.
        tank_levels: "sustain", the default, or "free" to let tanks end at any level.
        time_step: A hydraulic step shorter than the file's, such as "0:05".
        min_diameter: Millimetres, of the sizes that may be laid.
        max_gradient: Metres of head lost in a kilometre, in the pipes that are laid.

    Raises:
        InputError: A file or value cannot be used. Doubts are issued as `InputWarning`.
    """
    keywords = dict(locals())
    del keywords["source"]
    with collected_warnings() as said:
        draft = read_problem(open_source(source, keywords))
        problem, parts = draft.problem, draft.problem.network.equipment
        if (
            parts.tanks
            or parts.pumps
            or parts.valves
            or draft.allow_existing
            or any(each.any() for each in draft.is_idle)
        ):
            from wdnd_hpc.hydraulics.existing import measure_against_own  # other problems need no Numba

            problem = measure_against_own(draft)
    return replace(problem, statement=replace(problem.statement, warnings=tuple(said)))
