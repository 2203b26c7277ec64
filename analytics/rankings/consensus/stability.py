"""How alike and how steady the rankings are: tables 1, 2, 3 and 5. A ranking is dates x banks unit ranks."""

from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from analytics.calendar import period_ends
from analytics.dataset import Dataset, parse_date
from analytics.errors import InputError
from analytics.rankings.consensus.pooling import FEWEST_BANKS
from analytics.rankings.places import share_of_top
from analytics.wording import long_date

Rankings = Mapping[str, pd.DataFrame]
EQUAL_PERIODS = 4
FEWEST_DATES = 3
WHOLE_SPAN = "Whole span"


def row_correlations(first: pd.DataFrame, second: pd.DataFrame, fewest: int = FEWEST_BANKS) -> pd.Series:
    """Pearson's on each date, over the banks that both cover. The two have the same dates and banks."""
    pair = np.ma.masked_invalid([first, second])
    pair[:, pair.mask.any(axis=0)] = np.ma.masked
    x, y = (pair - pair.mean(axis=2, keepdims=True)).filled(0)
    scale = np.sqrt((x**2).sum(axis=1) * (y**2).sum(axis=1))
    known = (scale > 1e-12) & (pair[0].count(axis=1) >= fewest)
    return pd.Series((x * y).sum(axis=1) / np.where(known, scale, np.nan), first.index)


def correlations(rankings: Rankings) -> pd.DataFrame:
    """The median and quartiles, over the dates, of each pair's Spearman correlation."""
    rows = []
    for first, second in combinations(rankings, 2):
        both = rankings[first].notna() & rankings[second].notna()
        by_date = row_correlations(*(rankings[name].where(both).rank(axis=1) for name in (first, second)))
        rows.append((first, second, *by_date.quantile([0.5, 0.25, 0.75]), by_date.count()))
    return pd.DataFrame(
        rows, columns=["first", "second", "median", "lower_quartile", "upper_quartile", "dates"]
    )


def periods(dataset: Dataset, dates: pd.DatetimeIndex, breaks: Sequence[str]) -> pd.DataFrame:
    """`period`, `event`, `start`, `middle` and `end` of the whole span, then of each of its parts."""
    events = _lasting_events(dataset)
    cuts = [parse_date(text, "period break") for text in breaks]
    for cut in cuts:
        if cut is None or not dates[0] < cut <= dates[-1]:
            raise InputError(
                f"Every period break must lie after {long_date(dates[0])} and by {long_date(dates[-1])}, the "
                "first and last months that can be pooled. Change the period breaks."
            )
    positions = dates.searchsorted(cuts or [*events["start"], *events["end"]]) if cuts or len(events) else []
    inner = sorted({position for position in positions if 0 < position < len(dates)})
    parts = (
        np.split(np.arange(len(dates)), inner) if inner else np.array_split(range(len(dates)), EQUAL_PERIODS)
    )
    rows = [(WHOLE_SPAN, "", *dates[[0, len(dates) // 2, -1]])]
    for part in (dates[part] for part in parts if len(part) >= (1 if cuts else FEWEST_DATES)):
        start, middle, end = part[[0, len(part) // 2, -1]]
        during = events.loc[(events["start"] <= start) & (events["end"] >= end), "name"]
        rows.append((f"{start:%b %Y} – {end:%b %Y}", ", ".join(map(str, during)), start, middle, end))
    return pd.DataFrame(rows, columns=["period", "event", "start", "middle", "end"])


def _lasting_events(dataset: Dataset) -> pd.DataFrame:
    events = dataset.tables.get("events", pd.DataFrame()).reindex(columns=["name", "start", "end"])
    events = events.dropna(subset=["start", "end"]).astype(
        {"start": "datetime64[us]", "end": "datetime64[us]"}
    )
    return events[events["end"] - events["start"] > pd.Timedelta(days=90)]


def volatility(rankings: Rankings, spans: pd.DataFrame) -> pd.DataFrame:
    """100 x the mean, over banks, of the standard deviation of the unit rank within each period."""
    rows = [
        (span.period, name, 100 * panel.loc[span.start : span.end].std().mean())
        for span in spans.itertuples()
        for name, panel in rankings.items()
    ]
    return pd.DataFrame(rows, columns=["period", "ranking", "volatility"])


def turnover(rankings: Rankings, top: int) -> pd.DataFrame:
    """How many of each December's top were in the top a year before.

    Banks tied across the edge of the top share the places left, so that no count hangs on their names.
    """
    rows = []
    for name, panel in rankings.items():
        ends = period_ends(panel.index, "Y")
        decembers = panel.loc[ends[ends.month == 12]]
        tops = {
            day.year: share_of_top(ranks, top) for day, ranks in decembers.iterrows() if ranks.count() > top
        }
        rows += [
            (year, name, np.minimum(tops[year], tops[year - 1]).sum()) for year in tops if year - 1 in tops
        ]
    return pd.DataFrame(rows, columns=["year", "ranking", "stayed"])


def top_through_time(places: pd.DataFrame, spans: pd.DataFrame, top: int) -> pd.DataFrame:
    """The latest top, with each bank's pooled rank in the middle of each period and at the end."""
    latest = places.iloc[-1].dropna().sort_values(kind="stable")
    dates = sorted({*spans["middle"].iloc[1:], places.index[-1]})
    table = places.loc[dates, latest.index[latest <= top]].stack().rename("rank").reset_index()
    return table.assign(in_top=table["rank"] <= top)
