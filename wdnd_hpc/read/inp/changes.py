"""What a problem changes in the copy of its network."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from wdnd_hpc.read.inp.rows import InpFile, Row

PIPE_STATUS = 7
"""Its place in a row of [PIPES]."""


@dataclass(frozen=True)
class Changes:
    step: int | None = None
    """The hydraulic step, in seconds."""
    is_open: Mapping[str, bool] = field(default_factory=dict)
    """By the ID of a link."""
    twins: Mapping[str, str] = field(default_factory=dict)
    """New pipes, by the ID of the pipe that each lies beside."""


def change_links(file: InpFile, changes: Changes) -> None:
    pipes = {row.tokens[0]: row for row in file.sections["PIPES"]}
    for link, is_open in changes.is_open.items():
        if link not in pipes or pipes[link].word(PIPE_STATUS) != "CV":
            file.sections["STATUS"].append(Row(0, [link, "OPEN" if is_open else "CLOSED"]))
        elif not is_open:
            pipes[link].tokens[PIPE_STATUS] = "CLOSED"
    for pipe, twin in changes.twins.items():
        kept = PIPE_STATUS + (pipes[pipe].word(PIPE_STATUS) == "CV")
        file.sections["PIPES"].append(Row(pipes[pipe].line, [twin, *pipes[pipe].tokens[1:kept]]))
