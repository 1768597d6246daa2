"""Every step of the standing design's day, and of the day that is being simulated.

A step starts from the standing day's like step, which has the same load and the same switches, shifted by how
far the two days were apart a step before. After a small change of design, that often needs no correction.
"""

import numpy as np

from wdnd_hpc.compiled.kernel import inline, routine
from wdnd_hpc.compiled.struct import Array, Struct, onwards
from wdnd_hpc.hydraulics.operated.day.controls import DAY
from wdnd_hpc.hydraulics.operated.day.tanks import Tanks
from wdnd_hpc.hydraulics.operated.steady.layout import NONE
from wdnd_hpc.hydraulics.operated.steady.state import Steady
from wdnd_hpc.model import Network

STEPS_PER_PERIOD, EVENTS_PER_DAY, EVENTS_PER_SWITCH = 4, 400, 10
"""A day with more steps than these allow is one of valves that chatter, and counts as unsolved."""
UNLIKE = 0
"""The signature of a step that no other may start from."""
COLUMNS = ("time", "load", "signature", "trigger", "unknowns", "status", "setting", "volume", "inflow")


class Diary(Struct):
    """Two books of `capacity` pages, a page for each step. They swap when a new design comes to stand."""

    capacity: int
    standing: Array
    """One number: the standing day's book."""
    length: Array
    """By book."""
    time: Array
    load: Array
    signature: Array
    """A hash of the switches and of which tanks were full or empty, before the step was solved."""
    trigger: Array
    """The tank whose level ended the step, or NONE."""
    unknowns: Array
    status: Array
    setting: Array
    volume: Array
    inflow: Array


def new_diary(network: Network, steady: Steady, tanks: Tanks) -> Diary:
    days, switch_count = 1 + network.operation.times.duration // (DAY + 1), steady.graph.switch_count
    events = EVENTS_PER_DAY + EVENTS_PER_SWITCH * (len(network.equipment.pumps) + tanks.count)
    capacity = STEPS_PER_PERIOD * network.period_count + days * events
    time, load, signature, trigger = np.zeros((4, 2, capacity), dtype=np.int64)
    return Diary(
        capacity=capacity,
        standing=np.zeros(1, dtype=np.int64),
        length=np.zeros(2, dtype=np.int64),
        time=time,
        load=load,
        signature=signature,
        trigger=trigger,
        unknowns=np.zeros((2, capacity, steady.unknown_count)),
        status=np.zeros((2, capacity, switch_count), dtype=np.int8),
        setting=np.zeros((2, capacity, switch_count)),
        volume=np.zeros((2, capacity, tanks.count)),
        inflow=np.zeros((2, capacity, tanks.count)),
    )


@inline
def standing_page(diary: Diary, step: int) -> int:
    return diary.standing[0] * diary.capacity + step


@inline
def new_page(diary: Diary, step: int) -> int:
    return (1 - diary.standing[0]) * diary.capacity + step


@routine
def copy(source: Array, target: Array, count: int) -> None:
    for k in range(count):
        target[k] = source[k]


@routine
def sign(steady: Steady, tanks: Tanks) -> int:
    switches, signature = steady.switches, 1
    for switch in range(steady.graph.switch_count):
        signature = signature * 1_000_003 + switches.status[switch] + 8 * switches.is_shut[switch]
        signature += 16 * int(switches.setting[switch] * 1e6)
    for tank in range(tanks.count):
        signature = signature * 1_000_003 + steady.is_full[tank] + 2 * steady.is_empty[tank]
    return signature


@routine
def like_page(diary: Diary, time: int, load: int, signature: int) -> int:
    """Of the standing day's like steps, the nearest in time; or NONE."""
    found, first = NONE, standing_page(diary, 0)
    for page in range(first, first + diary.length[diary.standing[0]]):
        if diary.load[page] == load and diary.signature[page] == signature:
            if diary.time[page] >= time:
                return page if found == NONE or diary.time[page] - time < time - diary.time[found] else found
            found = page
    return found


@routine
def start_from(diary: Diary, steady: Steady, page: int, last_like: int) -> None:
    """`last_like` is the like step of the step before, if that had the same switches throughout."""
    count, switches = steady.unknown_count, steady.graph.switch_count
    copy(onwards(diary.status, page * switches), steady.switches.status, switches)
    then, before = onwards(diary.unknowns, page * count), onwards(diary.unknowns, last_like * count)
    if last_like == NONE:
        copy(then, steady.unknowns, count)
        return
    for k in range(count):
        steady.unknowns[k] += then[k] - before[k]


@routine
def write_page(diary: Diary, steady: Steady, tanks: Tanks, page: int) -> None:
    count, switches = steady.unknown_count, steady.graph.switch_count
    diary.load[page], diary.trigger[page] = steady.load[0], NONE
    copy(steady.unknowns, onwards(diary.unknowns, page * count), count)
    copy(steady.switches.status, onwards(diary.status, page * switches), switches)
    copy(steady.switches.setting, onwards(diary.setting, page * switches), switches)
    copy(tanks.volume, onwards(diary.volume, page * tanks.count), tanks.count)
    copy(tanks.inflow, onwards(diary.inflow, page * tanks.count), tanks.count)


@routine
def read_page(diary: Diary, steady: Steady, page: int) -> None:
    count, switches = steady.unknown_count, steady.graph.switch_count
    steady.load[0] = diary.load[page]
    copy(onwards(diary.unknowns, page * count), steady.unknowns, count)
    copy(onwards(diary.status, page * switches), steady.switches.status, switches)
    copy(onwards(diary.setting, page * switches), steady.switches.setting, switches)
