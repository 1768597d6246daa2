"""Writing a design into the user's own input file."""

import warnings

from wdnd_hpc.epanet.refusal import refusal
from wdnd_hpc.errors import InputError, InputWarning
from wdnd_hpc.model import Design, Problem
from wdnd_hpc.model.sizes import Sizes
from wdnd_hpc.read.inp.commas import use_decimal_points
from wdnd_hpc.read.inp.parts import PIPE_DIAMETER, PIPE_ROUGHNESS
from wdnd_hpc.read.inp.rows import TOKEN, code_of, split_rows
from wdnd_hpc.read.text import decode, readable, split_lines
from wdnd_hpc.text.messages import warn
from wdnd_hpc.write.inp_edits import Edits, edit_pipes, edit_time_step


def warn_if_refused(name: str, data: bytes) -> None:
    if complaint := refusal(data):
        warn(
            f"EPANET will refuse {name} ({complaint}), for a fault that the network file has too. "
            "It needs nodes defined before links, and IDs of at most 31 characters."
        )


def sized_inp(problem: Problem, design: Design) -> bytes:
    """The user's file with new diameters and roughness, in its own units; with omitted pipes closed, and
    duplicates added.

    Nothing else changes, except what no EPANET can open: a byte order mark or UTF-16 becomes plain UTF-8,
    decimal commas become points, odd spaces and bare carriage returns become plain ones, and stray text
    becomes a comment.
    """
    text, encoding = decode(problem.source)
    edits = Edits()
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # given when it was loaded
        file = split_rows(problem.name, text)
        for row, place in use_decimal_points(file):
            edits.tokens[row.line][place] = row.tokens[place]
        edit_pipes(problem, Sizes.of_design(problem, design), file, edits)
        edit_time_step(problem, file, edits)
    lines = split_lines(text)
    for number in set(file.data_lines) - {row.line for row in file.sections["TITLE"]}:
        lines[number - 1] = _edited(lines[number - 1], edits.tokens.get(number, {}))
    for number in file.stray_lines:
        lines[number - 1] = f";{lines[number - 1]}"
    ending = "\r\n" if lines[0].endswith("\r\n") else "\n"
    for number, added in edits.lines.items():
        lines[number - 1] = ending.join([lines[number - 1].rstrip("\r\n"), *added, ""])
    text = "".join(line[:-1] + "\n" if line.endswith("\r") else line for line in lines)
    return text.encode("utf-8" if encoding.startswith("utf") else encoding, "surrogateescape")


def differs_only_in_sizes(problem: Problem, data: bytes) -> bool:
    """Whether a file is what `sized_inp` gives for some design, so that replacing it loses nothing else."""
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        try:
            return _less_sizes(problem, data) == _less_sizes(problem, sized_inp(problem, problem.uniform(0)))
        except InputError:
            return False


def _less_sizes(problem: Problem, data: bytes) -> list[list[str]]:
    """The words of each line, without what a design may change."""
    text = decode(data).content
    lines = [TOKEN.findall(line.replace(";", " ;")) for line in split_lines(text)]
    file, options, ids = split_rows("", text), problem.options, problem.network.link_ids
    twins, chosen = (
        {ids[link] for link in links} for links in (options.twins[options.twinned], options.links)
    )
    dropped = {row.line for row in file.rows("PIPES", "STATUS") if row.tokens[0] in twins}
    for row in file.sections["PIPES"]:
        has_status = not options.are_sizes_alone and row.tokens[0] in chosen
        del lines[row.line - 1][PIPE_DIAMETER : len(row.tokens) if has_status else PIPE_ROUGHNESS + 1]
    if not options.are_sizes_alone:
        dropped |= {row.line for row in file.sections["STATUS"] if row.tokens[0] in chosen}
    return [words for number, words in enumerate(lines, 1) if number not in dropped]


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
