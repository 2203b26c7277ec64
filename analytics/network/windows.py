"""Networks over a moving window. Each window sees its own returns alone, volatility filter included."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import partial
from typing import Literal

import numpy as np
import pandas as pd

from analytics.errors import InputError
from analytics.network.definitions import LINK_MEASURES, SPILLOVER_MEASURES
from analytics.network.granger_words import stale_banks, stale_prices
from analytics.network.sample import Block
from analytics.network.settings import NetworkSettings, SpilloverSettings
from analytics.network.snapshots import granger_section, spillover_section
from analytics.progress import Progress
from analytics.result import Note, left_out
from analytics.spreading import spread
from analytics.wording import long_date

Step = Literal["month", "quarter", "year"]
CLOSES = {"month": "BME", "quarter": "BQE", "year": "BYE"}
LINKS_KEPT = 100
LINKS_KEPT_A_BANK = 5


@dataclass(frozen=True, eq=False)
class Window:
    """One window's network, or the `problem` that prevented it. `links` follows the order of `values`."""

    first: pd.Timestamp
    last: pd.Timestamp
    problem: str = ""
    values: pd.DataFrame = field(default_factory=pd.DataFrame)
    edges: pd.DataFrame = field(default_factory=pd.DataFrame)
    links: np.ndarray = field(default_factory=lambda: np.empty((0, 0), bool))
    rankable: bool = False
    figures: dict[str, float] = field(default_factory=dict)
    set_aside: dict[str, str] = field(default_factory=dict)
    stale: tuple[str, ...] = ()

    @property
    def trusted(self) -> pd.DataFrame:
        """`values`, without the measures that this window is too sparse for."""
        doubtful = [] if self.rankable else [*LINK_MEASURES, *SPILLOVER_MEASURES]
        return self.values.drop(columns=doubtful, errors="ignore")


def window_network(
    block: Block, names: Collection[str], settings: NetworkSettings | SpilloverSettings
) -> Window:
    """All the work of one window, from small arguments that a worker can be sent."""
    first, last = block.returns.index[[0, -1]]
    try:
        if isinstance(settings, SpilloverSettings):
            section = spillover_section(block, settings)
        else:
            section = granger_section(block, names, settings)
    except InputError as error:
        return Window(first, last, str(error))
    return Window(
        first,
        last,
        values=section.values,
        edges=section.strongest(LINKS_KEPT, LINKS_KEPT_A_BANK),
        links=~np.isnan(section.strengths),
        rankable=section.rankable,
        figures={"banks": len(section.values), "returns": len(section.sample.tested), **section.figures},
        set_aside=section.sample.set_aside,
        stale=stale_banks(section.sample),
    )


def window_ends(dates: pd.DatetimeIndex, length: int, step: Step) -> list[int]:
    """Positions of the first date on or after each period's last weekday, where a whole window precedes it.

    The calendar alone decides, so adding later data never moves an end.
    """
    ends = dates.searchsorted(pd.date_range(dates[0], dates[-1], freq=CLOSES[step]))
    return [int(end) for end in np.unique(ends) if end >= length - 1]


def roll(
    block: Block, length: int, ends: list[int], work: Callable[[Block], Window], progress: Progress
) -> list[Window]:
    each = partial(_window_to, block, length, work)
    return spread(each, ends, progress, "Estimating each window's network", threads=False)


def _window_to(block: Block, length: int, work: Callable[[Block], Window], end: int) -> Window:
    dates = block.returns.index
    return work(block.during(dates[end - length + 1], dates[end]))


def window_notes(windows: list[Window]) -> list[Note]:
    """Which windows failed, and which banks some of them lack."""
    notes = stale_prices(tuple(dict.fromkeys(bank for window in windows for bank in window.stale)))
    if failed := [window for window in windows if window.problem]:
        lead = f"{len(failed):,} of the {len(windows):,} windows gave no network."
        cause = failed[-1].problem.partition(". ")[0].removesuffix(".")  # The rest speaks of one span.
        notes.append(Note(f"{lead} In that to {long_date(failed[-1].last)}: {cause}.", "warning"))
    reasons = {
        bank: "no returns for all or part of the window" if reason.startswith("no returns") else reason
        for window in windows
        for bank, reason in window.set_aside.items()
    }
    return [*notes, *left_out(reasons, "some windows")]
