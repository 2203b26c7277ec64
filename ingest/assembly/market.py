"""The one market index of a data set."""

import numpy as np
import pandas as pd

from analytics.calendar import usual_spacing
from analytics.dataset import PERIODS_PER_YEAR
from analytics.errors import InputError
from analytics.wording import listing, long_date
from ingest.assembly.frequency import frequency_of, is_coarser
from ingest.assembly.merging import merge_columns
from ingest.corrections import flag
from ingest.journal import Journal
from ingest.problems import MOST_DATES
from ingest.tables.piece import Piece

_BASE_LEVEL = 100.0
_ENOUGH = 0.9
"""The share of the banks' dates that an index must cover."""
_ENOUGH_YEARS = 5
"""The latest years that it must otherwise cover, to be no cause for a warning."""
_HIGHEST_VOLATILITY = 0.9
"""A year's volatility, judged by the typical move. No broad index keeps it up; the VIX does."""


def compound(piece: Piece, journal: Journal) -> None:
    """Make an index of market returns, from a base one period before the first."""
    returns = piece.frame.dropna(how="all")
    step = usual_spacing(returns.index)
    start = returns.index[0] - (step if step.days > 1 else pd.offsets.BDay())
    base = pd.DataFrame(0.0, pd.DatetimeIndex([start], name="date").as_unit("us"), returns.columns)
    piece.role, piece.frame = "market", _BASE_LEVEL * np.exp(pd.concat([base, returns]).cumsum())
    journal.info(
        "market",
        f"{piece.source}: the returns of {listing(returns.columns)} were compounded to an index.",
    )


def market_table(
    pieces: list[Piece], dates: pd.DatetimeIndex, frequency: str, journal: Journal
) -> pd.DataFrame | None:
    """The index that was stated, else the one that covers most of the banks' `dates`, cut to their span."""
    candidates = [
        (piece, name)
        for piece in pieces
        for name in piece.frame
        if _is_usable(piece, name, frequency if len(dates) else "yearly", journal)
    ]
    if not candidates:
        return None
    piece, name = max(
        candidates,
        key=lambda each: (
            each[0].basis == "stated",
            each[0].basis == "name" and _covered(each[0].frame[each[1]], dates) >= _ENOUGH,
            round(_covered(each[0].frame[each[1]], dates), 2),
            each[0].basis == "name",
            "bank" not in each[1].lower(),
        ),
    )
    # Another part of the same series, such as newer prices, extends it.
    parts = [each for each, own in candidates if own == name]
    for each in parts:
        each.frame = each.frame[[name]].where(lambda levels: levels > 0)
    levels = merge_columns(parts, journal).dropna()
    if others := [f"{own} in {each.source}" for each, own in candidates if own != name]:
        journal.info(
            "market",
            f"The market is {name} in {piece.source}. Not used: {listing(others)}.",
            detail=f"To choose another, use {flag('market_series', 'NAME', 'FILE')}.",
            on_results=any(
                each.basis == piece.basis != "headings" for each, own in candidates if own != name
            ),
        )
    _check_span(levels, dates, frequency, journal)
    return _cut(levels, dates, piece.source, journal)


def _covered(levels: pd.Series, dates: pd.DatetimeIndex) -> float:
    known = levels.dropna().index
    return float(((dates >= known[0]) & (dates <= known[-1])).mean()) if len(dates) else len(known)


def _is_usable(piece: Piece, name: str, frequency: str, journal: Journal) -> bool:
    problem = _why_no_index(piece.frame[name].dropna(), frequency)
    if problem and piece.basis == "stated" and piece.frame.shape[1] == 1:
        raise InputError(
            f"{piece.source}: {name} cannot be the market index: {problem}. Give the index's levels, or use "
            f"{flag('role', 'state_variables', piece.source)}."
        )
    if problem:
        journal.warn(
            "market",
            f"{piece.source}: {name} cannot be the market index ({problem}) and was left out.",
            on_results=True,
        )
    return not problem


def _why_no_index(levels: pd.Series, frequency: str) -> str | None:
    if len(levels) < 2 or levels.nunique() == 1:
        return "it never moves"
    if levels.min() < 0 or (levels.min() == 0 and levels.max() <= 1):
        return "it falls to zero or below, as a rescaled series does"
    own = frequency_of(levels.index)
    if is_coarser(own, frequency):
        return f"it is {own}, and the prices are {frequency}"
    typical = np.log(levels[levels > 0]).diff().abs().median()
    if len(levels) > 60 and 1.48 * typical * np.sqrt(PERIODS_PER_YEAR.get(own, 1)) > _HIGHEST_VOLATILITY:
        return f"it typically moves by {typical:.0%} from one date to the next"
    return None


def _check_span(levels: pd.DataFrame, dates: pd.DatetimeIndex, frequency: str, journal: Journal) -> None:
    name = levels.columns[0]
    if len(dates) and _covered(levels[name], dates) < _ENOUGH:
        # An index that only starts late shortens the history, and leaves today's results sound.
        recent = dates[dates > dates.max() - pd.DateOffset(years=_ENOUGH_YEARS)]
        tell = journal.info if _covered(levels[name], recent) > 0.99 else journal.warn
        tell(
            "market",
            f"The market index {name} covers {_covered(levels[name], dates):.0%} of the banks' dates. "
            "Measures that need it are missing on the others.",
            on_results=True,
            detail=f"It runs from {long_date(levels.index[0])} to {long_date(levels.index[-1])}.",
        )
    if frequency == "monthly" and (dates.day == 1).mean() > 0.9 and (levels.index.day == 1).mean() < 0.5:
        journal.warn(
            "market",
            "The monthly prices are dated the 1st, and the market index is taken on that day. If they are "
            "closes of the month's end, as Yahoo's are, give a monthly index from the same vendor.",
            on_results=True,
        )


def _cut(levels: pd.DataFrame, dates: pd.DatetimeIndex, source: str, journal: Journal) -> pd.DataFrame:
    first = max(0, levels.index.searchsorted(dates[0]) - 1) if len(dates) else 0
    first = max(first, len(levels) - MOST_DATES - 1 if len(dates) else len(levels) - MOST_DATES)
    if first > 0:
        journal.info(
            "market",
            f"{source}: the index's history before {long_date(levels.index[first])} is not needed and was "
            "cut.",
        )
    return levels.iloc[first:]
