"""Progress reports, and the thread pool that the compiled kernels run on."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from analytics.environment import whole_number

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

Progress = Callable[[float, str], None]
"""Receives the fraction done, from 0 to 1, and what is being done."""


def silent(fraction: float, message: str) -> None:
    """The progress callback for callers who do not watch."""


def stage(progress: Progress, begin: float, end: float) -> Progress:
    """A callback for one stage of the work, whose 0..1 fills `begin`..`end` of the whole."""
    return lambda fraction, message: progress(begin + (end - begin) * fraction, message)


def thread_count() -> int:
    """`SIBRANK_THREADS`, or the number of processors that this process may use."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, whole_number("SIBRANK_THREADS", usable, least=0))


def map_threads(
    work: Callable[[Item], Outcome], items: Sequence[Item], progress: Progress = silent, message: str = ""
) -> list[Outcome]:
    """`work` on each item, in order. Draw random numbers first, or seed by item, so threads cannot matter."""
    outcomes: list[Outcome] = []
    progress(0.0, message)
    pool = ThreadPoolExecutor(threads := thread_count())
    try:
        for outcome in (pool.map if min(threads, len(items)) > 1 else map)(work, items):
            outcomes.append(outcome)
            progress(len(outcomes) / len(items), message)
    finally:
        pool.shutdown(cancel_futures=True)
    return outcomes
