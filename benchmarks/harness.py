"""What the speed benchmarks share: clocks, thread limits, and a table that survives a failed part."""

import argparse
import os
import platform
import re
import sys
import time
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Generic, TypeVar
from unittest.mock import patch

import psutil
from threadpoolctl import threadpool_limits

Answer = TypeVar("Answer")
Other = TypeVar("Other")
LIBRARIES = ("numpy", "scipy", "statsmodels", "numba")


@dataclass(frozen=True)
class Line:
    """A row of the table, and a `remark` to print below it. A wrong answer is not `sound`; a slow one is."""

    cells: Sequence[str]
    remark: str = ""
    sound: bool = True


Part = Callable[[], Iterable[Line]]


@dataclass(frozen=True)
class Timing(Generic[Answer]):
    seconds: float
    answer: Answer


def timed(
    work: Callable[[], Answer], repeats: int = 3, clock: Callable[[], float] = time.process_time
) -> Timing[Answer]:
    """The quickest of several runs, so that neither compiling nor a passing disturbance counts."""
    runs = []
    for _ in range(repeats):
        began = clock()
        answer = work()
        runs.append(Timing(clock() - began, answer))
    return min(runs, key=lambda run: run.seconds)


def in_rounds(
    ours: Callable[[], Timing[Answer]], theirs: Callable[[], Timing[Other]], rounds: int = 5
) -> tuple[Timing[Answer], Timing[Other]]:
    """The round with the median ratio. A shared machine can change its speed between two timings."""
    pairs = [(ours(), theirs()) for _ in range(rounds)]
    return sorted(pairs, key=lambda pair: pair[1].seconds / pair[0].seconds)[rounds // 2]


@contextmanager
def threads(count: int) -> Iterator[None]:
    """`count` threads for the kernels, and one for BLAS, as in a job."""
    with patch.dict(os.environ, SIBRANK_THREADS=str(count)), threadpool_limits(1):
        yield


def duration(seconds: float) -> str:
    value, unit = (seconds, "s") if seconds >= 0.1 else (1000 * seconds, "ms")
    return f"{value:,.0f} {unit}" if value >= 100 else f"{value:.3g} {unit}"


def verdict(met: bool) -> str:
    return "met" if met else "**missed**"


def hardware() -> str:
    processor = platform.processor() or platform.machine()
    with suppress(OSError):
        named = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
        processor = named[1] if named else processor
    libraries = ", ".join(f"{name} {version(name)}" for name in LIBRARIES)
    return (
        f"{processor}, {psutil.cpu_count()} cores, {psutil.virtual_memory().total / 2**30:.0f} GiB, "
        f"{platform.system()}; Python {platform.python_version()}, {libraries}. "
        f"The processors were {psutil.cpu_percent(interval=1):.0f}% busy before the run."
    )


def run_parts(headings: Sequence[str], parts: Mapping[str, Part]) -> bool:
    """Print each row as it comes. False if a part failed or an answer was wrong."""
    print(f"{_row(headings)}\n|{'---|' * len(headings)}", flush=True)
    lines = []
    for name, part in parts.items():
        for line in _lines_of(name, part, len(headings)):
            print(_row(line.cells), flush=True)
            lines.append(line)
    print("", *dict.fromkeys(f"- {line.remark}" for line in lines if line.remark), sep="\n")
    return all(line.sound for line in lines)


def _lines_of(name: str, part: Part, width: int) -> Iterator[Line]:
    try:
        yield from part()
    except Exception as error:
        traceback.print_exc()
        cause = " ".join(str(error).split())[-300:]
        yield Line(
            [f"`{name}`", *["–"] * (width - 2), "**failed**"],
            f"`{name}` failed with {type(error).__name__}: {cause}",
            sound=False,
        )


def _row(cells: Sequence[str]) -> str:
    return f"| {' | '.join(cells)} |"


def main(description: str | None, headings: Sequence[str], parts: Mapping[str, Part]) -> None:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(parts)} (default: all)")
    chosen = parser.parse_args().parts or list(parts)
    if unknown := [name for name in chosen if name not in parts]:
        parser.error(f"there is no part '{unknown[0]}'. Choose from: {', '.join(parts)}")
    print(hardware(), end="\n\n")
    sys.exit(0 if run_parts(headings, {name: parts[name] for name in chosen}) else 1)
