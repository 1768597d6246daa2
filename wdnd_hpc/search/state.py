"""Putting saved states together and taking them apart."""

import numpy as np

from wdnd_hpc.model import State

_WORD = 2**64


def nest(group: str, state: State) -> State:
    """A copy of the state with its names inside a group."""
    return {f"{group}/{name}": np.array(values) for name, values in state.items()}


def unnest(group: str, state: State) -> State:
    """The part of a state that `nest` put in a group."""
    prefix = f"{group}/"
    return {name.removeprefix(prefix): values for name, values in state.items() if name.startswith(prefix)}


def save_generator(rng: np.random.Generator) -> State:
    """A PCG64 generator as six words: state and increment (high, low), then its half-used word."""
    saved = rng.bit_generator.state
    wide = saved["state"]
    words = [
        *divmod(wide["state"], _WORD),
        *divmod(wide["inc"], _WORD),
        saved["has_uint32"],
        saved["uinteger"],
    ]
    return {"pcg64": np.array(words, dtype=np.uint64)}


def restore_generator(rng: np.random.Generator, state: State) -> None:
    state_high, state_low, step_high, step_low, has_half, half = map(int, state["pcg64"])
    rng.bit_generator.state = {
        "bit_generator": "PCG64",
        "state": {"state": state_high * _WORD + state_low, "inc": step_high * _WORD + step_low},
        "has_uint32": has_half,
        "uinteger": half,
    }
