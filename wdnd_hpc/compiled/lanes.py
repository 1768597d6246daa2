"""Eight float32 values that compiled code treats as one number.

Arithmetic on `Lanes` is emitted as LLVM vector instructions, so nothing rests on an auto-vectoriser's mood.
A plain number on either side of an operator stands for itself in every lane. Lanes never affect each other.
"""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 8
ALL_LANES = (1 << WIDTH) - 1

Lanes: TypeAlias = Any
"""How annotations name the type, which exists only inside compiled code."""

_INT = ir.IntType(32)
_FLOATS = ir.VectorType(ir.FloatType(), WIDTH)
_INTS = ir.VectorType(_INT, WIDTH)
_FUSE = ("contract",)
_MANTISSA_BITS = 23


class LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__("Lanes")


lanes_type = LanesType()


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _FLOATS)


def _widen(context: Any, builder: Any, value: Any, numba_type: Any) -> Any:
    if numba_type == lanes_type:
        return value
    single = context.cast(builder, value, numba_type, types.float32)
    first = builder.insert_element(_FLOATS(ir.Undefined), single, _INT(0))
    return builder.shuffle_vector(first, first, _INTS(None))


def _generator(emit: Callable[..., Any]) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        operands = zip(values, signature.args, strict=True)
        return emit(builder, *(_widen(context, builder, *operand) for operand in operands))

    return generate


def _lanewise(emit: Callable[..., Any], result: Any = lanes_type) -> Any:
    """Make a compiled function of one, two or four operands from the instructions that `emit` builds."""
    generate = _generator(emit)
    typers = {
        1: lambda _, a: (result(a), generate),
        2: lambda _, a, b: (result(a, b), generate),
        4: lambda _, a, b, c, d: (result(a, b, c, d), generate),
    }
    return intrinsic(typers[emit.__code__.co_argcount - 1])


def _llvm(builder: Any, name: str, *operands: Any) -> Any:
    signature = ir.FunctionType(_FLOATS, [_FLOATS] * len(operands))
    function = cgutils.get_or_insert_function(builder.module, signature, f"llvm.{name}.v{WIDTH}f32")
    return builder.call(function, operands)


def _bits(builder: Any, condition: Any) -> Any:
    return builder.zext(builder.bitcast(condition, ir.IntType(WIDTH)), ir.IntType(64))


def _exponent(builder: Any, x: Any) -> Any:
    biased = builder.lshr(builder.bitcast(x, _INTS), _INTS(_MANTISSA_BITS))
    return builder.sitofp(builder.sub(biased, _INTS(127)), _FLOATS)


def _mantissa(builder: Any, x: Any) -> Any:
    fraction = builder.and_(builder.bitcast(x, _INTS), _INTS((1 << _MANTISSA_BITS) - 1))
    return builder.bitcast(builder.or_(fraction, _INTS(127 << _MANTISSA_BITS)), _FLOATS)


def _scale(builder: Any, x: Any, power: Any) -> Any:
    shift = builder.shl(builder.fptosi(power, _INTS), _INTS(_MANTISSA_BITS))
    return builder.bitcast(builder.add(builder.bitcast(x, _INTS), shift), _FLOATS)


def _folded(builder: Any, x: Any, combine: Callable[[Any, Any], Any]) -> Any:
    """All lanes combined in pairs, then in pairs of pairs."""
    distance = WIDTH
    while distance := distance // 2:
        x = combine(x, builder.shuffle_vector(x, x, _INTS([k ^ distance for k in range(WIDTH)])))
    return builder.extract_element(x, _INT(0))


