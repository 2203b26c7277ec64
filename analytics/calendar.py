"""The trading calendar, and how series are put on it. Nothing here interpolates or looks ahead in value."""

import numpy as np
import pandas as pd

LONGEST_CARRY = 5
"""The longest gap, in calendar dates, over which a price is carried."""
USUAL_LAGS = {135: 45, 270: 60}
"""The days until publication of accounts that cover up to so many days: a quarter's, and a half-year's."""
ANNUAL_LAG = 90
"""Also for a bank's first accounts, since what they cover is not known."""


def trading_dates(observed: pd.DataFrame) -> pd.DatetimeIndex:
    """The dates on which at least half of the live banks traded, from a dates x banks table of booleans."""
    seen = observed.to_numpy(bool)
    live = np.logical_or.accumulate(seen) & np.logical_or.accumulate(seen[::-1])[::-1]
    traded = seen.sum(axis=1)
    return observed.index[(traded > 0) & (2 * traded >= live.sum(axis=1))]


def short_gaps(observed: pd.DataFrame) -> pd.DataFrame:
    """Cells in a gap short enough to carry. One still open on the last date counts: it may be a holiday."""
    seen, rows = observed.to_numpy(bool), np.arange(len(observed))[:, None]
    before = np.maximum.accumulate(np.where(seen, rows, -1))
    after = np.minimum.accumulate(np.where(seen, rows, len(rows))[::-1])[::-1]
    is_short = ~seen & (before >= 0) & (after - before - 1 <= LONGEST_CARRY)
    return pd.DataFrame(is_short, observed.index, observed.columns)


def in_one_block(table: pd.DataFrame) -> pd.DataFrame:
    """pandas repeats each operation for every block, and a table that was built by column has many."""
    return pd.DataFrame(table.to_numpy(float), table.index, table.columns)


def levels_on(levels: pd.DataFrame, dates: pd.DatetimeIndex) -> pd.DataFrame:
    """Prices or index levels on `dates`, carried over short gaps."""
    latest = _by_next_date(levels, dates).last().reindex(range(len(dates))).set_axis(dates)
    return latest.mask(short_gaps(latest.notna()), latest.ffill())


def returns_on(log_returns: pd.DataFrame, dates: pd.DatetimeIndex) -> pd.DataFrame:
    """Log returns on `dates`. One from a dropped date joins the next, and a carried price returns zero."""
    summed = _by_next_date(log_returns, dates).sum(min_count=1).reindex(range(len(dates))).set_axis(dates)
    return summed.mask(short_gaps(summed.notna()), 0.0)


def _by_next_date(table: pd.DataFrame, dates: pd.DatetimeIndex) -> "pd.api.typing.DataFrameGroupBy":
    if len(dates):
        table = table[table.index >= dates[0] - usual_spacing(dates) * LONGEST_CARRY]
    return in_one_block(table).groupby(dates.searchsorted(table.index))


def usual_spacing(dates: pd.DatetimeIndex) -> pd.Timedelta:
    return pd.Timedelta(np.median(np.diff(dates.to_numpy()))) if len(dates) > 1 else pd.Timedelta(days=1)


def latest_on(table: pd.DataFrame, dates: pd.DatetimeIndex, *, expire: bool = False) -> pd.DataFrame:
    """Each column's latest value at each of `dates`. With `expire`, one two periods overdue is missing."""
    if table.empty:
        return pd.DataFrame(np.nan, dates, table.columns)
    table = in_one_block(table)
    latest = table.ffill().reindex(dates, method="ffill")
    if not expire:
        return latest
    days = pd.DataFrame(np.where(table.notna(), _days(table.index), np.nan), table.index, table.columns)
    last_seen = days.ffill()
    overdue = np.fmax(14, 2 * (days - last_seen.shift()).median())
    return latest.where((_days(dates) - last_seen.reindex(dates, method="ffill")).le(overdue))


def usual_lags(table: pd.DataFrame) -> pd.DataFrame:
    """The days that each balance sheet usually takes to come out, going by the time since the one before."""
    days = pd.DataFrame(np.where(table.notna(), _days(table.index), np.nan), table.index, table.columns)
    covered = (days - days.ffill().shift()).to_numpy(float)
    lags = np.select([covered <= longest for longest in USUAL_LAGS], list(USUAL_LAGS.values()), ANNUAL_LAG)
    return pd.DataFrame(lags, table.index, table.columns)


def published_rows(table: pd.DataFrame, lags: pd.DataFrame, dates: pd.DatetimeIndex) -> np.ndarray:
    """Dates x columns: the row of the latest value that has come out, `lags` days after its date; or -1."""
    out = np.where(table.notna(), _days(table.index) + lags.to_numpy(float), np.inf)
    # A value is superseded as soon as any later one is out.
    first_out = np.minimum.accumulate(out[::-1], axis=0)[::-1]
    days = _days(dates)[:, 0]
    rows = [column.searchsorted(days, side="right") - 1 for column in first_out.T]
    return np.array(rows, dtype=int).reshape(-1, len(dates)).T


def _days(dates: pd.DatetimeIndex) -> np.ndarray:
    return dates.to_numpy("datetime64[D]").astype(float)[:, None]


def period_ends(dates: pd.DatetimeIndex, period: str = "M") -> pd.DatetimeIndex:
    """The last of `dates` in each week (`W`), month (`M`), quarter (`Q`) or year (`Y`)."""
    return dates[~dates.to_period(period).duplicated(keep="last")]
