"""The last years' returns of the banks that still trade, and their volatilities."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from analytics.dataset import PERIOD_NAMES, PERIODS_PER_YEAR, Dataset, Frequency
from analytics.errors import InputError
from analytics.listing import closing_zones
from analytics.measures.volatility import suspended
from analytics.network.sample import MOST_BANKS, at_frequency, check_enough_left, constant_or_copied
from analytics.network.settings import FrequencySettings
from analytics.settings import setting
from analytics.steps import once_per_dataset
from analytics.wording import counted, long_date

FEWEST_RETURNS = 30
HALF_LIVES = {"daily": 11.2, "weekly": 8.0, "monthly": 6.0}
"""Of the exponential volatility, in observations. The daily one is RiskMetrics' decay of 0.94."""


class RecentSettings(FrequencySettings):
    years: float = setting(2.0, "Years", "How many of the latest years of returns are used.", ge=0.25, le=100)

    def for_dataset(self, dataset: Dataset) -> Self:
        is_mixed = dataset.frequency == "daily" and _closes_at_several_hours(dataset)
        settings = self.with_defaults(frequency="weekly" if is_mixed else dataset.frequency)
        return settings.with_defaults(years=5.0 if settings.frequency == "monthly" else 2.0)


@once_per_dataset
def _closes_at_several_hours(dataset: Dataset) -> bool:
    return closing_zones(dataset, dataset.returns.columns).nunique() > 1


@dataclass(frozen=True, eq=False)
class Recent:
    """`returns` are dates x banks, missing where a bank did not trade. `market` is None without an index."""

    returns: pd.DataFrame
    market: pd.Series | None
    frequency: Frequency
    set_aside: dict[str, str]
    """Each bank that is not in `returns`, and why."""


def recent_returns(dataset: Dataset, settings: RecentSettings) -> Recent:
    length = round(settings.years * PERIODS_PER_YEAR[settings.frequency])
    returns = at_frequency(dataset.returns, dataset.frequency, settings.frequency).iloc[-length:]
    _check_size(returns, settings)
    values = returns.to_numpy()
    traded = returns.mask(np.apply_along_axis(suspended, 0, values) | ~np.isfinite(values))
    set_aside = _unusable(returns, traded)
    set_aside |= constant_or_copied(traded.drop(columns=list(set_aside)).fillna(0.0))
    check_enough_left(returns.columns, set_aside, "Choose other dates or fewer years, or add banks.")
    market = _market(dataset, settings.frequency, returns.index)
    return Recent(traded.drop(columns=list(set_aside)), market, settings.frequency, set_aside)


def _check_size(returns: pd.DataFrame, settings: RecentSettings) -> None:
    if len(returns) < FEWEST_RETURNS:
        raise InputError(
            f"There are only {counted(len(returns), PERIOD_NAMES[settings.frequency])} of returns to use, "
            f"and at least {FEWEST_RETURNS} are needed. Choose more years, or a longer span."
        )
    if (live := int(returns.iloc[-1].count())) > MOST_BANKS:
        raise InputError(
            f"The network takes at most {MOST_BANKS:,} banks, and there are {live:,}. "
            "Choose a bank list with fewer."
        )


def _unusable(returns: pd.DataFrame, traded: pd.DataFrame) -> dict[str, str]:
    moves = (traded.fillna(0.0) != 0).sum()
    problems = {
        "the price hardly moves": moves < traded.count() / 2,
        "it traded on under half of the dates": traded.count() < max(FEWEST_RETURNS, len(returns) / 2),
        f"no price on {long_date(returns.index[-1])}": returns.iloc[-1].isna(),
    }
    return {bank: reason for reason, has_it in problems.items() for bank in returns.columns[has_it]}


def _market(dataset: Dataset, frequency: Frequency, dates: pd.Index) -> pd.Series | None:
    """The index's returns, if it covers nearly all the dates. The banks' own portfolio would tie them all."""
    if not dataset.has("market"):
        return None
    market = at_frequency(dataset.market_returns.to_frame(), dataset.frequency, frequency)["market"][dates]
    return market.fillna(0.0) if market.notna().mean() >= 0.9 and market.std() > 0 else None


def exponential_volatility(returns: pd.DataFrame, frequency: Frequency) -> np.ndarray:
    """(dates + 1) x banks: row t is known before return t, and the last row looks one period ahead."""
    squares, half_life = returns**2, HALF_LIVES[frequency]
    overall = squares.mean()
    opening = squares.head(round(3 * half_life)).mean().fillna(overall)
    padded = pd.DataFrame(np.vstack([opening, squares]))
    variance = padded.ewm(halflife=half_life, adjust=False, ignore_na=True).mean().to_numpy()
    # The floor keeps the first move after a lull from counting as a crash.
    return np.sqrt(np.maximum(variance, 0.01 * overall.to_numpy()))


def standardised(returns: pd.DataFrame, frequency: Frequency) -> pd.DataFrame:
    return returns / exponential_volatility(returns, frequency)[:-1]
