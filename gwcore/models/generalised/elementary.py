"""The exponential and the logarithm in plain arithmetic, because calls to the C library do not vectorise."""

import math
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from gwcore.compilation import compiled_in_place

_LOG_2 = math.log(2)
# ln 2 in two parts, the first so short that its multiples are exact.
_LOG_2_HIGH, _LOG_2_LOW = 0.6931471803691238, 1.9082149292705877e-10
# Adding this rounds a number to a whole one, and leaves that in its lowest bits.
_ROUNDER = 1.5 * 2.0**52
_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
_WIDEST_EXPONENT = 600.0

_EXP_SERIES = np.array([1 / math.factorial(k) for k in range(13, -1, -1)])
_ATANH_SERIES = 2 / np.arange(21.0, 0, -2)
_TAIL_SERIES = 1 / np.arange(15.0, 2, -1)
_SMALL = 0.05


def _reinterpret(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.bitcast(arguments[0], context.get_value_type(signature.return_type))


def _to_bits(context: Any, value: Any) -> Any:
    return types.int64(types.float64), _reinterpret


def _from_bits(context: Any, bits: Any) -> Any:
    return types.float64(types.int64), _reinterpret


to_bits: Any = intrinsic(_to_bits)
from_bits: Any = intrinsic(_from_bits)


@compiled_in_place(fastmath={"contract"}, forceinline=True)
def exp(x: float) -> float:
    """Level beyond ±600, so that neither it nor its product with a weight of zero is ever undefined."""
    x = x if x < _WIDEST_EXPONENT else _WIDEST_EXPONENT
    x = x if x > -_WIDEST_EXPONENT else -_WIDEST_EXPONENT
    rounded = x * (1 / _LOG_2) + _ROUNDER
    twos = rounded - _ROUNDER
    rest = x - twos * _LOG_2_HIGH - twos * _LOG_2_LOW
    series = 0.0
    for k in range(len(_EXP_SERIES)):
        series = series * rest + _EXP_SERIES[k]
    return series * from_bits((to_bits(rounded) + 1023) << 52)


@compiled_in_place(fastmath={"contract"}, forceinline=True)
def log(x: float) -> float:
    """For finite x of at least 1."""
    bits = to_bits(x)
    twos = (bits - _ROOT_HALF_BITS) >> 52
    fraction = from_bits(bits - (twos << 52))
    ratio = (fraction - 1) / (fraction + 1)
    series = 0.0
    for k in range(len(_ATANH_SERIES)):
        series = series * (ratio * ratio) + _ATANH_SERIES[k]
    return np.int32(twos) * _LOG_2 + ratio * series


@compiled_in_place(fastmath={"contract"}, forceinline=True)
def log_tail(z: float, u: float) -> float:
    """(ln(1 + z) - u - u²/2) / u³ for u = z / (1 + z), which is 1/3 + u/4 + … and would cancel for small z."""
    series = 0.0
    for k in range(len(_TAIL_SERIES)):
        series = series * u + _TAIL_SERIES[k]
    direct = (log(1 + z) - u - u * u / 2) / (u * u * u)
    return series if u < _SMALL else direct
