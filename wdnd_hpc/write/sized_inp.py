"""Writing a design into the user's own input file."""

import warnings
from collections import defaultdict

from wdnd_hpc.epanet.units import Units
from wdnd_hpc.errors import InputError, InputWarning
from wdnd_hpc.model import Design, Problem
from wdnd_hpc.read.inp.commas import use_decimal_points
from wdnd_hpc.read.inp.options import tidy_options
from wdnd_hpc.read.inp.parts import PIPE_DIAMETER, PIPE_ROUGHNESS
from wdnd_hpc.read.inp.rows import TOKEN, InpFile, code_of, split_rows
from wdnd_hpc.read.text import decode, readable, split_lines

Edits = defaultdict[int, dict[int, str]]
"""New tokens, by line and place."""


def sized_inp(problem: Problem, design: Design) -> bytes:
    """The user's file with new diameters and roughness, in its own units.

    Nothing else changes, except what no EPANET can open: a byte order mark or UTF-16 becomes plain UTF-8,
    decimal commas become points, odd spaces and bare carriage returns become plain ones, and stray text
    becomes a comment.
    """
    text, encoding = decode(problem.source)
    edits: Edits = defaultdict(dict)
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # given when it was loaded
        file = split_rows(problem.name, text)
        for row, place in use_decimal_points(file):
            edits[row.line][place] = row.tokens[place]
        _edit_pipes(problem, design, file, edits)
    lines = split_lines(text)
    for number in set(file.data_lines) - {row.line for row in file.sections["TITLE"]}:
        lines[number - 1] = _edited(lines[number - 1], edits.get(number, {}))
    for number in file.stray_lines:
        lines[number - 1] = f";{lines[number - 1]}"
    text = "".join(line[:-1] + "\n" if line.endswith("\r") else line for line in lines)
    return text.encode("utf-8" if encoding.startswith("utf") else encoding, "surrogateescape")


def differs_only_in_sizes(problem: Problem, data: bytes) -> bool:
    """Whether a file is what `sized_inp` gives for some design, so that replacing it loses nothing else."""
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        try:
            return _less_sizes(data) == _less_sizes(sized_inp(problem, problem.uniform(0)))
        except InputError:
            return False


def _less_sizes(data: bytes) -> list[list[str]]:
    """The words of each line, without the diameter and roughness of any pipe."""
    text = decode(data).content
    lines = [TOKEN.findall(line.replace(";", " ;")) for line in split_lines(text)]
    for row in split_rows("", text).sections["PIPES"]:
        del lines[row.line - 1][PIPE_DIAMETER : PIPE_ROUGHNESS + 1]
    return lines


def _edit_pipes(problem: Problem, design: Design, file: InpFile, edits: Edits) -> None:
    catalogue, rows = problem.catalogue, file.sections["PIPES"]
    options = tidy_options(file)
    units = Units.of(options.flow_unit.replace("CMS", "LPS"), options.law)
    columns = {PIPE_DIAMETER: catalogue.diameter / units.diameter}
    if catalogue.roughness is not None:
        columns[PIPE_ROUGHNESS] = catalogue.roughness / units.roughness
    for place, values in columns.items():
        tokens = [f"{value:.12g}" for value in values]
        for link, pipe_type in zip(problem.sized.tolist(), design.tolist(), strict=True):
            row = rows[link]  # pipes are the first links, in the order of the file
            if float(row.tokens[place]) != float(tokens[pipe_type]):
                edits[row.line][place] = tokens[pipe_type]


def _edited(line: str, tokens: dict[int, str]) -> str:
    """The line with some tokens replaced. Columns that are lined up with spaces stay lined up."""
    if not tokens and line.isascii() and line.rstrip().expandtabs().isprintable():
        return line
    code = code_of(readable(line))
    line = (
        "".join(" " if seen == " " else own for seen, own in zip(code, line, strict=False))
        + line[len(code) :]
    )
    spans = [found.span() for found in TOKEN.finditer(code)]
    for place in sorted(tokens, reverse=True):
        start, end = spans[place]
        token, after = tokens[place], line[end:]
        gap = len(after) - len(after.lstrip(" "))
        if gap > 1:
            token, after = f"{token} ".ljust(end - start + gap), after[gap:]
        line = line[:start] + token + after
    return line
