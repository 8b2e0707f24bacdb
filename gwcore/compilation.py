"""The one way in which Topoi compiles a kernel."""

from collections.abc import Callable
from typing import Any

import numba


def compiled(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """`njit` without the interpreter lock, cached on disk, and with NumPy's NaN in place of ZeroDivisionError."""
    decorate = numba.njit(nogil=True, cache=True, error_model="numpy", **options)
    return decorate if function is None else decorate(function)


def compiled_in_place(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """For a kernel that allocates nothing: slicing costs no reference counting, and it compiles faster."""
    return compiled(function, _nrt=False, **options)
