"""How kernels are compiled. A first start waits for the compiler, so nothing unused is built."""

from collections.abc import Callable
from typing import Any

from numba import njit

_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(**options: Any) -> Callable[[Callable], Any]:
    """For a function that Python calls. It is kept on disk, with all that it calls."""
    return njit(cache=True, **_OPTIONS, **options)


def inner(**options: Any) -> Callable[[Callable], Any]:
    """For a function that only kernels call. A call from Python would crash."""
    options["no_cpython_wrapper"] = True
    return njit(**_OPTIONS, **options)
