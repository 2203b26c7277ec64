"""One bank's simulated LRMES with its GARCH and DCC fits, against frds in an environment of its own."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from analytics.measures.dynamics import fit_dynamics
from analytics.measures.lrmes import HORIZONS, MOST_CRISIS_PATHS, simulate_on
from analytics.measures.settings import MeasureSettings
from benchmarks import samples
from benchmarks.harness import Line, Timing, duration, in_rounds, timed
from benchmarks.peers.race import HEADINGS, Race

FRDS_PYTHON = Path(sys.prefix) / "frds" / "bin" / "python"
DEFAULTS = MeasureSettings()
SCENARIO = {"crisis": DEFAULTS.crisis, "horizon": HORIZONS["daily"], "paths": DEFAULTS.lrmes_paths}
PATIENCE_SECONDS = 300


def compare(n_days: int = 3_766) -> Iterator[Line]:
    dataset = samples.real_or_simulated("us20", 20)
    returns = samples.unbroken(dataset, 1, n_days)
    market = dataset.market_returns[returns.index]
    work = f"Simulated LRMES with its fit, one bank, {n_days:,} days, {DEFAULTS.lrmes_paths:,} paths"
    by_us = partial(
        timed, lambda: simulate_on(returns.index[-1:], fit_dynamics(returns, market), seed=0, **SCENARIO)
    )
    if not (FRDS_PYTHON.parents[1] / ".ready").exists():
        cells = [work, "frds 2.4.1", duration(by_us().seconds), *["–"] * (len(HEADINGS) - 4)]
        yield Line(
            [*cells, "**frds is not installed**"], "`make bench` installs frds, or prints why it cannot."
        )
        return
    ours, theirs = in_rounds(by_us, lambda: _by_frds(returns.iloc[:, 0], market))
    lrmes = ours.answer.lrmes.iloc[0, 0]
    yield Race(work, "frds 2.4.1", ours.seconds, theirs.seconds, 200, abs(lrmes - theirs.answer), 0.05).line(
        f"LRMES: {samples.origin(dataset)} of {returns.columns[0]}, and a {DEFAULTS.crisis:.0%} fall. "
        f"sibrank finds {lrmes:.3f} (Monte Carlo error {ours.answer.error.iloc[0, 0]:.3f}) and frds, with "
        f"its compiled extension, {theirs.answer:.3f}. The draws differ, and frds fits a mean where sibrank "
        f"has none. sibrank follows the bank on the crisis paths only, at most {MOST_CRISIS_PATHS:,}; here "
        f"there are {ours.answer.crisis_paths.iloc[0]:,}."
    )


def _by_frds(bank: pd.Series, market: pd.Series) -> Timing[float]:
    problem = {"bank": np.expm1(bank).tolist(), "market": np.expm1(market).tolist(), **SCENARIO}
    done = subprocess.run(
        [FRDS_PYTHON, "-I", Path(__file__).with_name("in_frds.py")],
        input=json.dumps(problem),
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
        timeout=PATIENCE_SECONDS,
    )
    if done.returncode:
        raise RuntimeError(done.stderr)
    return Timing(**json.loads(done.stdout))
