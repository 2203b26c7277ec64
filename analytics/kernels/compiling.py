"""How kernels are compiled. A first start waits for the compiler, so nothing unused is built."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


class _OnFirstUse:
    """Stands for numba's compiled function, also to numba. A page that computes nothing never imports it."""

    def __init__(self, function: Callable, **options: Any) -> None:
        self._function, self._options = function, options

    @cached_property
    def _compiled(self) -> Any:
        from numba import njit

        return njit(**self._options)(self._function)

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return self._compiled(*arguments, **named)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__") or name == "_compiled":
            raise AttributeError(name)
        return getattr(self._compiled, name)


def kernel(**options: Any) -> Callable[[Callable], Any]:
    """For a function that Python calls. It is kept on disk, with all that it calls."""
    return partial(_OnFirstUse, cache=True, **_OPTIONS, **options)


def inner(**options: Any) -> Callable[[Callable], Any]:
    """For a function that only kernels call. A call from Python would crash."""
    return partial(_OnFirstUse, no_cpython_wrapper=True, **_OPTIONS, **options)
