"""The ID of a pipe's duplicate, by which a model that we wrote is recognised when it is read again."""

import zlib
from itertools import count

from wdnd_hpc.model import Network

_LONGEST_ID = 31
"""Bytes, in EPANET."""


def _name(pipe: str, number: int) -> str:
    suffix = f"-dup{number if number > 1 else ''}"
    if len((pipe + suffix).encode(errors="replace")) <= _LONGEST_ID and " " not in pipe:
        return pipe + suffix
    start = "".join(each for each in pipe if each.isascii() and each.isalnum())[:14]
    return f"{start}-{zlib.crc32(pipe.encode(errors='replace')):08x}{suffix}"


def twin_id(network: Network, links: dict[str, int], link: int, taken: set[str]) -> str:
    """An ID that is free, or that of a pipe which lies beside the link already and is not `taken`."""
    ends = network.start[link], network.end[link]
    for name in (_name(network.link_ids[link], number) for number in count(1)):
        other = links.get(name)
        if other is None:
            break
        if (
            name not in taken
            and network.is_pipe[other]
            and (network.start[other], network.end[other]) == ends
        ):
            break
    return name
