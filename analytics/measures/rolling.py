"""Beta and MES over a trailing window. Both take dates x banks returns and give a table of that shape."""

import numpy as np
import pandas as pd
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from analytics.dataset import Dataset
from analytics.steps import shared_step

LEAST_COVERAGE = 0.9
"""The share of a window on which the bank and the market must both have a return."""


def excess_returns(dataset: Dataset) -> tuple[pd.DataFrame, pd.Series]:
    """The banks' and the market's returns, less the risk-free rate where the data have one."""
    if not dataset.has("risk_free"):
        return dataset.returns, dataset.market_returns
    rate = dataset.aligned("risk_free").iloc[:, 0].ffill().fillna(0.0)
    riskless = np.log1p(rate) / dataset.periods_per_year
    return dataset.returns.sub(riskless, axis=0), dataset.market_returns - riskless


@shared_step
def rolling_beta(returns: pd.DataFrame, market: pd.Series, window: int) -> pd.DataFrame:
    """The least-squares slope on the market's return, with a constant."""
    bank = returns.where(market.notna(), axis=0)
    beside = (bank * 0).add(market, axis=0)

    def mean(values: pd.DataFrame) -> pd.DataFrame:
        return values.rolling(window, min_periods=1).mean()

    market_mean = mean(beside)
    variance = mean(beside**2) - market_mean**2
    slope = (mean(bank * beside) - mean(bank) * market_mean) / variance.where(variance > 1e-14)
    return slope.where(_estimable(returns, market, window))


@shared_step
def rolling_mes(returns: pd.DataFrame, market: pd.Series, window: int, quantile: float) -> pd.DataFrame:
    """Minus the mean return on the window's dates with the market at or below its `quantile`."""
    if len(returns) < window:
        return returns * np.nan
    threshold = market.rolling(window, min_periods=1).quantile(quantile).to_numpy()[window - 1 :]
    first, offset = np.nonzero(sliding_window_view(market.to_numpy(), window) <= threshold[:, None])
    tails = scipy.sparse.csr_array(
        (np.ones(len(first)), (first + window - 1, first + offset)), shape=(len(market),) * 2
    )
    totals, counts = (
        pd.DataFrame(tails @ values.to_numpy(float), returns.index, returns.columns)
        for values in (returns.fillna(0.0), returns.notna())
    )
    return (-totals / counts.where(counts > 0)).where(_estimable(returns, market, window))


@shared_step
def rolling_obstacles(returns: pd.DataFrame, market: pd.Series, window: int) -> dict[str, str]:
    """Why a bank has neither measure on any date."""
    covered, estimable = (test(returns, market, window).any(axis=0) for test in (_covered, _estimable))
    short = f"no full window of {window} returns beside the market's"
    reasons = np.where(covered, "its price or the market's never changes", short)
    return dict(zip(returns.columns[~estimable], reasons[~estimable].tolist(), strict=True))


def _covered(returns: pd.DataFrame, market: pd.Series, window: int) -> np.ndarray:
    both = returns.notna().to_numpy() & market.notna().to_numpy()[:, None]
    old_enough = np.maximum.accumulate(both).cumsum(axis=0) >= window
    return both & old_enough & (_trailing_counts(both, window) >= LEAST_COVERAGE * window)


def _estimable(returns: pd.DataFrame, market: pd.Series, window: int) -> np.ndarray:
    both_move = np.abs(returns.to_numpy(float) * market.to_numpy(float)[:, None]) > 0
    return _covered(returns, market, window) & (_trailing_counts(both_move, window) > 0)


def _trailing_counts(flags: np.ndarray, window: int) -> np.ndarray:
    counts = flags.cumsum(axis=0)
    counts[window:] = counts[window:] - counts[:-window]
    return counts
