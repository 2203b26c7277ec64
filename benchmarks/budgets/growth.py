"""How time and memory grow with the number of banks: the slope of a line through their logarithms."""

import time
import tracemalloc
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from analytics import catalog
from analytics.steps import uncached
from benchmarks import samples
from benchmarks.harness import Line, duration, threads, timed, verdict

YEARS = 3
SIZES = (250, 500, 1000)
SLACK = 0.3
"""How far an exponent may lie above its budget and still be about that."""
REMARK = (
    f"Growth: {YEARS} simulated years, in processor time. The exponent is fitted to the sizes shown, and "
    f"meets its budget within {SLACK}. Memory is the peak that the analysis allocates."
)


def growth() -> Iterator[Line]:
    samples.compile_kernels()
    with uncached(), threads(2):
        yield _time_line("all measures", _seconds("measures"), 1)
        yield _time_line("100-draw intervals", _seconds("intervals", {"draws": 100}), 1)
        yield _time_line("the spillover network", _seconds("spillover"), 3)
        seconds, peaks = zip(*map(_network, SIZES), strict=True)
        yield _time_line("the Granger network", seconds, 3)
        yield _line("Memory of the Granger network", peaks, [f"{peak / 1e6:,.0f} MB" for peak in peaks], 2)


def exponent(sizes: Sequence[int], costs: Sequence[float]) -> float:
    return float(np.polyfit(np.log(sizes), np.log(costs), 1)[0])


def _seconds(name: str, settings: Mapping[str, object] | None = None) -> list[float]:
    return [timed(catalog.prepare(name, samples.simulated(n, YEARS), settings).run, 1).seconds for n in SIZES]


def _network(n_banks: int) -> tuple[float, int]:
    task = catalog.prepare("network", samples.simulated(n_banks, YEARS))
    tracemalloc.start()
    try:
        began = time.process_time()
        task.run()
        return time.process_time() - began, tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def _time_line(what: str, seconds: Sequence[float], power: int) -> Line:
    return _line(f"Time of {what}", seconds, list(map(duration, seconds)), power)


def _line(what: str, costs: Sequence[float], words: Sequence[str], power: int) -> Line:
    slope = exponent(SIZES, costs)
    cells = [
        f"{what} at {' / '.join(f'{size:,}' for size in SIZES)} banks",
        f"{' / '.join(words)}: exponent {slope:.2f}",
        f"exponent {power}",
        verdict(slope <= power + SLACK),
    ]
    return Line(cells, REMARK)
