"""Which saved things a cached value was made from, so that it can be erased and hidden with them.

An origin is text such as 'lists/ID sets/ID' or 'demo'. A value whose origin is `UNKNOWN` may be anything's,
and goes whenever anything is erased.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from server.home import home

UNKNOWN = ""
_stated = UNKNOWN


def _request_values() -> Any:
    """Flask's `g` during a request, and else None. A command does not wait for Flask to be imported."""
    flask = sys.modules.get("flask")
    return flask.g if flask is not None and flask.has_request_context() else None


def note(source: str) -> None:
    """The current request has opened `source`: 'SHELF/ID', or the name of a data set that is not saved."""
    if (values := _request_values()) is not None:
        values.setdefault("sources", set()).add(source)


def current() -> str:
    if (values := _request_values()) is None:
        return _stated
    sources = sorted(values.get("sources", ()))
    names_its_data = any("/" not in source or source.startswith("sets/") for source in sources)
    return " ".join(sources) if names_its_data else UNKNOWN


@contextmanager
def stated(origin: str) -> Iterator[None]:
    """For every thread of a process that works on one thing at a time, as a job does."""
    global _stated
    before, _stated = _stated, origin
    try:
        yield
    finally:
        _stated = before


def saved_things(origin: str) -> list[tuple[str, str]]:
    """The shelf and the id of each."""
    return [(shelf, name) for shelf, _, name in (source.partition("/") for source in origin.split()) if name]


def is_deleted(origin: str) -> bool:
    return any(not (home() / shelf / f"{name}.zip").exists() for shelf, name in saved_things(origin))


def may_hold(origin: str | None, entry_id: str) -> bool:
    return not origin or entry_id in origin