def _larger(builder: Any, x: Any, y: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", x, y), x, y)


spread = _lanewise(lambda _, x: x)
"""A number in every lane."""
magnitude = _lanewise(lambda b, x: _llvm(b, "fabs", x))
sqrt = _lanewise(lambda b, x: _llvm(b, "sqrt", x))
floor = _lanewise(lambda b, x: _llvm(b, "floor", x))
larger = _lanewise(_larger)
"""The larger of two; the second where either is NaN."""
smaller = _lanewise(lambda b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y))
if_below = _lanewise(lambda b, x, y, yes, no: b.select(b.fcmp_ordered("<", x, y), yes, no))
"""if_below(x, y, yes, no) is `yes` where x < y, and `no` elsewhere."""
below = _lanewise(lambda b, x, y: _bits(b, b.fcmp_ordered("<", x, y)), types.int64)
"""A bit for each lane in which x < y."""
total_of = _lanewise(lambda b, x: _folded(b, x, b.fadd), types.float32)
largest_of = _lanewise(lambda b, x: _folded(b, x, partial(_larger, b)), types.float32)
exponent = _lanewise(_exponent)
"""The whole number e of a positive x = m 2^e, with m from 1 to 2."""
mantissa = _lanewise(_mantissa)
"""That m."""
scale = _lanewise(_scale)
"""scale(x, e) is x 2^e, for a whole number e."""


@intrinsic
def lane(_: Any, values: Any, index: Any) -> Any:
    """The number in one lane."""
    return types.float32(values, index), lambda _, builder, __, args: builder.extract_element(*args)


@intrinsic
def pick(_: Any, values: Any, places: Any) -> Any:
    """In each lane, the lane of `values` that `places` names there."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        indices = builder.fptosi(args[1], _INTS)
        if "+avx2" in context.codegen().magic_tuple()[2].split(","):
            kind = ir.FunctionType(_FLOATS, [_FLOATS, _INTS])
            permute = cgutils.get_or_insert_function(builder.module, kind, "llvm.x86.avx2.permps")
            return builder.call(permute, [args[0], indices])
        picked = _FLOATS(ir.Undefined)
        for k in map(_INT, range(WIDTH)):
            value = builder.extract_element(args[0], builder.extract_element(indices, k))
            picked = builder.insert_element(picked, value, k)
        return picked

    return lanes_type(values, places), generate


@intrinsic
def lanes_at(_: Any, floats: Any, first: Any) -> Any:
    """Eight neighbours in an array of float32, from any index."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(builder.bitcast(builder.gep(args[0], [args[1]]), _FLOATS.as_pointer()), align=4)

    return lanes_type(floats, types.int64), generate


@intrinsic
def choose(_: Any, bits: Any, yes: Any, no: Any) -> Any:
    """`yes` in the lanes whose bit is set, and `no` in the others."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        flags = builder.bitcast(
            builder.trunc(args[0], ir.IntType(WIDTH)), ir.VectorType(ir.IntType(1), WIDTH)
        )
        values = (_widen(context, builder, args[k], signature.args[k]) for k in (1, 2))
        return builder.select(flags, *values)

    return lanes_type(types.int64, yes, no), generate


@intrinsic
def as_floats(_: Any, pointer: Any) -> Any:
    """An array of lanes as an array of float32: lane k of row i is entry i * WIDTH + k."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.bitcast(args[0], context.get_value_type(signature.return_type))

    return types.CPointer(types.float32)(pointer), generate


def _define(operators: tuple[Any, Any], instruction: str) -> None:
    generate = _generator(lambda builder, x, y: getattr(builder, instruction)(x, y, flags=_FUSE))

    def result_type(_: Any) -> Any:
        return lambda x, y: lanes_type if lanes_type in (x, y) else None

    for each in operators:
        type_callable(each)(result_type)
        for operands in ((LanesType, LanesType), (LanesType, types.Number), (types.Number, LanesType)):
            lower_builtin(each, *operands)(generate)


_define((operator.add, operator.iadd), "fadd")
_define((operator.sub, operator.isub), "fsub")
_define((operator.mul, operator.imul), "fmul")
_define((operator.truediv, operator.itruediv), "fdiv")
