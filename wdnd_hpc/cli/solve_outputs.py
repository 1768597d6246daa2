"""The files that `solve` and `check` write. A plotting library is imported only where a flag needs it."""

import argparse
import logging
from pathlib import Path

import numpy as np

from wdnd_hpc.cli.output_paths import format_of
from wdnd_hpc.cli.view_flags import wants_views
from wdnd_hpc.hydraulics.assess.assessment import Assessment
from wdnd_hpc.hydraulics.record import binding_cases, record
from wdnd_hpc.hydraulics.verdict import assess
from wdnd_hpc.model import Design, Problem
from wdnd_hpc.model.sizes import Sizes
from wdnd_hpc.text.units import UNIT_SYSTEMS
from wdnd_hpc.write.atomic import write_atomically
from wdnd_hpc.write.schedule import schedule_csv
from wdnd_hpc.write.sized_inp import sized_inp, warn_if_refused
from wdnd_hpc.write.views.geojson import geojson, warn_of_coordinates
from wdnd_hpc.write.views.junction_table import junction_csv
from wdnd_hpc.write.views.pipework import Pipework
from wdnd_hpc.write.views.scene import Scene

log = logging.getLogger(__name__)


def _write(path: Path, data: bytes) -> None:
    write_atomically(path, data)
    log.info(f"Wrote {path}")


def write_outputs(arguments: argparse.Namespace, problem: Problem, design: Design, seen: Assessment) -> None:
    if arguments.out:
        _write(arguments.out, data := sized_inp(problem, design))
        warn_if_refused(str(arguments.out), data)
    if arguments.table:
        _write(
            arguments.table, schedule_csv(problem, design, seen.fastest.value, UNIT_SYSTEMS[arguments.units])
        )
    if wants_views(arguments):
        write_views(arguments, problem, seen)


def write_views(arguments: argparse.Namespace, problem: Problem, seen: Assessment) -> None:
    units, cases = UNIT_SYSTEMS[arguments.units], binding_cases(seen) if arguments.map else []
    scene = _scene(problem, seen, cases)
    if arguments.junction_table:
        _write(arguments.junction_table, junction_csv(scene, units))
    if arguments.geojson:
        warn_of_coordinates(problem.network, arguments.crs)
        _write(arguments.geojson, geojson(scene, arguments.crs))
    if arguments.plot:
        from wdnd_hpc.write.views.drawing import picture

        _write(arguments.plot, picture(scene, format_of(arguments.plot), units))
    if arguments.map:
        from wdnd_hpc.write.views.map.page import map_html

        _write(arguments.map, map_html(_before_and_after(scene, seen.sizes, cases), units))


def _scene(problem: Problem, seen: Assessment, cases: list[int]) -> Scene:
    return Scene(problem, Pipework.of(problem, seen.sizes), record(problem, seen, cases))


def _before_and_after(scene: Scene, sizes: Sizes, cases: list[int]) -> dict[str, Scene]:
    """There is no before where the file has placeholders, or is itself the design."""
    problem, own = scene.problem, Sizes.in_file(scene.problem)
    if own.is_placeholder.any() or np.allclose(
        [own.diameter, own.roughness], [sizes.diameter, sizes.roughness]
    ):
        return {"The design": scene}
    return {"The file's own pipes": _scene(problem, assess(problem, own), cases), "The design": scene}
