"""Named arrays and constants that reach compiled code as a single pointer.

A named tuple of thirty arrays takes longer to pass to a kernel than a small network takes to solve. A struct
is a table of addresses, built once. In compiled code its arrays are flat and have no length: they take one
index, from 0. Its numbers are constants; what changes belongs in an array.
"""

import zlib
from dataclasses import dataclass, fields
from typing import Any, TypeAlias, dataclass_transform

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    intrinsic,
    lower_getattr_generic,
    models,
    register_model,
    unbox,
)

from wdnd_hpc.compiled.lanes import WIDTH, lanes_type

Array: TypeAlias = Any
"""A struct's array: a NumPy array in Python, a pointer in compiled code."""

_WORD = ir.IntType(64)
_LANE_BYTES = 4 * WIDTH


class LaneArray(np.ndarray):
    """float32 with a last axis of `WIDTH`, which compiled code sees as an array of `Lanes`."""


def lane_array(*shape: int) -> LaneArray:
    """Zeroed lanes, aligned for vector loads."""
    size = int(np.prod(shape)) * _LANE_BYTES
    memory = np.zeros(size + _LANE_BYTES, np.uint8)
    first = -memory.ctypes.data % _LANE_BYTES
    return memory[first : first + size].view(np.float32).reshape(*shape, WIDTH).view(LaneArray)


@intrinsic
def onwards(_: Any, array: Any, first: Any) -> Any:
    """In compiled code, the part of a struct's array from an index on."""
    return array(array, types.int64), lambda _, builder, __, args: builder.gep(args[0], [args[1]])


class StructType(types.Type):
    def __init__(self, name: str, members: tuple[tuple[str, Any], ...]) -> None:
        self.members = dict(members)
        super().__init__(f"{name}({', '.join(str(kind) for _, kind in members)})")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return f"{self.name.partition('(')[0]}{zlib.crc32(self.name.encode())}", ()


@dataclass_transform(frozen_default=True)
class Struct:
    """Subclass it with annotated fields, as for a frozen dataclass: arrays, ints, floats or other structs."""

    _numba_type_: Any
    _address: int

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, eq=False)(cls)

    def __post_init__(self) -> None:
        names = [field.name for field in fields(self)]  # type: ignore[arg-type]
        kinds, words = zip(*(_describe(getattr(self, name)) for name in names), strict=True)
        table = np.array(words, dtype=np.int64)
        numba_type = StructType(type(self).__name__, tuple(zip(names, kinds, strict=True)))
        vars(self).update(_table=table, _address=table.ctypes.data, _numba_type_=numba_type)


def _describe(value: Any) -> tuple[Any, int]:
    """The type of a member in compiled code, and its word in the table."""
    if isinstance(value, Struct):
        return value._numba_type_, value._address
    if isinstance(value, np.ndarray):
        if not value.flags.c_contiguous:
            raise ValueError("a struct's arrays must be contiguous")
        stored = np.dtype(np.uint8) if value.dtype == np.bool_ else value.dtype  # pointers cannot hold bools
        element = lanes_type if isinstance(value, LaneArray) else numba.from_dtype(stored)
        return types.CPointer(element), value.ctypes.data
    if isinstance(value, float):
        return types.float64, int(np.float64(value).view(np.int64))
    return types.int64, int(value)


@register_model(StructType)
class _StructModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _WORD.as_pointer())


@infer_getattr
class _Members(AttributeTemplate):
    key = StructType

    def generic_resolve(self, struct: StructType, name: str) -> Any:
        return struct.members.get(name)


@lower_getattr_generic(StructType)
def _load_member(context: Any, builder: Any, struct: StructType, table: Any, name: str) -> Any:
    word = builder.gep(table, [_WORD(list(struct.members).index(name))])
    member = builder.load(builder.bitcast(word, context.get_value_type(struct.members[name]).as_pointer()))
    # The table never changes, so the load may be lifted out of loops that store through the arrays.
    member.set_metadata("invariant.load", builder.module.add_metadata([]))
    return member


@unbox(StructType)
def _unbox(_: StructType, struct: Any, unboxer: Any) -> NativeValue:
    number = unboxer.pyapi.object_getattr_string(struct, "_address")
    address = unboxer.pyapi.long_as_voidptr(number)
    unboxer.pyapi.decref(number)
    return NativeValue(unboxer.builder.bitcast(address, _WORD.as_pointer()))
