"""Whole commands as a user runs them: starting Python, reading the files and writing the output all count."""

import os
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from io import BytesIO
from pathlib import Path

import psutil

from benchmarks import samples
from benchmarks.budgets.budget import waited
from benchmarks.harness import Line, duration, verdict
from ingest.clean import write_clean
from tests.servers import PROJECT

BANKS, YEARS = 100, 20
MOST_BYTES = 2e9
PATIENCE_SECONDS = 900
REMARK = (
    f"{BANKS} banks × {YEARS} years: simulated, with every table and {samples.STATES} state variables. Each "
    "row is one whole command, from CSV files to its output, with compiled kernels and no cached result. "
    "Memory is the peak resident size, summed over all its processes."
)
RELEASE = "659ccb3"
AGAINST_RELEASE = (
    "Against 0.1.0: that release is taken from git, and the two run in turn, four times each. The quickest "
    "counts, so compiling does not."
)


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_bytes: int
    output: str


def cost_of(*arguments: str | Path, project: Path = PROJECT) -> Cost:
    """Of `sibrank` with these arguments, in an empty home."""
    with tempfile.TemporaryDirectory() as home, tempfile.TemporaryFile("w+") as output:
        variables = {**os.environ, "SIBRANK_HOME": home, "SIBRANK_CACHE_DIR": "", "PYTHONPATH": ""}
        began = time.perf_counter()
        command = [sys.executable, "-m", "sibrank", *arguments]
        process = psutil.Popen(command, cwd=project, env=variables, stdout=output, stderr=output)
        peak = _watch(process)
        seconds = time.perf_counter() - began
        output.seek(0)
        if process.returncode:
            raise RuntimeError(f"It ended with status {process.returncode}. {output.read()}")
        return Cost(seconds, peak, output.read())


def _watch(process: psutil.Popen) -> int:
    """Wait for the process, and return its peak memory."""
    peak, began = 0, time.monotonic()
    while process.poll() is None:
        elapsed = time.monotonic() - began
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
            if elapsed > PATIENCE_SECONDS:
                for member in family:
                    member.kill()
        time.sleep(0.1 if elapsed > 1 else 0.01)
    return peak


def help_text() -> Iterator[Line]:
    yield waited("`sibrank --help`, median of 5", sorted(cost_of("--help").seconds for _ in range(5))[2], 0.5)


def measures() -> Iterator[Line]:
    yield _line("all measures", _large("run", "measures", out="measures"), 15)


def overview() -> Iterator[Line]:
    with tempfile.TemporaryDirectory() as released:
        archive = subprocess.run(["git", "archive", RELEASE], cwd=PROJECT, capture_output=True, check=True)
        with tarfile.open(fileobj=BytesIO(archive.stdout)) as files:
            files.extractall(released, filter="data")
        turns = [
            [
                _large("run", "overview", out="overview", project=code).seconds
                for code in (PROJECT, Path(released))
            ]
            for _ in range(4)
        ]
    now, before = map(min, zip(*turns, strict=True))
    measured = f"{duration(now)} against {duration(before)}: {before / now:.2f}×"
    what = f"{BANKS} banks × {YEARS} years: the overview, against 0.1.0"
    yield Line([what, measured, "2×", verdict(before >= 2 * now)], AGAINST_RELEASE)


def tenfold() -> Iterator[Line]:
    for what, arguments, out in (
        ("overview", ("run", "overview"), "overview"),
        ("workbook report", ("report",), "pack.xlsx"),
    ):
        few, many = (_large(*arguments, out=out, banks=banks) for banks in (50, 500))
        measured = f"{duration(few.seconds)} and {duration(many.seconds)}: {many.seconds / few.seconds:.1f}×"
        yield Line(
            [
                f"The {what} at 50 and 500 banks × {YEARS} years",
                f"{measured}; {many.peak_bytes / 1e9:.2f} GB",
                "none",
                "",
            ],
            REMARK,
        )


def intervals() -> Iterator[Line]:
    settings = ("--set", "measure=delta_covar", "--set", "draws=1000")
    yield _line("1,000-draw ΔCoVaR intervals", _large("run", "intervals", *settings, out="intervals"), 45)


def pack() -> Iterator[Line]:
    cost = _large("report", out="pack.pdf")
    if "Left out:" in cost.output:
        raise RuntimeError(f"The pack is not whole. {cost.output[cost.output.index('Left out:') :]}")
    yield _line("the committee pack as PDF", cost, 30, 1e9)


def _line(what: str, cost: Cost, budget: float, most_bytes: float = MOST_BYTES) -> Line:
    cells = [
        f"{BANKS} banks × {YEARS} years: {what}",
        f"{duration(cost.seconds)}, {cost.peak_bytes / 1e9:.2f} GB",
        f"{budget} s, {most_bytes / 1e9:g} GB",
        verdict(cost.seconds <= budget and cost.peak_bytes <= most_bytes),
    ]
    return Line(cells, REMARK)


def _large(*arguments: str, out: str, banks: int = BANKS, project: Path = PROJECT) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        return cost_of(*arguments, "--data", _files(banks).name, "--out", Path(folder) / out, project=project)


@cache
def _files(banks: int) -> tempfile.TemporaryDirectory:
    samples.compile_kernels()
    folder = tempfile.TemporaryDirectory()
    write_clean(samples.simulated(banks, YEARS), Path(folder.name))
    return folder
