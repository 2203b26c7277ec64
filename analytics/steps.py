"""Costly steps that several analyses share are computed once, and kept in whichever store is in use."""

import functools
import inspect
import threading
from collections import OrderedDict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, ParamSpec, Protocol, TypeVar, cast

from analytics.fingerprint import fingerprint

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")


class Store(Protocol):
    def get(self, key: str) -> Any:
        """The value kept under `key`, or None."""

    def set(self, key: str, value: Any) -> None: ...


class MemoryStore:
    """Keeps the most recently used values of this process."""

    def __init__(self, size: int = 32) -> None:
        self._size = size
        self._values: OrderedDict[str, Any] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: str) -> Any:
        with self._lock:
            if key in self._values:
                self._values.move_to_end(key)
            return self._values.get(key)

    def set(self, key: str, value: Any) -> None:
        with self._lock:
            self._values[key] = value
            while len(self._values) > self._size:
                self._values.popitem(last=False)


_store: Store = MemoryStore()


def current_store() -> Store:
    return _store


def use_store(store: Store) -> None:
    global _store
    _store = store


@contextmanager
def uncached() -> Iterator[None]:
    """Compute every step afresh, as benchmarks and repeatability checks must."""
    previous = _store
    use_store(MemoryStore(size=0))
    try:
        yield
    finally:
        use_store(previous)


def remembered(key: str, compute: Callable[[], Value]) -> Value:
    """The value kept under `key`, computed first if there is none. An error is never kept."""
    value = _store.get(key)
    if value is None:
        value = compute()
        _store.set(key, value)
    return value


def shared_step(step: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """Cache a pure function by the content of its arguments, `progress` aside. Never change its value."""
    signature = inspect.signature(step)

    @functools.wraps(step)
    def cached(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Value:
        bound = signature.bind(*args, **kwargs)
        bound.apply_defaults()
        arguments = {name: value for name, value in bound.arguments.items() if name != "progress"}
        key = fingerprint(step.__module__, step.__qualname__, arguments)
        return remembered(key, lambda: step(*args, **kwargs))

    return cached


_ITSELF = object()


class _Derived(dict):
    def __reduce__(self) -> tuple:
        return _Derived, ()  # A stored data set leaves them behind.


def once_per_dataset(derive: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """Keep a quick function's value on the data set that is its first argument, for as long as that lives."""

    @functools.wraps(derive)
    def kept(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Value:
        values = vars(args[0]).setdefault("_derived", _Derived())
        if (key := (derive, *args[1:], *kwargs.items())) not in values:
            value = derive(*args, **kwargs)
            # A data set that held itself would outlive its last reader.
            values[key] = _ITSELF if value is args[0] else value
        return cast(Value, args[0] if values[key] is _ITSELF else values[key])

    return kept
