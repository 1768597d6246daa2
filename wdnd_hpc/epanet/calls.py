"""EPANET's functions as compiled code calls them. Each takes the project's address first."""

import ctypes
from typing import Any

from llvmlite import binding
from numba import types

from wdnd_hpc.epanet.library import library

_INT, _LONG, _DOUBLE = types.intc, types.long_, types.float64


def _external(function: str, *arguments: Any) -> Any:
    # By name and not by address, so that a kernel from the cache finds it in a new process.
    name = f"wdnd_{function}"
    binding.add_symbol(name, ctypes.cast(getattr(library(), function), ctypes.c_void_p).value)
    return types.ExternalFunction(name, _INT(types.intp, *arguments))


init_hydraulics = _external("EN_initH", _INT)
run_hydraulics = _external("EN_runH", types.CPointer(_LONG))
next_hydraulics = _external("EN_nextH", types.CPointer(_LONG))
set_time = _external("EN_settimeparam", _INT, _LONG)
set_option = _external("EN_setoption", _INT, _DOUBLE)
set_link_value = _external("EN_setlinkvalue", _INT, _INT, _DOUBLE)
set_node_value = _external("EN_setnodevalue", _INT, _INT, _DOUBLE)
set_base_demand = _external("EN_setbasedemand", _INT, _INT, _DOUBLE)
get_link_value = _external("EN_getlinkvalue", _INT, _INT, types.CPointer(_DOUBLE))
get_node_value = _external("EN_getnodevalue", _INT, _INT, types.CPointer(_DOUBLE))
get_statistic = _external("EN_getstatistic", _INT, types.CPointer(_DOUBLE))
