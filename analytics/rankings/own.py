"""Users' own measures as rankings."""

import numpy as np
import pandas as pd

from analytics import calendar
from analytics.dataset import Dataset
from analytics.measures.panels import Panels
from analytics.rankings.provider import Ranking, Request
from analytics.result import Note
from analytics.wording import listing


def own_rankings(dataset: Dataset) -> list[Ranking]:
    if not dataset.has("own_measures"):
        return []
    columns = dataset.table("own_measures").drop(columns=["date", "bank"]).select_dtypes(["number", "bool"])
    return [Ranking(name, name, "A measure from your own data.") for name in columns]


def own_dates(dataset: Dataset, names: list[str]) -> pd.DatetimeIndex:
    """The dates in the span on which any of these measures has a value."""
    stated = dataset.table("own_measures").dropna(subset=names, how="all")["date"]
    dates = pd.DatetimeIndex(stated.unique(), name="date").sort_values()
    return dates if dataset.start is None else dates[dates >= dataset.start]


def own_panels(request: Request) -> Panels:
    table = request.dataset.table("own_measures").groupby(["date", "bank"])[list(request.names)].last()
    stated = {name: table[name].astype(float).unstack().dropna(how="all") for name in request.names}
    values = {name: _carried(panel, request.dates) for name, panel in stated.items()}
    notes = [Note(f"Larger values of {listing(request.names)} are taken to mean more systemic.")]
    if stale := [
        name for name in values if values[name].drop(stated[name].index, errors="ignore").count().any()
    ]:
        notes.append(
            Note(f"Values of {listing(stale)} stand until the next are due, and for two periods at most.")
        )
    return Panels(values, tuple(notes))


def _carried(panel: pd.DataFrame, dates: pd.DatetimeIndex) -> pd.DataFrame:
    """The latest values on `dates`. A bank absent when all report on one date is missing, not stale."""
    if panel.empty:
        return pd.DataFrame(index=dates)
    panel = panel.where(np.isfinite(panel))
    absent = panel.isna().mul(_is_common_date(panel), axis=0)
    # Infinity stands in for "absent" while values are carried.
    return calendar.latest_on(panel.mask(absent, np.inf), dates, expire=True).replace(np.inf, np.nan)


def _is_common_date(panel: pd.DataFrame) -> pd.Series:
    """False where another date is within half a reporting period, as when banks' quarters end apart."""
    # Most banks report on the same dates, so each pattern's spacing is worked out once.
    patterns, of_bank = np.unique(panel.notna().to_numpy(), axis=1, return_inverse=True)
    spacings = pd.Series([calendar.usual_spacing(panel.index[dates]) for dates in patterns.T])
    period = spacings.iloc[of_bank.ravel()].median()
    close = panel.index.to_series().diff() < period / 2
    return ~(close | close.shift(-1, fill_value=False))
