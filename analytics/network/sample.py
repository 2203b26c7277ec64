"""The block of returns that a network is tested on: the same dates for every bank, without gaps."""

import inspect
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analytics.calendar import period_ends
from analytics.dataset import PERIOD_NAMES, PERIODS_PER_YEAR, Dataset, Frequency
from analytics.errors import InputError
from analytics.measures.volatility import garch_volatility
from analytics.network.settings import NetworkSettings
from analytics.progress import Progress, silent
from analytics.result import Note, left_out
from analytics.wording import counted, listing, long_date

MOST_BANKS = 1000
MOST_LAGGED_SERIES = 10_000
"""Banks times lags. The Gram matrix holds the square of this number: 0.8 GB."""
COPY_CORRELATION = 0.9999
"""Leaves room for a copy whose prices were rescaled and rounded."""
CONSTANT_BELOW = 1e-10
MOST_MISSING = 0.01
"""A bank stays in the network if it lacks no more than this share of the returns."""
INCOMPLETE = "no returns for part of the span"


@dataclass(frozen=True, eq=False)
class Sample:
    """`returns` and `tested` are dates x banks; `tested` and `controls` are after the volatility filter."""

    returns: pd.DataFrame
    tested: pd.DataFrame
    controls: np.ndarray | None
    set_aside: dict[str, str]
    """Each bank that is not in the sample, and why."""
    notes: list[Note]


@dataclass(frozen=True, eq=False)
class Block:
    """All that a network reads from a data set. It is cheap to cut into windows and to send to a worker."""

    returns: pd.DataFrame
    frequency: Frequency
    market: pd.Series | None = None
    notes: tuple[Note, ...] = ()

    def during(self, first: pd.Timestamp, last: pd.Timestamp) -> "Block":
        market = None if self.market is None else self.market.loc[first:last]
        return Block(self.returns.loc[first:last], self.frequency, market)


def block_of(dataset: Dataset, *, with_market: bool = False) -> Block:
    return _within_market(dataset) if with_market else Block(dataset.returns, dataset.frequency)


def one_span(dataset: Dataset, *, with_market: bool = False) -> Block:
    """For a single network. Where the whole history gives none and no start is stated, it opens later."""
    block = block_of(dataset, with_market=with_market)
    known = np.isfinite(_bridged(block.returns)[0].to_numpy())
    unbroken_for = np.sort(np.logical_and.accumulate(known[::-1]).sum(axis=0))[::-1]
    if dataset.start is not None or len(unbroken_for) < 2 or unbroken_for[1] in (0, len(known)):
        return block
    cells = unbroken_for * np.arange(1, len(unbroken_for) + 1)
    first = block.returns.index[-unbroken_for[1 + cells[1:].argmax()]]
    text = (
        f"The network starts on {long_date(first)}, since no two banks have returns for the whole history. "
        "That start takes in the most returns; state one to use another."
    )
    return replace(block.during(first, block.returns.index[-1]), notes=(*block.notes, Note(text)))


def network_sample(dataset: Dataset, settings: NetworkSettings, progress: Progress = silent) -> Sample:
    return block_sample(one_span(dataset, with_market=settings.control == "market"), settings, progress)


def block_sample(block: Block, settings: NetworkSettings, progress: Progress = silent) -> Sample:
    returns, notes = block.returns, list(block.notes)
    returns, bridged = _bridged(returns)
    set_aside = _incomplete(returns)
    whole = at_frequency(returns.drop(columns=list(set_aside)), block.frequency, settings.frequency)
    _check_length(len(whole), settings)
    _check_size(whole.shape[1], settings)
    set_aside |= constant_or_copied(whole)
    advice = _span_advice(returns) if INCOMPLETE in set_aside.values() else ""
    check_enough_left(returns.columns, set_aside, advice or "Choose other dates, or add banks.")
    tested, failures = _filtered(whole.drop(columns=list(set_aside), errors="ignore"), settings, progress)
    set_aside |= failures
    check_enough_left(returns.columns, set_aside, "Choose a longer span, or no volatility filter.")
    notes += left_out(set_aside, "the network")
    if bridged:
        text = f"The few missing returns count as zero for {listing(bridged)}."
        notes.append(Note(text, banks=bridged))
    if advice:
        notes.append(Note(advice, "warning" if 2 * tested.shape[1] < returns.shape[1] else "info"))
    controls = _market_control(block, settings) if settings.control == "market" else None
    return Sample(whole[tested.columns], tested, controls, set_aside, notes)


def at_frequency(returns: pd.DataFrame, given: Frequency, frequency: Frequency) -> pd.DataFrame:
    """Log returns summed by week or month, dated at each one's last trading day. A gap stays a gap."""
    if frequency == given:
        return returns
    if PERIODS_PER_YEAR[frequency] > PERIODS_PER_YEAR[given]:
        raise InputError(f"The data are {given}, so they give no {frequency} returns. Choose {given} ones.")
    period = "W" if frequency == "weekly" else "M"
    summed = returns.groupby(returns.index.to_period(period)).sum(skipna=False)
    return summed.set_axis(period_ends(returns.index, period))


