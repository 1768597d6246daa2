"""What a design changes in the rows of the user's input file."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from wdnd_hpc.epanet.units import Units
from wdnd_hpc.model import Problem
from wdnd_hpc.model.options import Option
from wdnd_hpc.model.sizes import SMALLEST_REAL_DIAMETER, Sizes
from wdnd_hpc.read.inp.options import tidy_options
from wdnd_hpc.read.inp.parts import PIPE_DIAMETER, PIPE_ROUGHNESS, PLACEHOLDER
from wdnd_hpc.read.inp.rows import InpFile, Row
from wdnd_hpc.text.clock import clock


@dataclass
class Edits:
    tokens: defaultdict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    """New tokens, by line and place."""
    lines: defaultdict[int, list[str]] = field(default_factory=lambda: defaultdict(list))
    """New lines, by the line that they follow."""


def _quoted(token: str) -> str:
    return f'"{token}"' if re.search(r"\s", token) else token


def _append(edits: Edits, row: Row, text: str) -> None:
    last = len(row.tokens) - 1
    edits.tokens[row.line][last] = f"{edits.tokens[row.line].get(last, row.tokens[last])} {text}"


def _set_status(edits: Edits, row: Row, is_open: bool) -> None:
    word, place = "Open" if is_open else "Closed", 6 if row.word(6)[:1].isalpha() else 7
    if not row.word(place):
        if not is_open:
            _append(edits, row, word if row.word(6) else f"0 {word}")
    elif row.word(place).startswith("CLOSED") == is_open:
        edits.tokens[row.line][place] = word


def _edit_statuses(problem: Problem, sizes: Sizes, file: InpFile, edits: Edits) -> None:
    options, rows = problem.options, file.sections["PIPES"]
    is_optional = np.r_[options.allow(Option.OMIT), np.ones(len(options.twinned), dtype=np.bool_)]
    is_optional &= options.links < len(rows)
    wanted = {}
    for link, diameter in zip(options.links[is_optional], sizes.diameter[is_optional], strict=True):
        _set_status(edits, rows[link], diameter > 0)
        if "CV" not in (rows[link].word(6), rows[link].word(7)):
            wanted[rows[link].tokens[0]] = "Open" if diameter > 0 else "Closed"
    for row in file.sections["STATUS"]:
        if len(row.tokens) == 2 and row.tokens[0] in wanted:
            edits.tokens[row.line][1] = wanted[row.tokens[0]]
    if wanted and any(len(row.tokens) > 2 for row in file.sections["STATUS"]):  # ranges of links
        edits.lines[file.sections["STATUS"][-1].line] += [
            f" {_quoted(pipe)} {word}" for pipe, word in wanted.items()
        ]


def edit_pipes(problem: Problem, sizes: Sizes, file: InpFile, edits: Edits) -> None:
    """Pipes are the first links, in the order of the file. New duplicates follow the last of them."""
    network, options, rows, settings = (
        problem.network,
        problem.options,
        file.sections["PIPES"],
        tidy_options(file),
    )
    units = Units.of(settings.flow_unit.replace("CMS", "LPS"), settings.law)
    beside = np.r_[options.pipes, options.pipes[options.twinned]].tolist()
    for link, old, diameter, roughness in zip(
        options.links.tolist(), beside, sizes.diameter, sizes.roughness, strict=True
    ):
        tokens = {PIPE_DIAMETER: f"{diameter / units.diameter:.12g}"}
        if roughness != network.roughness[link]:
            tokens[PIPE_ROUGHNESS] = f"{roughness / units.roughness:.12g}"
        if link >= len(rows):
            own = [tokens.get(place, rows[old].tokens[place]) for place in range(1, PIPE_ROUGHNESS + 1)]
            own += [f"{network.minor_loss[link]:.12g}", "CV" if network.is_one_way[link] else "Open"]
            edits.lines[rows[-1].line] += [
                " " + " ".join(map(_quoted, [network.link_ids[link], *own]))
            ] * bool(diameter)
        elif diameter:
            changed = {
                place: token
                for place, token in tokens.items()
                if float(rows[link].tokens[place]) != float(token)
            }
            edits.tokens[rows[link].line] |= changed
        elif network.diameter[link] < SMALLEST_REAL_DIAMETER and not float(rows[link].tokens[PIPE_DIAMETER]):
            edits.tokens[rows[link].line][PIPE_DIAMETER] = PLACEHOLDER
    _edit_statuses(problem, sizes, file, edits)


def edit_time_step(problem: Problem, file: InpFile, edits: Edits) -> None:
    """A design holds at the step that it was sized at."""
    if "time_step" not in problem.statement.settings:
        return
    step, rows = clock(problem.network.operation.times.hydraulic_step), file.sections["TIMES"]
    own = [row for row in rows if row.word(0).startswith("HYDR")]
    for row in own:
        first = next(place for place, token in enumerate(row.tokens) if not token.isalpha())
        edits.tokens[row.line] |= {first: step} | dict.fromkeys(range(first + 1, len(row.tokens)), "")
    if rows and not own:
        edits.lines[rows[-1].line].append(f" Hydraulic Timestep {step}")
