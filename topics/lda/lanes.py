"""Short vectors for compiled code, with a width and an order of operations that are the same on every processor.

LLVM maps them onto whatever registers there are. Nothing is reassociated or fused, so the bits never differ.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, overload, register_model

WIDTH = 8

# Callers do not pass an intrinsic its first argument, which Numba's annotations leave unsaid.
intrinsic: Callable[[Any], Any] = extending.intrinsic

_INT = ir.IntType(32)
_INTS = ir.VectorType(_INT, WIDTH)
_FLOATS = ir.VectorType(ir.FloatType(), WIDTH)


class Lanes(types.Type):
    """`WIDTH` values of int32 or float32."""

    def __init__(self, dtype: types.Number) -> None:
        self.dtype = dtype
        super().__init__(f"Lanes({dtype})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(manager, lanes, _FLOATS if lanes.dtype == types.float32 else _INTS)


_int_lanes = Lanes(types.int32)
_float_lanes = Lanes(types.float32)


def aligned_zeros(shape: tuple[int, ...], dtype: type) -> np.ndarray:
    """An array of int32 or float32 whose lanes never straddle two cache lines."""
    size = int(np.prod(shape))
    room: np.ndarray = np.zeros(size + WIDTH, dtype)
    skip = -(room.ctypes.data // room.itemsize) % WIDTH
    return room[skip : skip + size].reshape(shape)


def _shuffle(builder: Any, vector: Any, lanes: list[int]) -> Any:
    """Pick `lanes` of the vector; `WIDTH` picks a zero."""
    return builder.shuffle_vector(vector, ir.Constant(vector.type, None), ir.Constant(_INTS, lanes))


def _address(context: Any, builder: Any, kind: Any, array: Any, start: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [start]), context.get_value_type(Lanes(kind.dtype)).as_pointer())


@intrinsic
def load(typing: Any, array: Any, start: Any) -> Any:
    """The lanes of a contiguous array from the flat position `start`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, array, *values), align=4)

    return Lanes(array.dtype)(array, types.intp), generate


@intrinsic
def store(typing: Any, array: Any, start: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, array, *values[:2]), align=4)

    return types.void(array, types.intp, Lanes(array.dtype)), generate


@intrinsic
def spread(typing: Any, number: Any) -> Any:
    """One number in every lane."""
    lanes = _float_lanes if isinstance(number, types.Float) else _int_lanes

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = builder.insert_element(ir.Constant(context.get_value_type(lanes), None), values[0], _INT(0))
        return _shuffle(builder, first, [0] * WIDTH)

    return lanes(lanes.dtype), generate


@intrinsic
def as_floats(typing: Any, lanes: Any) -> Any:
    return _float_lanes(_int_lanes), lambda context, builder, signature, values: builder.sitofp(values[0], _FLOATS)


@intrinsic
def matches(typing: Any, left: Any, right: Any) -> Any:
    """1 in the lanes that are equal, else 0."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.zext(builder.icmp_signed("==", *values), _INTS)

    return _int_lanes(_int_lanes, _int_lanes), generate


@intrinsic
def count_up_to(typing: Any, lanes: Any, limits: Any) -> Any:
    """How many lanes are at or below their limit."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered("<=", *values), ir.IntType(WIDTH))
        return builder.ctpop(builder.zext(bits, ir.IntType(64)))

    return types.int64(_float_lanes, _float_lanes), generate


@intrinsic
def sums(typing: Any, lanes: Any) -> Any:
    """In each lane: the sum of the lanes before it, and the sum of all lanes."""
    pair = types.UniTuple(_float_lanes, 2)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        before, total = None, values[0]
        for step in (1 << power for power in range(WIDTH.bit_length() - 1)):
            partner = _shuffle(builder, total, [lane ^ step for lane in range(WIDTH)])
            earlier = _shuffle(builder, partner, [lane if lane & step else WIDTH for lane in range(WIDTH)])
            before = earlier if before is None else builder.fadd(before, earlier)
            total = builder.fadd(total, partner)
        return cgutils.pack_array(builder, [before, total])

    return pair(_float_lanes), generate


def _define(operation: Callable[..., Any], for_floats: str, for_ints: str | None = None) -> None:
    @intrinsic
    def apply(typing: Any, left: Any, right: Any) -> Any:
        instruction = for_floats if left == _float_lanes else for_ints
        return left(left, left), lambda context, builder, signature, values: getattr(builder, str(instruction))(*values)

    @overload(operation)
    def choose(left: Any, right: Any) -> Any:
        def implementation(left: Any, right: Any) -> Any:
            return apply(left, right)

        suits = left == right and (left == _float_lanes or (for_ints and left == _int_lanes))
        return implementation if suits else None


_define(operator.add, "fadd", "add")
_define(operator.sub, "fsub", "sub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
