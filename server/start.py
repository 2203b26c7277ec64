"""Gets a server to its first page soon, by doing some work early and putting other work off."""

import functools
import multiprocessing
import signal
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING

from server.garbage import collect_less_often

if TYPE_CHECKING:  # the compiling process imports this module, and needs no pandas
    from analytics.steps import Store

SERVED_BEFORE = "served before"
SECONDS_TO_FIRST_PAGE, SECONDS_ON_A_FIRST_START = 4, 15


@functools.cache
def is_first_start(store: "Store") -> bool:
    """Whether this release is new to the cache. Then the first page needs a job; later it seldom does."""
    is_first = store.get(SERVED_BEFORE) is None
    store.set(SERVED_BEFORE, True)
    return is_first


def after_first_page(prepare: Callable[[], object], is_first: bool = False) -> None:
    timer = threading.Timer(SECONDS_ON_A_FIRST_START if is_first else SECONDS_TO_FIRST_PAGE, prepare)
    timer.daemon = True
    timer.start()


def compile_ahead() -> None:
    """numba compiles one function at a time. A process of its own takes what the first job needs later."""
    multiprocessing.get_context("spawn").Process(target=_compile_quietly, daemon=True).start()


def _compile_quietly() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the server's to handle
    collect_less_often()
    from analytics import rehearsal

    rehearsal.volatilities()
    rehearsal.filtered_beta()
    rehearsal.contagion()
    rehearsal.quantiles()  # the first job has done these, unless it was of another page
