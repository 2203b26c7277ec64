"""The bootstrap and leave-one-out on two threads, against one. These are elapsed times."""

import time
from collections.abc import Callable, Iterator

import numpy as np

from analytics.inference.covar_draws import covar_draws
from analytics.inference.settings import DrawSettings
from analytics.progress import silent
from benchmarks.harness import Line, Timing, in_rounds, threads, timed
from benchmarks.peers import covar, granger
from benchmarks.peers.race import Race


def compare(draws: int = 1_000, n_banks: int = 90) -> Iterator[Line]:
    dataset, settings = covar.sample(12, 3_766), DrawSettings(draws=draws)
    yield _race(
        f"ΔCoVaR bootstrap on two threads, 12 banks × {draws:,} draws",
        lambda: covar_draws(dataset, settings, silent).values.to_numpy(),
        repeats=1,
    )
    series, _ = granger.sample(n_banks, 991)
    yield _race(
        f"Leave-one-out on two threads, {n_banks} banks",
        lambda: granger.links_without_each(series),
        repeats=3,
    )


def _race(label: str, work: Callable[[], np.ndarray], repeats: int) -> Line:
    def on(count: int) -> Timing[np.ndarray]:
        with threads(count):
            return timed(work, repeats, time.perf_counter)

    two, one = in_rounds(lambda: on(2), lambda: on(1))
    gap = np.abs(one.answer - two.answer).max()
    return Race(label, "one thread", two.seconds, one.seconds, 1.7, gap, 0).line(
        "The two-thread rows take the inputs of the rows above and give elapsed time, so they need idle "
        "processors. The other rows give processor time on one thread."
    )
