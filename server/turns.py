"""Requests for something new take turns, in their order of arrival.

Python runs one thread at a time, so a cached page would otherwise get a twentieth of the server while twenty
new ones are being drawn.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from analytics.fingerprint import fingerprint
from server.cache import RecentValues

TURN_SECONDS = 1.0
"""After this the next request begins anyway, so that a large drawing holds nobody up for long."""
REMEMBERED = 1000


class _Turn:
    def __init__(self) -> None:
        self.began, self.ended = threading.Event(), threading.Event()


_answered = RecentValues(REMEMBERED)
_joining = threading.Lock()
_last: _Turn | None = None


@contextmanager
def in_turn_if_new(*request: object) -> Iterator[None]:
    """A `request` that was answered lately goes straight on."""
    key = fingerprint(*request)
    if _answered.get(key):
        yield
        return
    with _in_turn():
        yield
    _answered.keep(key, True, 1)


@contextmanager
def _in_turn() -> Iterator[None]:
    global _last
    turn = _Turn()
    with _joining:
        ahead, _last = _last, turn
    if ahead is not None:
        ahead.began.wait()  # at most one turn's length for each request in the line
        ahead.ended.wait(TURN_SECONDS)
    turn.began.set()
    try:
        yield
    finally:
        turn.ended.set()