def constant_or_copied(returns: pd.DataFrame) -> dict[str, str]:
    """The reason for each series that no test could tell from a constant or from an earlier column."""
    constant = returns.std() < CONSTANT_BELOW
    reasons = dict.fromkeys(returns.columns[constant], "its return never changes")
    varying = returns.loc[:, ~constant]
    if varying.shape[1] > 1:
        alike = np.tril(np.abs(np.corrcoef(varying, rowvar=False)) > COPY_CORRELATION, k=-1)
        for copy in np.flatnonzero(alike.any(axis=1)):
            reasons[varying.columns[copy]] = f"a copy of {varying.columns[alike[copy].argmax()]}"
    return reasons


def _bridged(returns: pd.DataFrame) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """Zeros for the few returns that a bank lacks, if it still trades at the end; and those banks."""
    missing = ~np.isfinite(returns)
    few = missing.any() & (missing.mean() <= MOST_MISSING) & ~missing.tail(1).any()
    return returns.mask(missing & few, 0.0), tuple(returns.columns[few])


def _incomplete(returns: pd.DataFrame) -> dict[str, str]:
    known = np.isfinite(returns)
    return {
        bank: INCOMPLETE if known[bank].any() else "no returns in the span"
        for bank in returns.columns[~known.all()]
    }


def _span_advice(returns: pd.DataFrame) -> str:
    """Names the span that holds the most returns, if that is not the one in use."""
    known = np.isfinite(returns.to_numpy())
    rows = np.arange(len(known))[:, None]
    unbroken_for = rows - np.maximum.accumulate(np.where(known, -1, rows), axis=0)
    lengths = -np.sort(-unbroken_for, axis=1)
    cells = lengths * np.arange(1, known.shape[1] + 1)
    cells[:, : max(1, known.all(axis=0).sum())] = 0
    last, extra = np.unravel_index(cells.argmax(), cells.shape)
    if not cells[last, extra]:
        return ""
    first = last - lengths[last, extra] + 1
    most = f"all {extra + 1:,}" if extra + 1 == known.shape[1] else f"{extra + 1:,} of the {known.shape[1]:,}"
    return (
        f"A bank needs returns for the whole span. From {long_date(returns.index[first])} to "
        f"{long_date(returns.index[last])}, {most} banks have them: "
        "set the start and end dates to take more banks in."
    )


def _check_length(n_returns: int, settings: NetworkSettings) -> None:
    needed = settings.lags + 2 * settings.n_regressors + 10
    if n_returns < needed:
        raise InputError(
            f"The span is too short: it has {counted(n_returns, PERIOD_NAMES[settings.frequency])} of "
            f"returns, and tests with {counted(settings.lags, 'lag')} need at least {needed}. "
            "Choose a longer span or fewer lags."
        )


def _check_size(n_banks: int, settings: NetworkSettings) -> None:
    if n_banks > MOST_BANKS:
        raise InputError(
            f"The network takes at most {MOST_BANKS:,} banks, and there are {n_banks:,}: its work grows with "
            "the cube of their number. Choose a bank list with fewer."
        )
    if n_banks * settings.lags > MOST_LAGGED_SERIES:
        raise InputError(
            f"{n_banks:,} banks with {settings.lags} lags would take too much memory. "
            f"Choose fewer banks, or at most {MOST_LAGGED_SERIES // n_banks} lags."
        )


def check_enough_left(banks: pd.Index, set_aside: dict[str, str], remedy: str) -> None:
    usable = len(banks) - len(set_aside)
    if usable < 2:
        why = "".join(f" {note}" for note in left_out(set_aside)[:4])
        raise InputError(f"A network needs at least 2 banks, and {usable} can be used.{why} {remedy}")


def _filtered(
    returns: pd.DataFrame, settings: NetworkSettings, progress: Progress = silent
) -> tuple[pd.DataFrame, dict[str, str]]:
    if settings.filter == "none":
        return returns, {}
    volatility, failures = volatilities(returns, progress)
    return returns[volatility.columns] / volatility, failures


def volatilities(returns: pd.DataFrame, progress: Progress = silent) -> tuple[pd.DataFrame, dict[str, str]]:
    """The GARCH(1,1) volatilities that can be fitted, carried through suspensions, and why others cannot."""
    # Uncached: rolling windows would flood the store with fits that take under a millisecond each.
    volatility, failures = inspect.unwrap(garch_volatility)(returns, progress)
    return volatility.drop(columns=list(failures)), failures


def _within_market(dataset: Dataset) -> Block:
    """The returns on the dates that the market covers."""
    market = dataset.market_returns
    covered = market.loc[market.first_valid_index() : market.last_valid_index()]
    if covered.isna().any():
        gaps = listing(map(long_date, covered.index[covered.isna()]), most=3)
        raise InputError(f"The market has no return on {gaps}. Choose other dates, or no control.")
    notes = list(dataset.market_notes)
    if len(covered) < len(market):
        first, last = long_date(covered.index[0]), long_date(covered.index[-1])
        notes.append(Note(f"The span is cut to the dates that the market index covers, {first} to {last}."))
    return Block(dataset.returns.loc[covered.index], dataset.frequency, covered, tuple(notes))


def _market_control(block: Block, settings: NetworkSettings) -> np.ndarray:
    market = at_frequency(pd.DataFrame({"market": block.market}), block.frequency, settings.frequency)
    filtered, failures = _filtered(market, settings)
    if problems := constant_or_copied(market) or failures:
        raise InputError(f"The market cannot be the control ({problems['market']}). Choose no control.")
    return filtered.to_numpy()
