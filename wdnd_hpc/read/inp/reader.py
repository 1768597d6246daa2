"""From the bytes of an input file to a network."""

import re
import warnings
from contextlib import suppress
from dataclasses import replace

import numpy as np

from wdnd_hpc.epanet import codes
from wdnd_hpc.epanet.periods import step_times
from wdnd_hpc.epanet.project import EpanetError, Project
from wdnd_hpc.epanet.reading import read_network
from wdnd_hpc.errors import InputError, InputWarning
from wdnd_hpc.model import Floats, Network
from wdnd_hpc.read import ceilings
from wdnd_hpc.read.inp.changes import Changes
from wdnd_hpc.read.inp.rows import InpFile, split_rows
from wdnd_hpc.read.inp.tidy import Tidied, tidy
from wdnd_hpc.read.text import decode
from wdnd_hpc.text.messages import quoted, some

_COMPLAINT = re.compile(
    r"(?:Input )?Error (\d+): *(.*?)(?: +in (?:\[\w+\] section|following line.*|Rule.*))?:?"
)


def read_inp(name: str, data: bytes, changes: Changes | None = None) -> Network:
    """The network in a file. `name` is for messages."""
    file = split_rows(name, decode(data).content)
    tidied = tidy(file, changes or Changes())
    try:
        with Project(tidied.text) as project:
            times = step_times(project)
            size = len(times) * project.count(codes.NODE_COUNT)
            ceilings.refuse_above(ceilings.NODE_PERIODS, size, "nodes times periods", name, "Shorten it.")
            network = read_network(project, times)
    except EpanetError as error:
        raise _in_users_terms(error, file, tidied) from None
    node_ids = tuple(tidied.originals.get(node, node) for node in network.node_ids)
    network = replace(
        network,
        node_ids=node_ids,
        link_ids=tuple(tidied.originals.get(link, link) for link in network.link_ids),
        coordinates=_coordinates(file, node_ids),
    )
    _refuse_islands(file, network)
    return network


def read_tags(data: bytes) -> dict[str, str]:
    """By the ID of a link."""
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # given when the network was read
        rows = split_rows("", decode(data).content).sections["TAGS"]
    return {row.tokens[1]: " ".join(row.tokens[2:]) for row in rows if row.word(0) == "LINK" and row.word(2)}


def _coordinates(file: InpFile, node_ids: tuple[str, ...]) -> Floats:
    """The map is only for drawing, so its faults are passed over."""
    given = {row.tokens[0]: row.tokens[1:3] for row in file.sections["COORDINATES"]}
    coordinates = np.full((len(node_ids), 2), np.nan)
    for node, node_id in enumerate(node_ids):
        with suppress(KeyError, ValueError):
            x, y = map(float, given[node_id])
            if abs(x) < ceilings.MAGNITUDE and abs(y) < ceilings.MAGNITUDE:
                coordinates[node] = x, y
    return coordinates


def _refuse_islands(file: InpFile, network: Network) -> None:
    if len(island := network.unreached_junctions(np.ones(network.link_count, dtype=bool))):
        names = some([network.node_ids[junction] for junction in island])
        raise file.error(
            file.sections["JUNCTIONS"][island[0]],
            f"no path leads from a reservoir or tank to junctions {names}. Connect or remove them.",
        )


def _in_users_terms(error: EpanetError, file: InpFile, tidied: Tidied) -> InputError:
    """EPANET's first complaint, at the user's line. It echoes the row, or else ends with the ID at fault."""
    for line, echo in zip(error.report, [*error.report[1:], ""], strict=True):
        if not (found := _COMPLAINT.fullmatch(line)) or not found[2]:
            continue
        complaint = tidied.restore(" ".join(found[2].split()))
        if row := tidied.rows.get(" ".join(echo.split())):
            return file.error(
                row, f"{complaint}, in {quoted(' '.join(row.tokens))} (EPANET error {found[1]})."
            )
        for row in file.rows("TANKS" if found[1] == "225" else "PUMPS"):
            if complaint.endswith(f" {row.tokens[0]}"):
                return file.error(row, f"{complaint} (EPANET error {found[1]}).")
        return InputError(f"{file.name}: {complaint} (EPANET error {found[1]}).")
    return InputError(f"{file.name}: EPANET cannot read it ({error}).")
